// Finds the header of a table by the names that it must have.

import type { Context } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { quote } from '../errors/quote.js';
import { decodedName, type Field, type InputJob, type Records } from '../options/input.js';
import { numberedLayout, type Opening } from './format.js';
import { isBlankRow, type TableRows } from './table.js';

export const HEADER_WITHIN = 100;
const MOST_LISTED = 40;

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

export function describeFields(fields: readonly Field[]): string {
  return fields.map(quote).join(', ');
}

/** The first of the rows with the commonest number of columns, above one if any has more. */
function likeliestHeader(rows: string[][]): string[] {
  const score = ({ length }: string[]): number => (length > 1 ? rows.filter((row) => row.length === length).length : 0);
  return rows.reduce((best, row) => (score(row) > score(best) ? row : best), rows[0] ?? ['']);
}

function reportNoHeader(header: string[], job: InputJob, context: Context, advice: string): void {
  const names = job.records.fields.filter((field) => typeof field === 'string');
  const more = header.length > MOST_LISTED ? ` and ${header.length - MOST_LISTED} more` : '';
  const found = `found the ${header.length === 1 ? 'one column' : 'columns'} ${describeFields(header.slice(0, MOST_LISTED))}${more}`;
  const reason = `none of the first ${HEADER_WITHIN} records is a header with ${describeFields(names)}; ${found}`;
  context.report('missing-header', WHOLE_INPUT, header.length === 1 ? `${reason}; ${advice}` : reason);
}

/**
 * `readings` are the same first records with each separator that the table might have. The earliest header wins,
 * and then the header. `advice` is for a table that seems to have one column.
 */
export function openByNames(
  readings: TableRows[],
  job: InputJob,
  context: Context,
  unquote: (cell: string) => string,
  advice: string,
): Opening | undefined {
  const { fields } = job.records;
  const rows = readings.flatMap(({ separator, rows }) =>
    rows.filter((row) => !isBlankRow(row)).map(({ cells, end }) => ({ separator, names: cells.map(unquote), end })),
  );
  for (const { separator, names, end } of rows.toSorted((a, b) => a.end - b.end || b.names.length - a.names.length)) {
    const columns = fields.map((field) =>
      typeof field === 'number'
        ? field
        : columnNamed(field, names) || columnNamed(decodedName(field, job.records), names),
    );
    const hasOneColumn = names.length === 1 && columns.every((column) => column === 1);
    if (!columns.includes(0))
      return { layout: { separator, columns, queries: [], hasOneColumn, width: names.length }, length: end };
  }
  if (readings.some(({ stop }) => stop === 'more')) return undefined;

  // An input with no text lacks nothing. A quote that never closes is reported where it is met.
  const unclosed = readings.find(({ stop }) => stop === 'unclosed');
  const [first] = readings as [TableRows];
  if (unclosed) return { layout: numberedLayout(fields, unclosed.separator), length: unclosed.rows.at(-1)?.end ?? 0 };
  if (rows.length === 0 && first.stop === 'ended')
    return { layout: numberedLayout(fields, first.separator), length: first.rows.at(-1)?.end ?? 0 };
  reportNoHeader(likeliestHeader(rows.map(({ names }) => names)), job, context, advice);
  return undefined;
}
