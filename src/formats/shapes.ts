// What the jobs on URLs ask to be told of a value, and what they say of one that is no URL.
// The shapes themselves are decided in assembly/formats/shape.ts.

import { CellFlag, Reading } from '../../assembly/formats/contract.js';
import { fromLatin1 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import { isTableName } from '../options/file-names.js';
import { isLines } from '../options/input.js';
import { optionNames } from '../options/reader.js';
import { NOT_A_URL } from '../urls/parts.js';
import type { CellWarning, PieceWork, UrlJob } from './step.js';

/** As a spreadsheet writes a cell: its closing quote ends it, or lies on a later line. */
const QUOTED_CELL = /^"(?:[^"]|"")*(?:"(?:[,;]|$)|$)/;
const COLUMN_BEFORE_URL = /^[^?{]*?[,;|]"?(?:[a-z][a-z\d+.-]{0,31}:\/)?\//i;
const JUDGED_BYTES = 4096;

const judged = (cells: CellKernel, cell: number): string => fromLatin1(cells.value(cell).subarray(0, JUDGED_BYTES));

export function readingOf({ records, mindsColumns }: UrlJob, form = false): number {
  const findsText = records.format !== 'lines';
  return (
    Reading.FINDS_REQUESTS |
    (findsText ? Reading.FINDS_TEXT : 0) |
    (mindsColumns ? Reading.FINDS_TABS : 0) |
    (form ? Reading.AS_FORM : 0)
  );
}

/** Whether a cell seems to lie in a table, whose columns the format `text` would not respect. */
export function isInTable({ records }: UrlJob, cell: number, { cells, context }: PieceWork): boolean {
  if (records.fields.length > 0) return records.format === 'csv' || isLines(records);
  return isTableName(context.state.source) || COLUMN_BEFORE_URL.test(judged(cells, cell));
}

export function shapeWarnings(job: UrlJob): CellWarning[] {
  const { records, spelling } = job;
  const [format, field, form] = optionNames(spelling, 'format', 'field', 'form');
  function whyNoUrl(cell: number, work: PieceWork): string {
    const asCsv = `use ${format} csv and ${field}`;
    if (isLines(records) && QUOTED_CELL.test(judged(work.cells, cell)))
      return `a value in quotes is ${NOT_A_URL}, and is passed over; ${asCsv}`;
    const reason = 'text around a URL is passed over';
    if (!isInTable(job, cell, work)) return `${reason}; ${format} text finds the URLs in it`;
    return records.fields.length > 0
      ? `${reason}; only a field that is one URL is worked on`
      : `${reason}; for a table, ${asCsv}`;
  }
  return [
    {
      flag: CellFlag.TABBED,
      code: 'tab-in-line',
      unit: 'line',
      reason: () => `a line with a tab in it is ${NOT_A_URL}; choose its column with ${field}`,
    },
    {
      flag: CellFlag.AMID_TEXT,
      code: 'text-around-url',
      unit: records.fields.length > 0 ? 'value' : 'line',
      reason: whyNoUrl,
    },
    {
      flag: CellFlag.URL_AS_FORM,
      code: 'url-as-form',
      unit: 'value',
      reason: () => `under ${form}, all up to the first = is a name, the ? included`,
    },
  ];
}
