// `parse`: each URL's decoded parts as a line of JSON.

import { BARE_QUERY, HAS_VALUE } from '../../assembly/contract.js';
import type { Plugins } from '../job/plugins.js';
import type { Kernel } from '../kernel/kernel.js';
import type { PieceWork, Task } from '../records/task.js';
import { cellText, forEachFilled, rejectTabbed } from './cell-text.js';
import { codersFor, componentDecoder } from './components.js';
import { NOT_A_URL, urlParser } from './parse.js';
import { pairsOf } from './query.js';
import { escapeStrays } from './stray-bytes.js';
import type { ParseJob } from './url-job.js';

export function parseTask(job: ParseJob, kernel: Kernel, plugins: Plugins): Task {
  const coders = codersFor(plugins);
  const decode = componentDecoder(coders, true, job.charset);
  const parse = urlParser(coders, job.separators, job.charset);

  function rowOf(work: PieceWork, cell: number): object {
    const { cells, context } = work;
    const url = escapeStrays(cellText(cells, cell, kernel));
    if (rejectTabbed(work, cell, job)) return { url, error: NOT_A_URL };
    if (job.form || cells.flags(cell) & BARE_QUERY) return { query: pairsOf(url, job.separators, decode) };
    const parsed = parse(url);
    if (!parsed && job.strict) context.report('invalid-url', cells.start(cell), NOT_A_URL);
    return parsed ?? { url, error: NOT_A_URL };
  }

  return {
    style: 'reports',
    growth: 1,
    begin: (work) => () =>
      forEachFilled(work.cells, HAS_VALUE, (cell) => work.out.appendText(`${JSON.stringify(rowOf(work, cell))}\n`)),
  };
}
