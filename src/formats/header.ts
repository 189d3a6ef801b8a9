// Opens a table: finds its header, and the columns of the chosen fields.
import { WHOLE_INPUT } from '../errors/faults.js';
import { fromLatin1 } from '../kernel/bytes.js';
import {
  decodedName,
  describeFields,
  type Field,
  hasGivenFields,
  type InputJob,
  type Records,
  URL_FIELD,
} from '../options/input.js';
import type { Head, Opening } from './format.js';
import { isBlankRow, type TableRow, type TableRows } from './table.js';
import { type Sample, SAMPLED_BYTES, SAMPLED_RECORDS, startsAsUrl, startsWithHost, urlFieldIn } from './url-field.js';

export const HEADER_WITHIN = 100;
const MOST_TITLES = 20;
/** A longer header is compared by its start, and is not known where it is repeated. */
const LONGEST_HEADER = 16 * 1024;

/** How the first records of a table are read. */
export interface TableReader {
  /** Where they start. */
  from: number;
  /** Those that the table might have. */
  separators: string[];
  read(from: number, most: number, separators: string[]): TableRows[];
  unquote: (cell: string) => string;
  /** For a table that seems to have one column. */
  advice: string;
}

interface TableStart {
  separator: string;
  header?: TableRow | undefined;
  /** Where the records start. */
  length: number;
}

/** From 1; 0 if there is none. Letter case and surrounding spaces count only where they tell columns apart. */
export function columnNamed(name: string, names: string[]): number {
  const loosely = (text: string): string => text.trim().normalize().toLowerCase();
  return (
    names.indexOf(name) + 1 ||
    names.findIndex((other) => other.trim() === name.trim()) + 1 ||
    names.findIndex((other) => loosely(other) === loosely(name)) + 1
  );
}

export function hasNames({ fields }: Records): boolean {
  return fields.some((field) => typeof field === 'string');
}

function columnOf(field: Field, names: string[], records: Records): number {
  return typeof field === 'number'
    ? field
    : columnNamed(field, names) || columnNamed(decodedName(field, records), names);
}

/** The first of the rows with the commonest number of columns, above one if any has more. */
function likeliestHeader(rows: string[][]): string[] {
  const score = ({ length }: string[]): number => (length > 1 ? rows.filter((row) => row.length === length).length : 0);
  return rows.reduce((best, row) => (score(row) > score(best) ? row : best), rows[0] ?? ['']);
}

/** The header is the earliest record that has all the names, and of two readings of it, the wider. */
function startByNames({ context }: Head, { records }: InputJob, table: TableReader): TableStart | undefined {
  const names = records.fields.filter((field) => typeof field === 'string');
  const readings = table.read(table.from, HEADER_WITHIN, table.separators);
  const rows = readings.flatMap(({ separator, rows }) =>
    rows
      .filter((row) => !isBlankRow(row))
      .map((header) => ({ separator, header, length: header.end, cells: header.cells.map(table.unquote) })),
  );
  const found = rows
    .toSorted((a, b) => a.length - b.length || b.cells.length - a.cells.length)
    .find(({ cells }) => names.every((name) => columnOf(name, cells, records) > 0));
  if (found || readings.some(({ stop }) => stop === 'more')) return found;
  // An input with no text lacks nothing. A quote that never closes is reported where it is met.
  const ended = readings.find(({ stop }) => stop === 'unclosed' || (stop === 'ended' && rows.length === 0));
  if (ended) return { separator: ended.separator, length: ended.rows.at(-1)?.end ?? 0 };
  const likeliest = likeliestHeader(rows.map(({ cells }) => cells));
  const columns = `found the ${likeliest.length === 1 ? 'one column' : 'columns'} ${describeFields(likeliest)}`;
  const reason = `none of the first ${HEADER_WITHIN} records is a header with ${describeFields(names)}; ${columns}`;
  context.report('missing-header', WHOLE_INPUT, likeliest.length === 1 ? `${reason}; ${table.advice}` : reason);
  return undefined;
}

