// The codec of a job on records: the format finds cells, the task works on them, and the format puts them back.

import { Splicing } from '../../assembly/contract.js';
import type { Codec, Context, Layout, State } from '../codec/codec.js';
import type { Plugins } from '../codec/plugins.js';
import { checkInput, isUtf8, validUtf8Length } from '../codec/utf8-check.js';
import { hasCells, type InputJob, takesCells } from '../job/job.js';
import { optionName } from '../job/option-reader.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { ByteList, NO_DATA, toLatin1 } from '../kernel/bytes.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { byteOf } from '../kernel/wasm.js';
import { codingTask } from './coding-task.js';
import { csvFormat } from './csv.js';
import type { Format } from './format.js';
import { jsonlFormat } from './jsonl.js';
import { linesFormat } from './lines.js';
import { logFormat } from './log.js';
import { RecordReader } from './reader.js';
import { noteTaker, type PieceWork, type Task } from './task.js';
import { textFormat } from './text.js';

export function formatOf(job: InputJob, kernel: Kernel): Format {
  const formats = { lines: linesFormat, csv: csvFormat, jsonl: jsonlFormat, log: logFormat, text: textFormat };
  return formats[job.records.format ?? 'lines'](job, kernel);
}

export function createRecordCodec(job: InputJob, format: Format, task: Task, kernel: Kernel, plugins: Plugins): Codec {
  const reader = new RecordReader(job, format, task.reading);
  const { recordEnd, recordName, withinRecord } = format;
  const out = new ByteList();
  const edits = task.style === 'edits';
  const leads = asciiSet(task.guardsLeads ? format.leads : '');
  const notes = [...format.notes, ...(task.notes ?? [])];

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
    const noteLeads = noteTaker(format.keptLead ? [format.keptLead] : [], work);
    return () => {
      out.append(cells.splice(settings));
      noteLeads();
    };
  }

  /** Returns what `prepare` does. */
  function load(cells: CellKernel, text: Uint8Array, { before = '' }: State): number | undefined {
    const masked = task.prepare?.(cells);
    cells.load(text, toLatin1(before));
    return masked;
  }

  function settled(text: Uint8Array, state: State): number {
    return withCells(kernel.module, (cells) => {
      reader.search(cells, state.layout as Layout, load(cells, text, state));
      return withinRecord?.settled(cells, text) ?? 0;
    });
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (!hasCells(job.records) && task.isQuiet?.(piece)) return NO_DATA;
    if (!task.takesAnyBytes) checkInput(piece, context, job, kernel, plugins);
    format.inspect?.(piece, context);
    out.length = 0;
    withCells(kernel.module, (cells) => {
      const masked = load(cells, piece, context.state);
      const allNotes = [...notes, ...(format.notesFor?.(context.state.layout as Layout) ?? [])];
      const work = { piece, context, cells, out, cellsARecord: reader.cellsARecord };
      // Notes go before splicing, which puts cells out of order.
      const steps = [task.begin(work), noteTaker(allNotes, work), ...(edits ? [splicer(work)] : [])];
      const take = (): void => steps.forEach((step) => step());
      reader.read(piece, context, cells, take, (bytes) => out.append(edits ? bytes : NO_DATA), masked);
      const before = withinRecord?.context(cells) || undefined;
      if (before !== context.state.before) context.state = { ...context.state, before };
    });
    return out.bytes;
  }

  return {
    growth: task.growth,
    recordEnd,
    recordName,
    settled: withinRecord && settled,
    settlesByState: true,
    longest: withinRecord?.longest,
    endsLines: !edits,
    listsFindings: task.listsFindings ?? false,
    open: reader.open,
    finish: reader.finish,
    code,
  };
}

/** Adds a header, and the warnings about fields, to a codec that finds its one field itself. */
function withRecords(codec: Codec, job: InputJob, format: Format, kernel: Kernel): Codec {
  const reader = new RecordReader(job, format);
  const nothing = (): void => undefined;
  return {
    ...codec,
    open: reader.open,
    finish: reader.finish,
    code(piece, context) {
      format.inspect?.(piece, context);
      if (reader.awaitsFields(context)) {
        withCells(kernel.module, (cells) => {
          cells.load(piece);
          reader.read(piece, context, cells, nothing, nothing);
        });
      }
      return codec.code(piece, context);
    },
  };
}

/** Decoded text is UTF-8, so among the bytes of another encoding it would make a file that is in neither. */
function refusingOtherEncodings(codec: Codec, job: InputJob, kernel: Kernel, plugins: Plugins): Codec {
  const remedy = `name its encoding with ${optionName(job.spelling, 'inputEncoding')}`;
  const reason = `the file is not UTF-8, so decoding its fields in place would mix two encodings; ${remedy}`;
  function check(text: Uint8Array, context: Context): void {
    const valid = context.isAscii ? text.length : validUtf8Length(text, kernel, plugins);
    if (valid < text.length) context.report('mixed-encodings', valid, reason);
  }
  return {
    ...codec,
    open(head, ended, context) {
      const length = codec.open?.(head, ended, context);
      check(head.subarray(0, length ?? 0), context);
      return length;
    },
    code(piece, context) {
      check(piece, context);
      return codec.code(piece, context);
    },
  };
}

export const recordsPlugin: NonNullable<Plugins['records']> = (job, kernel, plugins, codecFor) => {
  const format = formatOf(job, kernel);
  const codec = takesCells(job)
    ? createRecordCodec(
        job,
        format,
        codingTask(job, format, codecFor, (text) => isUtf8(text, kernel, plugins)),
        kernel,
        plugins,
      )
    : withRecords(codecFor(job), job, format, kernel);
  return job.kind === 'decode' && job.inPlace && !job.raw ? refusingOtherEncodings(codec, job, kernel, plugins) : codec;
};
