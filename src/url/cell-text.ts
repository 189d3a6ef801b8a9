// Cells as the URL commands take them.

import { BLANK, TABBED } from '../../assembly/contract.js';
import { optionName } from '../job/option-reader.js';
import { REPLACEMENT } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { forEachCell, type PieceWork } from '../records/task.js';
import { NOT_A_URL } from './parse.js';
import { readWithStrays } from './stray-bytes.js';
import type { UrlInputJob } from './url-job.js';

/** The value, in which bytes that are not UTF-8 are carried as stray-bytes.ts says. */
export function cellText(cells: CellKernel, cell: number, kernel: Kernel): string {
  const text = cells.text(cell);
  return text.includes(REPLACEMENT) ? readWithStrays(cells.value(cell), kernel) : text;
}

/** The flag of the cells that are whole lines with columns, and so no URL; 0 if the job has none. */
export function tabbedFlag(job: UrlInputJob): number {
  return job.mindsColumns ? TABBED : 0;
}

export function reportTabbed({ cells, context }: PieceWork, job: UrlInputJob): void {
  forEachCell(cells, tabbedFlag(job), (cell) => {
    const reason = `a line with a tab in it is ${NOT_A_URL}; choose its column with ${optionName(job.spelling, 'field')}`;
    context.report('tab-in-line', cells.start(cell), reason, 1);
  });
}

/** What goes before the cell's value to give it the default scheme, if it starts with a host. */
export function schemeFor(cells: CellKernel, cell: number, text: string, scheme: string | undefined): string {
  if (scheme === undefined || !cells.lacksScheme(cell)) return '';
  return text.startsWith('//') ? `${scheme}:` : `${scheme}://`;
}

/** Calls `visit` for each cell that has text, and any of the flags. */
export function forEachFilled(cells: CellKernel, flags: number, visit: (cell: number) => void): void {
  forEachCell(cells, flags, (cell) => {
    if (!(cells.flags(cell) & BLANK)) visit(cell);
  });
}
