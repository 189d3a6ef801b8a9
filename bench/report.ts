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

const startOf = (row: Row | undefined): string => (row?.startSeconds ? whole(1000 * row.startSeconds) : '');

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
    startOf(row),
    row.cpuSeconds?.toFixed(2) ?? '',
    row.peakBytes ? whole(row.peakBytes / MIB) : '',
    ratioOf(row, rows[0] ?? row).toFixed(2),
  ]);
  const notTimed = wrong.map((name) => `\nNot timed, because its output is wrong: ${name}\n`).join('');
  return `### ${title}\n\n${table(['', 'MiB', 'Median s', 'Spread', 'MB/s', 'Start ms', 'CPU s', 'Peak MiB', 'Ratio'], cells)}${notTimed}`;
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

/** Above this share of its time, a rate says more about starting than about coding. */
const MOSTLY_START = 0.4;

/** Encoding and decoding side by side, with a word on start-up where that decides the result. */
export function comparisonTable(both: Reported[]): string {
  const names = [...new Set(both.flatMap(({ rows, wrong }) => [...rows.map(({ name }) => name), ...wrong]))];
  const cells = names.map((name) => {
    const found = both.map(({ rows }) => rows.find((row) => row.name === name));
    const rates = both.flatMap(({ rows: [ours], wrong }, i) => {
      const row = found[i];
      if (!row || !ours) return [wrong.includes(name) ? 'wrong output' : '', ''];
      return [whole(row.rate), row === ours ? '' : `${ratioOf(ours, row).toFixed(2)}×`];
    });
    return [name, startOf(found.find(Boolean)), ...rates];
  });
  const { startSeconds = 0, seconds = 1, bytes = 0 } = both[0]?.rows[0] ?? {};
  const share = Math.min(1, startSeconds / seconds);
  const start = `On ${whole(bytes / MIB)} MiB, start-up is ${whole(100 * share)}% of urlmill's time`;
  const note =
    share > MOSTLY_START ? `${start}, so these rates mostly compare start-up. Try a larger --size.` : `${start}.`;
  return `${note}\n\n${table(['', 'Start ms', 'Encode MB/s', 'urlmill is', 'Decode MB/s', 'urlmill is'], cells)}`;
}
