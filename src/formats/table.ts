// The first records of a table, cell by cell: what its header and its separator are found from.

import { NOT_FOUND } from '../../assembly/contract.js';
import { afterLineEnd } from '../kernel/boundaries.js';
import { fromUtf8 } from '../kernel/bytes.js';
import type { Head } from './format.js';

/** No spreadsheet has more columns, and no name or entry of a map is longer. What lies beyond is passed over. */
const MOST_COLUMNS = 16_384;
const LONGEST_CELL = 1024 * 1024;

export interface TableRow {
  /** As they are written. */
  cells: string[];
  /** The indexes of its start, and after its line end. */
  start: number;
  end: number;
}

export interface TableRows {
  separator: string;
  rows: TableRow[];
  /** Why there are no more: enough were read, the input has ended, the head has, or a quote never closes. */
  stop: 'enough' | 'ended' | 'more' | 'unclosed';
}

/** The end of the cell that starts at an index, or NOT_FOUND if it is in a quote that the head does not close. */
export type CellEnd = (start: number) => number;

export function readRows(
  { bytes, ended }: Pick<Head, 'bytes' | 'ended'>,
  from: number,
  most: number,
  separator: string,
  cellEnd: CellEnd,
): TableRows {
  const rows: TableRow[] = [];
  let cells: string[] = [];
  for (let start = from; rows.length < most;) {
    if (start === bytes.length && cells.length === 0) return { separator, rows, stop: ended ? 'ended' : 'more' };
    const end = cellEnd(start);
    if (end === NOT_FOUND) return { separator, rows, stop: ended ? 'unclosed' : 'more' };
    if (end === bytes.length && !ended) return { separator, rows, stop: 'more' };
    if (cells.length < MOST_COLUMNS) cells.push(fromUtf8(bytes.subarray(start, Math.min(end, start + LONGEST_CELL))));
    if (bytes[end] === separator.charCodeAt(0)) {
      start = end + 1;
    } else {
      start = afterLineEnd(bytes, end);
      rows.push({ cells, start: rows.at(-1)?.end ?? from, end: start });
      cells = [];
    }
  }
  return { separator, rows, stop: 'enough' };
}

export function isBlankRow({ cells }: TableRow): boolean {
  return cells.every((cell) => cell.trim() === '');
}
