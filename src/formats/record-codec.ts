// The codec of a job on records: the format finds cells, the steps work on them, and the sink writes the output.

import { Byte, CellFlag, NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { Reading, TEXT } from '../../assembly/formats/contract.js';
import { checkInput } from '../coding/utf8-check.js';
import {
  type Between,
  type Codec,
  type Context,
  type Layout,
  outputBetween,
  type Plugins,
  settledWith,
  type State,
} from '../engine/codec.js';
import { KEPT_BYTES } from '../kernel/arena.js';
import { wholeCharacters } from '../kernel/boundaries.js';
import { ByteList, fromLatin1, NO_DATA, toLatin1 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { tooLongToHold } from '../kernel/wasm.js';
import { hasCells, type InputJob, withAllFields } from '../options/input.js';
import { csvFormat } from './csv.js';
import type { Format } from './format.js';
import { jsonlFormat } from './jsonl.js';
import { linesFormat } from './lines.js';
import { logFormat } from './log.js';
import { PipelineRunner } from './pipeline.js';
import { RecordReader } from './reader.js';
import { checkSerialized, serializedWarning } from './serialized.js';
import { cellWarner, type PieceWork, type Pipeline } from './step.js';
import { textFormat } from './text.js';

const MIB = 1024 * 1024;

/** The room for the results of a piece, and as much for its output. It is ample for a record that has to be taken whole. */
function roomFor(piece: Uint8Array, growth: number, { mayBeSplit }: Context): number {
  return mayBeSplit ? 12 * MIB + 4 * growth * piece.length : KEPT_BYTES + Math.max(64, 8 * growth) * piece.length;
}

export function formatOf(job: InputJob, kernel: Kernel): Format {
  const formats = { lines: linesFormat, csv: csvFormat, jsonl: jsonlFormat, log: logFormat, text: textFormat };
  return formats[job.records.format ?? 'lines'](withAllFields(job), kernel);
}

export function createRecordCodec(
  job: InputJob,
  format: Format,
  pipeline: Pipeline,
  kernel: Kernel,
  plugins: Plugins,
): Codec {
  const { sink, plainLines } = pipeline;
  const runner = new PipelineRunner(pipeline);
  const { reading, growth, lend } = runner;
  const reader = new RecordReader(job, format, reading, !!sink.csv);
  const { recordEnd, recordName, withinRecord } = format;
  const out = new ByteList();
  const isList = !hasCells(job.records) && job.ends === TEXT_ENDS && !(reading & Reading.AS_FORM);

  // A job that only masks takes as text what the format would pass over.
  const ofRecords = format.warnings.filter(({ flag = 0 }) => job.masks !== 'only' || !(flag & CellFlag.NOT_ALL_READ));
  // A value that is encoded as a whole is no longer such data, and a filter changes none.
  const editsUrls = pipeline.steps.some(
    (step) => !(step.reading & Reading.SELECTS) && step.reading & (Reading.FINDS_REQUESTS | Reading.WANTS_ESCAPES),
  );
  const mindsLengths = !job.output && (editsUrls || format.id === TEXT);
  if (mindsLengths) ofRecords.push(serializedWarning(job));

  const between: Between = (bytes, role, state) => {
    if (job.output)
      return (role === 'header' && !state.earlier && sink.csv?.header?.(settledWith(state).separator)) || NO_DATA;
    // The rest of a dropped record's line end goes with it.
    const kept = role === 'rest' && state.isDropping ? NO_DATA : reader.between(bytes, role, state);
    return kept.length > 0 ? outputBetween(sink, kept, role, state) : kept;
  };
  /** An edit copies a header that is repeated, as it does all that it does not change. */
  const isEdit = !job.output && !sink.between && !(reading & Reading.SELECTS);

  function noteDropping({ piece, cells, context }: PieceWork): void {
    const isOpen = cells.search.to === piece.length && (piece.at(-1) !== Byte.LF || job.ends === NO_ENDS);
    const isDropping = (isOpen && cells.search.droppedLast) || undefined;
    if (isDropping !== context.state.isDropping) context.state = { ...context.state, isDropping };
  }

  function countRecords({ cells, context: { records } }: PieceWork): void {
    const without = (flags: number): number =>
      cells.wasm.countRecords(cells.cellsAt, cells.count, cells.search.at, flags);
    records.read += without(0) + cells.search.skipped;
    records.kept += without(CellFlag.DROPPED);
  }

  /** Gives what is done each time that cells have been found. */
  function begin(work: PieceWork): (() => void)[] {
    const { context } = work;
    const warnings = [...ofRecords, ...(format.warningsFor?.(context.state.layout as Layout) ?? [])];
    const [runSteps, runSink] = runner.begin(work);
    return [
      runSteps,
      ...(reading & Reading.SELECTS || sink.reading & Reading.COPIES_RECORDS ? [() => countRecords(work)] : []),
      ...(mindsLengths ? [() => checkSerialized(work, job)] : []),
      // These go before splicing, which puts cells out of order.
      cellWarner(warnings, work),
      runSink,
      ...(reading & Reading.SELECTS ? [() => noteDropping(work)] : []),
    ];
  }

  function skipper(work: PieceWork): ((at: number) => number) | undefined {
    const fastPath = isList && plainLines?.(work);
    if (!fastPath) return undefined;
    return (at) => {
      out.append(work.cells.search.takePlainLines(...fastPath, at));
      return work.cells.search.to;
    };
  }

  function load(cells: CellKernel, text: Uint8Array, { before = '' }: State): void {
    runner.prepare(cells);
    cells.search.load(text, toLatin1(before));
  }

  function settled(text: Uint8Array, state: State): number {
    return lend(kernel.module, (cells) => {
      load(cells, text, state);
      reader.search(cells, state.layout as Layout);
      return wholeCharacters(text.subarray(0, (withinRecord?.settled(cells) ?? 0) - cells.search.textAt)).length;
    });
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (!(reading & Reading.TAKES_ANY_BYTES)) checkInput(piece, context, job, kernel, plugins);
    format.inspect?.(piece, context);
    out.length = 0;
    lend(kernel.module, (cells) => {
      load(cells, piece, context.state);
      const work = { piece, context, cells, out, cellsARecord: reader.cellsARecord };
      const runs = begin(work);
      const room = roomFor(piece, growth, context);
      cells.limitTo(room);
      function take(): void {
        for (const run of runs) run();
        if (out.length > room) tooLongToHold();
      }
      function copy(bytes: Uint8Array, role: 'comment' | 'repeated' | 'rest'): void {
        if (role !== 'repeated') out.append(between(bytes, role, context.state));
        else if (isEdit) out.append(bytes);
      }
      reader.read(piece, context, cells, { take, copy, skip: skipper(work), statuses: pipeline.steps[0]?.statuses });
      const { textEnd } = cells.search;
      const before =
        (withinRecord && fromLatin1(cells.view(textEnd - withinRecord.context(cells), textEnd))) || undefined;
      if (before !== context.state.before) context.state = { ...context.state, before };
      sink.end?.(work);
    });
    return out.bytes;
  }

  return {
    growth,
    cutting: {
      recordEnd,
      recordName,
      settled: withinRecord && settled,
      settlesByState: true,
      longest: withinRecord?.longest,
      lookingBack: format.lookingBack,
    },
    open: reader.open,
    between,
    finish: reader.finish,
    code,
  };
}
