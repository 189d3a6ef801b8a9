// Cells as the URL commands take them.

import { BLANK, TABBED } from '../../assembly/contract.js';
import { REPLACEMENT } from '../charset/charset.js';
import { optionName } from '../job/option-reader.js';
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

/** Whether the cell is a whole line that has columns. If so it is reported, as no URL. */
export function rejectTabbed({ cells, context }: PieceWork, cell: number, job: UrlInputJob): boolean {
  if (!job.mindsColumns || !(cells.flags(cell) & TABBED)) return false;
  const reason = `a line with a tab in it is ${NOT_A_URL}; choose its column with ${optionName(job.spelling, 'field')}`;
  context.report('tab-in-line', cells.start(cell), reason, 1);
  return true;
}

/** Calls `visit` for each cell that has text, and any of the flags. */
export function forEachFilled(cells: CellKernel, flags: number, visit: (cell: number) => void): void {
  forEachCell(cells, flags, (cell) => {
    if (!(cells.flags(cell) & BLANK)) visit(cell);
  });
}
