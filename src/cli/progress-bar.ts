// Progress on standard error.

import prettyBytes from 'pretty-bytes';
import prettyMs from 'pretty-ms';
import type { Progress } from '../files/progress.js';
import { terminalStream } from '../files/system/standard-streams.js';
import { now } from '../files/system/waiter.js';
import { printError } from './terminal.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
/** Without a terminal each report is a line of a log, so there are fewer. */
const LOG_MS = 1000;
const CLEAR_TO_END = '\x1b[K';

const size = (bytes: number): string => prettyBytes(Math.round(bytes));
const clock = (seconds: number): string => prettyMs(1000 * Math.ceil(seconds), { colonNotation: true });

/** The bar shrinks, then goes, so that the line never wraps. */
export function describeProgress({ bytesRead, totalBytes }: Progress, seconds: number, columns: number): string {
  const rate = bytesRead / seconds;
  if (totalBytes === undefined) return `${size(bytesRead)}  ${size(rate)}/s`.slice(0, columns - 1);
  const done = Math.min(1, bytesRead / totalBytes);
  const left = clock(Math.max(0, totalBytes - bytesRead) / Math.max(1, rate));
  const figures = `${String(Math.floor(100 * done)).padStart(3)}%  ${size(bytesRead)} of ${size(totalBytes)}  ${size(rate)}/s  ${left} left`;
  const width = Math.min(BAR_WIDTH, columns - figures.length - '[]  '.length);
  const bar = width < 4 ? '' : `[${'#'.repeat(Math.floor(done * width)).padEnd(width, '-')}] `;
  return (bar + figures).slice(0, columns - 1);
}

export class ProgressBar {
  private readonly start = now();
  private next: number;
  private visible = false;
  private unlogged: string | undefined;

  constructor(
    private readonly onTerminal: boolean,
    delayMs: number,
  ) {
    this.next = this.start + delayMs;
  }

  update(progress: Progress): void {
    const time = now();
    const columns = (this.onTerminal && terminalStream(2).columns) || 80;
    const line = describeProgress(progress, (time - this.start) / 1000, columns);
    if (!this.onTerminal) this.unlogged = `${line}\n`;
    if (time < this.next) return;
    this.next = time + (this.onTerminal ? REDRAW_MS : LOG_MS);
    this.visible = this.onTerminal;
    printError(this.unlogged ?? `\r${line}${CLEAR_TO_END}`);
    this.unlogged = undefined;
  }

  /** Frees the line for a message. */
  clear(): void {
    if (this.visible) printError(`\r${CLEAR_TO_END}`);
    this.visible = false;
  }

  /** A log ends with the final figures. */
  finish(): void {
    if (this.unlogged) printError(this.unlogged);
  }
}
