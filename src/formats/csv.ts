// The format `csv`.

import { CellFault, CellFlag, NOT_FOUND } from '../../assembly/contract.js';
import { CSV, Reading, UNSPLIT } from '../../assembly/formats/contract.js';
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
  likeliestSeparator,
  SAMPLE_ROWS,
  SEPARATOR_SAMPLE_BYTES,
  type SeparatorChoice,
  USUAL_SEPARATORS,
} from './csv-separator.js';
import { type Format, type Head, type Opening, storeColumns } from './format.js';
import { hasNames, openTable, type TableReader } from './header.js';
import type { CellWarning } from './step.js';
import { readRows, type TableRows } from './table.js';
import { startsAsUrl } from './url-field.js';

/** A first line by which Excel is told the separator. */
const SEPARATOR_LINE = /^(?:sep=([^"\r\n\x80-\xff])|"sep=([^"\r\n\x80-\xff])")[,;\t]*(?=[\r\n]|$)/i;
/** Longer than such a line is, with the separators that a spreadsheet may pad it with. */
const SEPARATOR_LINE_WITHIN = 4096;
/** With which a spreadsheet takes a cell for a formula. */
export const FORMULA_LEADS = '=+-@\t\r';

export const formulaWarning = ({ spelling }: InputJob): CellWarning => ({
  fault: CellFault.LEAD_KEPT,
  code: 'formula',
  unit: 'cell',
  reason: () =>
    `decoding would make a cell start as a formula, so that escape stays; ${optionName(spelling, 'formulas')} decodes it`,
});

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
  const { fields } = job.records;
  const separatorOption = optionName(job.spelling, 'separator');

  /** A list may be named as a table, and have commas in its URLs. Nothing if that cannot be told yet. */
  function isList(readings: TableRows[]): boolean | undefined {
    const [{ rows, stop }] = readings as [TableRows];
    if (readings.some(({ rows: [first] }) => (first?.cells.length ?? 1) > 1)) return false;
    return rows.some(({ cells: [first = ''] }) => startsAsUrl(unquote(first))) || (stop === 'more' ? undefined : false);
  }

  function findSeparator({ bytes, ended, context }: Head): SeparatorChoice | undefined {
    const sample = bytes.subarray(0, SEPARATOR_SAMPLE_BYTES);
    const isFull = sample.length === SEPARATOR_SAMPLE_BYTES;
    const readings = readCsv(kernel, { bytes: sample, ended: ended || isFull }, 0, SAMPLE_ROWS, USUAL_SEPARATORS);
    // On a pipe, two records will do if only one separator divides them, and does so evenly.
    const dividing = readings.filter(({ rows }) => rows.slice(0, 2).some(({ cells }) => cells.length > 1));
    const [one, two] = dividing[0]?.rows ?? [];
    if (context.state.isPipe && dividing.length === 1 && one?.cells.length === two?.cells.length) return dividing[0];
    if (readings.some(({ stop }) => stop === 'more')) return undefined;
    const choice = likeliestSeparator(readings, Math.max(1, ...(fields as number[])));
    if (choice.rival)
      context.report(
        'unclear-separator',
        WHOLE_INPUT,
        `the separator may be ${quote(choice.separator)} or ${quote(choice.rival)}; set ${separatorOption}`,
      );
    return choice;
  }

  function open(head: Head): Opening | undefined {
    const start = head.bytes.subarray(0, SEPARATOR_LINE_WITHIN);
    if (!head.ended && start.length < SEPARATOR_LINE_WITHIN && lineEnd(start, 0) === start.length) return undefined;
    const [line = '', plain, quoted] = SEPARATOR_LINE.exec(fromLatin1(start)) ?? [];
    const from = line ? afterLineEnd(head.bytes, line.length) : 0;
    const known = job.records.separator ?? plain ?? quoted;
    const read: TableReader['read'] = (...rows) => readCsv(kernel, head, ...rows);
    let separators = known === undefined ? USUAL_SEPARATORS : [known];
    let isGuess = false;
    const isUnsplit = isList(read(from, 2, separators));
    if (isUnsplit === undefined) return undefined;
    if (isUnsplit) separators = [String.fromCharCode(UNSPLIT)];
    if (separators.length > 1 && !hasNames(job.records)) {
      const choice = findSeparator(head);
      if (!choice) return undefined;
      [separators, isGuess] = [[choice.separator], !!choice.isGuess];
    }
    const opening = openTable(head, job, { from, separators, read, unquote, advice: `check ${separatorOption}` });
    if (!opening) return undefined;
    const { separator, width, columns } = opening.layout;
    const hasOneColumn = (width ? width === 1 : isGuess) && columns.every((column) => column === 1);
    return { ...opening, layout: { ...opening.layout, hasOneColumn, csvSeparator: isUnsplit ? undefined : separator } };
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
    open,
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
        reverts: () => !job.masks,
        reason: () =>
          `the table has one column but this record has more, so a URL may have been split; set ${separatorOption} to a character that no URL has, such as a tab`,
      },
    ],
    keptLead: formulaWarning(job),
    adviceOnMissing: () => `check ${separatorOption}`,
  };
}
