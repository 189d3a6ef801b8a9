// Gives a job many of the library's values at once, each as a cell.

import { LINES, Reading } from '../../assembly/contract.js';
import { checkInput } from '../coding/utf8-check.js';
import type { Context, Plugins } from '../engine/codec.js';
import type { Batch, BatchPath } from '../engine/command.js';
import { PieceContext, startOfInput } from '../engine/place.js';
import { isFatal } from '../errors/faults.js';
import { ByteList } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { unlessTooLong } from '../kernel/wasm.js';
import type { InputJob } from '../options/input.js';
import { numberedLayout } from './format.js';
import { PipelineRunner } from './pipeline.js';
import type { Pipeline } from './step.js';

/** A batch, its cells and its results stay in the cache. */
const BATCH_BYTES = 128 * 1024;
const BATCH_VALUES = 4096;
/** For the results of a batch. If it needs more, smaller ones are tried. */
const ROOM_BYTES = 16 * 1024 * 1024;

/** For a job that writes rows, `rowless` has the flags of the cells that get none. Each other cell gets one. */
export function valueBatches(
  job: InputJob,
  pipeline: Pipeline,
  kernel: Kernel,
  plugins: Plugins,
  rowless = 0,
): BatchPath<CellKernel> {
  const start = startOfInput();
  const place = { ...start, state: { ...start.state, layout: numberedLayout([]) } };
  const stopsJob: Context['wants'] = (code) =>
    (job.strict || isFatal(code, job)) && !(job.raw && code === 'invalid-utf8');
  const runner = new PipelineRunner(pipeline);
  const { reading } = runner;
  const takesAnyBytes = (reading & Reading.TAKES_ANY_BYTES) !== 0;
  const search = { format: LINES, fields: 0, cellsARecord: 1, separator: '', ends: job.ends, reading };
  const out = new ByteList();

  function code(batch: Batch<CellKernel>): ReturnType<BatchPath['code']> {
    const cells = batch.arena;
    const context = new PieceContext(place, false, stopsJob);
    const piece = cells.loadValues(batch);
    const [runSteps, runSink] = runner.begin({ piece, context, cells, out, cellsARecord: 1 });
    cells.search(search);
    cells.findValues(batch, batch.areBytes && (job.strict || takesAnyBytes));
    if (!takesAnyBytes) checkInput(piece.subarray(0, cells.to), context, job, kernel, plugins);
    out.length = 0;
    cells.limitTo(ROOM_BYTES);
    runSteps();
    // The values are joined here, in place of splicing.
    if (job.output) runSink();
    const fault = Math.min(...context.faults.filter(({ code }) => stopsJob(code)).map(({ index }) => index));
    // The results of the values before it are right, but those that follow may not be there.
    while (cells.count > 0 && cells.valueEnd(batch, cells.count - 1) > fault) cells.count--;
    return {
      at: job.output ? cells.joinRows(batch, out.bytes, rowless) : cells.joinResults(batch),
      count: cells.count,
    };
  }

  return {
    mostBytes: BATCH_BYTES,
    mostValues: BATCH_VALUES,
    sameLengthMeansUnchanged: false,
    lend: (work) =>
      runner.lend(kernel.module, (cells) => {
        runner.prepare(cells);
        return work(cells);
      }),
    code: (batch) => unlessTooLong(() => code(batch)) ?? { at: 0, count: 0 },
  };
}
