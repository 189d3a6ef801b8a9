// `get`: a row of items for each record.

import { urlCommand } from '../url-command.js';
import { appendTask } from './append.js';
import { isOfPairs, ITEM_OPTIONS } from './items.js';
import { readGetting, TABLE_OPTIONS } from './options.js';
import { rowsWorkload } from './rows.js';
import { headerOf, shapeOf, tableNotices, tableTask } from './table.js';

export const GET = /* @__PURE__ */ urlCommand({
  name: 'get',
  options: [TABLE_OPTIONS, 'append', ITEM_OPTIONS],
  read: readGetting,
  task(job, kernel, plugins) {
    if (!job.output) return appendTask(job, kernel, plugins);
    const shape = shapeOf(job, job.to);
    return { ...tableTask(job, kernel, plugins, shape), ...(job.to === 'csv' && { lead: headerOf(shape, kernel) }) };
  },
  workload: rowsWorkload,
  aLineFor: ({ items, output }) => (output && !items.some(isOfPairs) ? 'every value' : undefined),
  noticesFor: (job, output) => (job.output ? tableNotices(job, output) : []),
});
