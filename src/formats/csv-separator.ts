// Tells a CSV file's separator from its first records, where no header with names does.

import { isBlankRow, type TableRow, type TableRows } from './table.js';

/** In the order in which they win a tie. */
export const USUAL_SEPARATORS = [',', ';', '\t'];
export const SAMPLE_ROWS = 20;
/** The sample has a fixed end, so that the choice does not depend on how the input arrives. */
export const SEPARATOR_SAMPLE_BYTES = 64 * 1024;

export interface SeparatorChoice {
  separator: string;
  /** Another that fits as well. */
  rival?: string;
  /** None fits, as in a list of one column. */
  isGuess?: true;
}

interface Fit {
  separator: string;
  /** The rows that it divides, plus those that it divides into `columns`. */
  score: number;
  columns: number;
  /** A comma that stands only between digits is a decimal mark. */
  isDecimalMark: boolean;
}

/** With the wrong separator, a quoted cell has text after its closing quote. */
function isClean({ cells }: TableRow): boolean {
  return cells.length > 1 && cells.every((cell) => !cell.startsWith('"') || cell.trimEnd().endsWith('"'));
}

/** Read with the wrong separator, a quoted cell is not seen as one, and each of its lines passes for a record. */
function withoutInnerLines(readings: TableRows[]): TableRows[] {
  const records = readings.flatMap(({ rows }) => rows.filter(isClean));
  const isInner = ({ start, end }: TableRow): boolean =>
    records.some((record) => record.start <= start && end <= record.end && record.end - record.start > end - start);
  return readings.map((reading) => ({ ...reading, rows: reading.rows.filter((row) => !isInner(row)) }));
}

function fitOf({ separator, rows }: TableRows): Fit {
  const widths = rows.filter(isClean).map(({ cells }) => cells.length);
  const timesOf = (width: number): number => widths.filter((other) => other === width).length;
  const columns = widths.reduce((best, width) => (timesOf(width) > timesOf(best) ? width : best), 0);
  const isDecimalMark = separator === ',' && rows.every(({ cells }) => !/(?<!\d)\0|\0(?!\d)/.test(cells.join('\0')));
  return { separator, score: widths.length + timesOf(columns), columns, isDecimalMark };
}

/** `lastColumn` is the highest number among the chosen fields. */
export function likeliestSeparator(asRead: TableRows[], lastColumn: number): SeparatorChoice {
  const readings = withoutInnerLines(asRead);
  const filled = Math.max(...readings.map(({ rows }) => rows.filter((row) => !isBlankRow(row)).length));
  // In a list of one column, a few URLs can have any of them.
  const fits = readings.map(fitOf).filter(({ score }) => score >= (lastColumn > 1 ? 1 : Math.max(1, filled)));
  const merits = ({ separator, score, columns, isDecimalMark }: Fit): number[] =>
    [score, columns >= lastColumn, separator === '\t', !isDecimalMark, columns].map(Number);
  const compare = (a: Fit, b: Fit): number =>
    merits(b)
      .map((merit, i) => merit - (merits(a)[i] as number))
      .find((lead) => lead !== 0) ?? 0;
  const [best, second] = fits.sort(compare);
  if (!best) return { separator: ',', isGuess: true };
  return second && compare(best, second) === 0 ? { separator: best.separator, rival: second.separator } : best;
}
