// The format `csv`.

import { NOT_FOUND } from '../../assembly/contract.js';
import { CellFault, CellFlag, CSV, Reading } from '../../assembly/formats/contract.js';
import type { Scan, State } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { quote } from '../errors/quote.js';
import { afterLineEnd, lineEnd } from '../kernel/boundaries.js';
import { fromLatin1 } from '../kernel/bytes.js';
import { withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { byteOf } from '../kernel/wasm.js';
import type { InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { csvCutter } from './csv-cut.js';
import {
  type Choice,
  likeliestSeparator,
  SAMPLE_ROWS,
  SEPARATOR_SAMPLE_BYTES,
  USUAL_SEPARATORS,
} from './csv-separator.js';
import { type Format, type Head, numberedLayout, type Opening, storeColumns } from './format.js';
import { hasNames, HEADER_WITHIN, openByNames } from './header.js';
import { readRows, type TableRows } from './table.js';

/** A first line by which Excel is told the separator. */
const SEPARATOR_LINE = /^(?:sep=([^"\r\n\x80-\xff])|"sep=([^"\r\n\x80-\xff])")[,;\t]*(?=[\r\n]|$)/i;
/** Longer than such a line is, with the separators that a spreadsheet may pad it with. */
const SEPARATOR_LINE_WITHIN = 4096;
/** With which a spreadsheet takes a cell for a formula. */
export const FORMULA_LEADS = '=+-@\t\r';

export function unquote(cell: string): string {
  return /^\s*"([^]*)"\s*$/.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell;
}

/** The first rows from an index on, with each of the separators. */
export function readCsv(
  kernel: Kernel,
  head: Pick<Head, 'bytes' | 'ended'>,
  from: number,
  most: number,
  separators: string[],
): TableRows[] {
  return withCells(kernel.module, (cells) => {
    cells.search.load(head.bytes);
    const { textAt, textEnd } = cells.search;
    const cellEnd = (start: number, separator: string): number =>
      Math.max(NOT_FOUND, cells.wasm.csvCellEnd(textAt + start, textEnd, byteOf(separator)) - textAt);
    return separators.map((separator) => readRows(head, from, most, separator, (start) => cellEnd(start, separator)));
  });
}

export function csvFormat(job: InputJob, kernel: Kernel): Format {
  const { fields, header } = job.records;
  const separatorOption = optionName(job.spelling, 'separator');

  function findSeparator({ bytes, ended, context }: Head): Choice | undefined {
    const sample = bytes.subarray(0, SEPARATOR_SAMPLE_BYTES);
    const isFull = sample.length === SEPARATOR_SAMPLE_BYTES;
    const readings = readCsv(kernel, { bytes: sample, ended: ended || isFull }, 0, SAMPLE_ROWS, USUAL_SEPARATORS);
    if (readings.some(({ stop }) => stop === 'more')) return undefined;
    const choice = likeliestSeparator(readings, Math.max(...(fields as number[])));
    if (choice.rival)
      context.report(
        'unclear-separator',
        WHOLE_INPUT,
        `the separator is taken to be ${quote(choice.separator)}, but ${quote(choice.rival)} fits too; set ${separatorOption}`,
      );
    return choice;
  }

  function openByNumbers(head: Head, from: number, known: string | undefined): Opening | undefined {
    const choice: Choice | undefined = known === undefined ? findSeparator(head) : { separator: known };
    if (!choice) return undefined;
    const [{ rows, stop }] = readCsv(kernel, head, from, Number(header), [choice.separator]) as [TableRows];
    if (stop === 'more') return undefined;
    const [first] = rows;
    const hasOneColumn = fields.every((field) => field === 1) && (first ? first.cells.length === 1 : !!choice.isGuess);
    return {
      layout: { ...numberedLayout(fields, choice.separator), hasOneColumn, width: first?.cells.length },
      length: first?.end ?? from,
    };
  }

  function recordEnd(text: Uint8Array, { layout }: State, scan: Scan): number {
    const result = layout ? kernel.scan('csvRecordEnd', text, scan.phase, byteOf(layout.separator)) : 0;
    scan.phase = result & 3;
    return result >>> 2;
  }

  return {
    id: CSV,
    recordName: 'the record, in which a quote may never close,',
    guarded: () => '',
    leads: FORMULA_LEADS,
    open(head) {
      const { bytes, ended, context } = head;
      const start = bytes.subarray(0, SEPARATOR_LINE_WITHIN);
      if (!ended && start.length < SEPARATOR_LINE_WITHIN && lineEnd(start, 0) === start.length) return undefined;
      const [line = '', plain, quoted] = SEPARATOR_LINE.exec(fromLatin1(start)) ?? [];
      const from = line ? afterLineEnd(bytes, line.length) : 0;
      const known = job.records.separator ?? plain ?? quoted;
      if (!hasNames(job.records)) return openByNumbers(head, from, known);
      const readings = readCsv(kernel, head, from, HEADER_WITHIN, known === undefined ? USUAL_SEPARATORS : [known]);
      return openByNames(readings, job, context, unquote, `check ${separatorOption}`);
    },
    recordEnd,
    lookingBack: { lastCut: csvCutter(recordEnd) },
    storeFields: storeColumns,
    readingFor: ({ hasOneColumn }) => (hasOneColumn ? Reading.ONE_COLUMN : 0),
    warnings: [
      { flag: CellFlag.BAD_RECORD, code: 'unclosed-quote', reason: () => 'a quote opens here and never closes' },
      {
        flag: CellFlag.PASSED_OVER,
        code: 'extra-columns',
        unit: 'record',
        reason: () =>
          `the table has one column but this record has more, so a URL may have been split; set ${separatorOption} to a character that no URL has, such as a tab`,
      },
    ],
    keptLead: {
      fault: CellFault.LEAD_KEPT,
      code: 'formula',
      unit: 'cell',
      reason: () =>
        `decoding would make a cell start as a formula, so that escape stays; ${optionName(job.spelling, 'formulas')} decodes it`,
    },
    adviceOnMissing: () => `check ${separatorOption}`,
  };
}
