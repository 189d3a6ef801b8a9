// Results as Markdown tables.

import type { Comparison, Results, Row } from './contest.js';
import { MIB } from './corpora.js';

interface Ratio {
  name: string;
  other: string;
  ratio: number;
}

export interface Reported extends Results {
  id: string;
  title: string;
  ratios: Ratio[];
}

/** How many times faster `a` is. Without input, by time. */
const ratioOf = (a: Row, b: Row): number => (a.bytes ? a.rate / b.rate : b.seconds / a.seconds);

export const whole = (number: number): string => Math.round(number).toLocaleString('en-US');

function table(header: string[], rows: string[][]): string {
  const widths = header.map((_, i) =>
    Math.max(...[header, ...rows].map((row) => (row[i] ?? '').replaceAll('|', '\\|').length), 4),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, i) => cell.replaceAll('|', '\\|')[i ? 'padStart' : 'padEnd'](widths[i] ?? 0)).join(' | ')} |\n`;
  return [header, widths.map((width, i) => (i ? ':'.padStart(width, '-') : '-'.repeat(width))), ...rows]
    .map(line)
    .join('');
}

export function contestTable({ title, rows, wrong }: Reported): string {
  const cells = rows.map((row) => [
    row.outputBytes === undefined ? row.name : `${row.name} (${whole(row.outputBytes)} bytes)`,
    row.bytes ? whole(row.bytes / MIB) : '',
    row.seconds.toPrecision(3),
    `${whole(100 * row.spread)}%`,
    row.bytes ? whole(row.rate) : '',
    row.cpuSeconds?.toFixed(2) ?? '',
    row.peakBytes ? whole(row.peakBytes / MIB) : '',
    ratioOf(row, rows[0] ?? row).toFixed(2),
  ]);
  const notTimed = wrong.map((name) => `\nNot timed, because its output is wrong: ${name}\n`).join('');
  return `### ${title}\n\n${table(['', 'MiB', 'Median s', 'Spread', 'MB/s', 'CPU s', 'Peak MiB', 'Ratio'], cells)}${notTimed}`;
}

/** Leaves out a comparison unless both its entrants ran. */
export function ratiosOf(comparisons: Comparison[], rows: Row[]): Ratio[] {
  return comparisons.flatMap(([name, other]) => {
    const [a, b] = [name, other].map((wanted) => rows.find((row) => row.name === wanted));
    return a && b ? [{ name, other, ratio: ratioOf(a, b) }] : [];
  });
}

export function ratioTable(contests: Reported[]): string {
  const rows = contests.flatMap(({ title, ratios }) =>
    ratios.map(({ name, other, ratio }) => [`${title}: ${name} / ${other}`, ratio.toFixed(2)]),
  );
  return `### Summary\n\n${table(['', 'Ratio of speeds'], rows)}`;
}
