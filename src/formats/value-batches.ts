// Gives a job many of the library's values at once, each as a cell.

import { LINES, Reading } from '../../assembly/formats/contract.js';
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
  const setting = { format: LINES, fields: 0, cellsARecord: 1, separator: '', ends: job.ends, reading };
  const out = new ByteList();

  function code(batch: Batch<CellKernel>): ReturnType<BatchPath['code']> {
    const { arena: cells, dataAt, offsetsAt } = batch;
    const { wasm, search } = cells;
    /** The index in the piece at which so many values end. */
    const endOf = (values: number): number => (cells.wordAt(offsetsAt + 4 * values) - cells.wordAt(offsetsAt)) | 0;
    const context = new PieceContext(place, false, stopsJob);
    search.adopt((dataAt + cells.wordAt(offsetsAt)) | 0, batch.bytes, batch.count);
    const piece = cells.view(search.textAt, search.textEnd);
    const [runSteps, runSink] = runner.begin({ piece, context, cells, out, cellsARecord: 1 });
    search.start(setting);
    const mindsText = batch.areBytes && (job.strict || takesAnyBytes);
    let count = wasm.findValues(search.at, dataAt, offsetsAt, batch.count, search.cellsAt, mindsText);
    cells.begin(search.cellsAt, count);
    if (!takesAnyBytes)
      checkInput(cells.view(search.textAt, search.textAt + endOf(count)), context, job, kernel, plugins);
    out.length = 0;
    cells.limitTo(ROOM_BYTES);
    runSteps();
    // The values are joined here, in place of splicing.
    if (job.output) runSink();
    const fault = Math.min(...context.faults.filter(({ code }) => stopsJob(code)).map(({ index }) => index));
    // The results of the values before it are right, but those that follow may not be there.
    while (count > 0 && endOf(count) > fault) count--;
    const rows = cells.resultsEnd;
    cells.reach((cells.resultsEnd += out.length));
    const at = rows + cells.put(out.bytes, rows) + cells.padding;
    if (job.output) wasm.joinRows(search.at, cells.cellsAt, count, at, rows, rowless, offsetsAt);
    else wasm.joinResults(cells.cellsAt, count, at, dataAt, offsetsAt);
    return { at, count };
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
