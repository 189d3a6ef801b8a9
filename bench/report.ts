// Results as Markdown tables.

import type { Results, Row, Target } from './contest.js';
import { MIB } from './corpora.js';

interface Judged {
  name: string;
  other: string;
  least: number;
  ratio: number;
  met: boolean;
}

export interface Reported extends Results {
  id: string;
  title: string;
  targets: Judged[];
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

/** Those whose entrants both ran. */
export function judge(targets: Target[], rows: Row[]): Judged[] {
  return targets.flatMap(([name, other, least]) => {
    const [a, b] = [name, other].map((wanted) => rows.find((row) => row.name === wanted));
    return a && b ? [{ name, other, least, ratio: ratioOf(a, b), met: ratioOf(a, b) >= least }] : [];
  });
}

export function targetTable(contests: Reported[]): string {
  const rows = contests.flatMap(({ title, targets }) =>
    targets.map(({ name, other, least, ratio, met }) => [
      `${title}: ${name} / ${other}`,
      least.toFixed(2),
      ratio.toFixed(2),
      met ? 'met' : 'MISSED',
    ]),
  );
  return `### Targets\n\n${table(['Ratio of speeds', 'Target', 'Measured', ''], rows)}`;
}
