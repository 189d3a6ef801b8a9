// The codec of a job on records: the format finds cells, the task works on them, and the format puts them back.

import { CSV, LEAD_KEPT } from '../../assembly/contract.js';
import type { Codec, Context } from '../codec/codec.js';
import type { Plugins } from '../codec/plugins.js';
import { checkInput } from '../codec/utf8-check.js';
import { type InputJob, takesCells } from '../job/job.js';
import { optionName } from '../job/option-reader.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { ByteList, NO_DATA } from '../kernel/bytes.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { codingTask } from './coding-task.js';
import { csvFormat } from './csv.js';
import type { Format } from './format.js';
import { jsonlFormat } from './jsonl.js';
import { linesFormat } from './lines.js';
import { logFormat } from './log.js';
import { RecordReader } from './reader.js';
import { forEachCell, type Task } from './task.js';

export function formatOf(job: InputJob, kernel: Kernel): Format {
  const formats = { lines: linesFormat, csv: csvFormat, jsonl: jsonlFormat, log: logFormat };
  return formats[job.records.format ?? 'lines'](job, kernel);
}

export function createRecordCodec(job: InputJob, format: Format, task: Task, kernel: Kernel, plugins: Plugins): Codec {
  const reader = new RecordReader(job, format);
  const out = new ByteList();
  const edits = task.style === 'edits';
  const leads = asciiSet(task.guardsLeads ? format.leads : '');
  const formula = `decoding would make a cell start as a formula, so that escape stays; ${optionName(job.spelling, 'formulas')} decodes it`;

  function splice(cells: CellKernel, context: Context): void {
    out.append(cells.splice(format.growth, leads));
    if (format.id === CSV)
      forEachCell(cells, LEAD_KEPT, (cell) => context.report('formula', cells.start(cell), formula, 1));
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (job.records.fields.length === 0 && task.isQuiet?.(piece)) return NO_DATA;
    if (!task.takesAnyBytes) checkInput(piece, context, job, kernel, plugins);
    format.inspect?.(piece, context);
    out.length = 0;
    withCells(kernel.module, (cells) => {
      cells.load(piece);
      const work = task.begin({ piece, context, cells, out, cellsARecord: reader.cellsARecord });
      const take = (): void => {
        work();
        if (edits) splice(cells, context);
      };
      reader.read(piece, context, cells, take, (bytes) => out.append(edits ? bytes : NO_DATA));
    });
    return out.bytes;
  }

  const { recordEnd, recordName } = format;
  return {
    growth: task.growth,
    recordEnd,
    recordName,
    settled: undefined,
    hasRegions: false,
    endsLines: !edits,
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

export const recordsPlugin: NonNullable<Plugins['records']> = (job, kernel, plugins, codecFor) => {
  const format = formatOf(job, kernel);
  if (!takesCells(job)) return withRecords(codecFor(job), job, format, kernel);
  return createRecordCodec(job, format, codingTask(job, format, codecFor), kernel, plugins);
};
