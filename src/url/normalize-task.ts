// `normalize`: each URL as the platform's parser writes it.

import { BACKSLASHED, BARE_QUERY, HAS_VALUE } from '../../assembly/contract.js';
import type { Kernel } from '../kernel/kernel.js';
import type { PieceWork, Task } from '../records/task.js';
import { cellText, forEachFilled, rejectTabbed } from './cell-text.js';
import { NOT_A_URL, toUrl } from './parse.js';
import { escapeStrays } from './stray-bytes.js';
import type { NormalizeJob } from './url-job.js';

export function normalizeTask(job: NormalizeJob, kernel: Kernel): Task {
  const reason = job.strict ? NOT_A_URL : `${NOT_A_URL}, so copied as it is`;

  function normalize(work: PieceWork, cell: number): void {
    const { cells, context } = work;
    if (rejectTabbed(work, cell, job)) return;
    // The parser would take a log's backslash for a slash.
    const href =
      cells.flags(cell) & (BACKSLASHED | BARE_QUERY)
        ? undefined
        : toUrl(escapeStrays(cellText(cells, cell, kernel)), job.base)?.href;
    if (href === undefined) context.report('invalid-url', cells.start(cell), reason, 1);
    else cells.setResultText(cell, href);
  }

  return {
    style: 'edits',
    growth: 1,
    begin: (work) => () => forEachFilled(work.cells, HAS_VALUE, (cell) => normalize(work, cell)),
  };
}
