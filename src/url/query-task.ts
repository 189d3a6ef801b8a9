// `query`: edits each URL's query.

import { BARE_QUERY, HAS_VALUE } from '../../assembly/contract.js';
import type { Plugins } from '../job/plugins.js';
import { ByteList } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import type { PieceWork, Task } from '../records/task.js';
import { cellText, forEachFilled, rejectTabbed } from './cell-text.js';
import { codersFor } from './components.js';
import { queryEditor } from './edit.js';
import { appendWithStrays } from './stray-bytes.js';
import type { QueryJob } from './url-job.js';

export function queryTask(job: QueryJob, kernel: Kernel, plugins: Plugins): Task {
  const edit = queryEditor(job.edits, codersFor(plugins));
  const result = new ByteList();

  function editCell(work: PieceWork, cell: number): void {
    const { cells } = work;
    if (rejectTabbed(work, cell, job)) return;
    const lead = cells.flags(cell) & BARE_QUERY ? '?' : '';
    result.length = 0;
    appendWithStrays(result, edit(lead + cellText(cells, cell, kernel)).slice(lead.length));
    cells.setResult(cell, result.bytes);
  }

  return {
    style: 'edits',
    growth: 1,
    begin: (work) => () => forEachFilled(work.cells, HAS_VALUE, (cell) => editCell(work, cell)),
  };
}
