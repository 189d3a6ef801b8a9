// The codec of a job on records: the format finds cells, the task works on them, and the format puts them back.

import { AS_FORM, Splicing, TEXT_ENDS } from '../../assembly/contract.js';
import { checkInput } from '../coding/utf8-check.js';
import { type Codec, type Context, type Layout, outputBetween, type Plugins, type State } from '../engine/codec.js';
import { KEPT_BYTES } from '../kernel/arena.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { ByteList, NO_DATA, toLatin1 } from '../kernel/bytes.js';
import { type CellKernel, cellLender, withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { byteOf, tooLongToHold } from '../kernel/wasm.js';
import { hasCells, type InputJob } from '../options/input.js';
import { csvFormat } from './csv.js';
import type { Format } from './format.js';
import { jsonlFormat } from './jsonl.js';
import { linesFormat } from './lines.js';
import { logFormat } from './log.js';
import { RecordReader } from './reader.js';
import { cellWarner, type PieceWork, type Task } from './task.js';
import { textFormat } from './text.js';

const MIB = 1024 * 1024;

/** The room for the results of a piece, and as much for its output. It is ample for a record that has to be taken whole. */
function roomFor(piece: Uint8Array, { growth, copies = 1 }: Task, { mayBeSplit }: Context): number {
  return mayBeSplit ? 12 * MIB + 4 * growth * piece.length : KEPT_BYTES + 64 * growth * copies * piece.length;
}

export function formatOf(job: InputJob, kernel: Kernel): Format {
  const formats = { lines: linesFormat, csv: csvFormat, jsonl: jsonlFormat, log: logFormat, text: textFormat };
  return formats[job.records.format ?? 'lines'](job, kernel);
}

export function createRecordCodec(job: InputJob, format: Format, task: Task, kernel: Kernel, plugins: Plugins): Codec {
  const reader = new RecordReader(job, format, task.reading);
  const { recordEnd, recordName, withinRecord } = format;
  const out = new ByteList();
  const edits = job.output === undefined;
  const lend = task.hasOwnKernel ? cellLender() : withCells;
  const isList = !hasCells(job.records) && job.ends === TEXT_ENDS && !(task.reading & AS_FORM);
  const leads = asciiSet(task.guardsLeads ? format.leads : '');
  const warnings = [...format.warnings, ...(task.warnings ?? [])];

  /** Gives the function that writes out the records which have been found, with their results. */
  function splicer(work: PieceWork): () => void {
    const { cells, context } = work;
    const separator = byteOf((context.state.layout as Layout).separator);
    const { keepsSpelling = false } = task;
    const settings = cells.storeStructs(Splicing, [
      {
        first: cells.firstAt,
        format: format.id,
        cellsARecord: reader.cellsARecord,
        separator,
        leads: cells.storeWords(leads),
        keepsSpelling,
      },
    ]);
    const warnOfLeads = cellWarner(format.keptLead ? [format.keptLead] : [], work);
    return () => {
      out.append(cells.splice(settings));
      warnOfLeads();
    };
  }

  function skipper(work: PieceWork): ((at: number) => number) | undefined {
    const fastPath = task.plainLines?.(work);
    if (!fastPath) return undefined;
    return (at) => {
      out.append(work.cells.takePlainLines(...fastPath, at));
      return work.cells.to;
    };
  }

  /** Returns what `prepare` does. */
  function load(cells: CellKernel, text: Uint8Array, { before = '' }: State): number | undefined {
    const masked = task.prepare?.(cells);
    cells.load(text, toLatin1(before));
    return masked;
  }

  function settled(text: Uint8Array, state: State): number {
    return lend(kernel.module, (cells) => {
      reader.search(cells, state.layout as Layout, load(cells, text, state));
      return withinRecord?.settled(cells, text) ?? 0;
    });
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (!hasCells(job.records) && task.isQuiet?.(piece)) return NO_DATA;
    if (!task.takesAnyBytes) checkInput(piece, context, job, kernel, plugins);
    format.inspect?.(piece, context);
    out.length = 0;
    lend(kernel.module, (cells) => {
      const masked = load(cells, piece, context.state);
      const allWarnings = [...warnings, ...(format.warningsFor?.(context.state.layout as Layout) ?? [])];
      const work = { piece, context, cells, out, cellsARecord: reader.cellsARecord };
      // Warnings go before splicing, which puts cells out of order.
      const steps = [
        task.begin(work),
        () => format.checkResults?.(cells),
        cellWarner(allWarnings, work),
        ...(edits && !task.between ? [splicer(work)] : []),
      ];
      const room = roomFor(piece, task, context);
      cells.limitTo(room);
      function take(): void {
        for (const step of steps) step();
        if (out.length > room) tooLongToHold();
      }
      const copy = (bytes: Uint8Array, role: 'comment' | 'rest'): void =>
        out.append(edits ? outputBetween(task, bytes, role, context.state) : NO_DATA);
      reader.read(piece, context, cells, { take, copy, skip: isList ? skipper(work) : undefined, masked });
      const before = withinRecord?.context(cells) || undefined;
      if (before !== context.state.before) context.state = { ...context.state, before };
    });
    return out.bytes;
  }

  return {
    growth: task.growth,
    cutting: {
      recordEnd,
      recordName,
      settled: withinRecord && settled,
      settlesByState: true,
      longest: withinRecord?.longest,
      lookingBack: format.lookingBack,
    },
    open(head, ended, context) {
      const length = reader.open(head, ended, context);
      if (length !== undefined) task.inspectInput?.(context);
      return length;
    },
    between: task.between,
    lead: task.lead,
    finish: reader.finish,
    code,
  };
}