const NUMBER_ESCAPE_OR_URL = /^\s*[-+]?[\d.,]*\d\s*$|%[\da-f]{2}|:\/\/|\/\S*\?/i;
/** A header is copied as it is, so for a job that masks it must have nothing but short words. */
const PLAIN_NAME = /^(?!.*(?:^| )-)(?:[\p{L}_]{0,30}\d{0,2}(?:[ ./()#%-]+|$)){0,8}$/u;

const isName = (cell: string): boolean =>
  !NUMBER_ESCAPE_OR_URL.test(cell) && !startsAsUrl(cell) && !startsWithHost(cell);

/** A title has no more than one. */
const countTexts = (cells: string[]): number => cells.filter((cell) => cell.trim()).length;

function isHeader(cells: string[], { masks }: InputJob): boolean {
  return countTexts(cells) > 0 && cells.every((cell) => isName(cell) && (!masks || PLAIN_NAME.test(cell)));
}

/**
 * The first record is the header if the user says so or, where no field is given, if it looks like one. So are names
 * below titles, if the first record with data is as wide. A job that masks seeks no titles, since they would be copied.
 */
function startByNumbers(job: InputJob, table: TableReader): TableStart | undefined {
  const { from, separators } = table;
  const isSought = !job.records.header && !hasGivenFields(job.records);
  const most = isSought && !job.masks ? MOST_TITLES : Number(isSought || job.records.header);
  const [{ rows, stop, separator }] = table.read(from, most, separators) as [TableRows];
  const cells = rows.map((row) => row.cells.map(table.unquote));
  const names = cells.findIndex((row) => countTexts(row) > 1);
  const data = cells.findIndex((row) => !row.every(isName));
  if (stop === 'more' && names !== 0 && data < 0) return undefined;
  const at = names > 0 && data > names && cells[data]?.length === cells[names]?.length ? names : 0;
  const header = job.records.header || isHeader(cells[at] ?? [], job) ? rows[at] : undefined;
  return { separator, header, length: header?.end ?? from };
}

function urlColumn(
  head: Head,
  job: InputJob,
  table: TableReader,
  { separator, length }: TableStart,
  names: string[],
): number | undefined {
  const [{ rows, stop }] = table.read(length, SAMPLED_RECORDS, [separator]) as [TableRows];
  const sample = rows
    .filter((row) => !isBlankRow(row))
    .map(({ cells }): Sample<number> => cells.map((cell, i) => [i + 1, table.unquote(cell)]));
  if (sample.length === 0 && stop !== 'more') return 1;
  return urlFieldIn(
    sample,
    stop !== 'more' || head.bytes.length > SAMPLED_BYTES,
    head,
    job,
    (column) => names[column - 1] ?? column,
  );
}

/** The record that may name the columns: the first below any titles. */
function rowOfNames(table: TableReader, separator: string): TableRow | 'more' | undefined {
  const [{ rows, stop }] = table.read(table.from, MOST_TITLES, [separator]) as [TableRows];
  const names = rows.find(({ cells }) => countTexts(cells.map(table.unquote)) > 1);
  return names ?? (stop === 'more' ? stop : rows[0]);
}

/** Nothing if it needs more bytes, or has reported that the table will not do. */
export function openTable(head: Head, job: InputJob, table: TableReader): Opening | undefined {
  const start = hasNames(job.records) ? startByNames(head, job, table) : startByNumbers(job, table);
  if (!start) return undefined;
  const { separator, header, length } = start;
  const names = header?.cells.map(table.unquote) ?? [];
  const columns = job.records.fields.map((field) => columnOf(field, names, job.records));
  let urlField: Field | undefined;
  if (job.records.fields[0] === URL_FIELD) {
    const column = urlColumn(head, job, table, start, names);
    if (column === undefined) return undefined;
    [columns[0], urlField] = [column, names[column - 1] ?? column];
  }
  const textOf = ({ start, end }: TableRow): string =>
    fromLatin1(head.bytes.subarray(start, Math.min(end, start + LONGEST_HEADER))).replace(/\r?\n?$/, '');
  const first = job.masks && hasNames(job.records) ? header : job.masks && rowOfNames(table, separator);
  if (first === 'more') return undefined;
  // Threads share the layout in a fixed space, so it has only the names within the header's limit.
  let room = LONGEST_HEADER;
  const firstNames = first ? first.cells.map(table.unquote).filter((name) => (room -= name.length + 1) >= 0) : [];
  return {
    layout: {
      firstRecord: first && { text: textOf(first), names: firstNames },
      separator,
      columns,
      queries: [],
      width: header?.cells.length,
      header: header && textOf(header),
      urlField,
    },
    length,
  };
}
