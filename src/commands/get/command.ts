// `get`: a row of items for each record.

import { isOfPairs, ITEM_OPTIONS } from '../../items/items.js';
import { rowsWorkload } from '../../items/reader.js';
import { TABLE_OPTIONS } from '../../items/table-options.js';
import { headerOf, shapeOf, tableFormatOf, tablePipeline } from '../../items/table.js';
import { usualField } from '../../items/usual-field.js';
import { urlCommand } from '../url-command.js';
import { appendSink, itemRows } from './append.js';
import { readGetJob } from './options.js';

export const GET = /* @__PURE__ */ urlCommand({
  name: 'get',
  usualField,
  takesOneField: true,
  options: [TABLE_OPTIONS, 'append', ITEM_OPTIONS],
  read: readGetJob,
  pipeline(job, kernel, plugins) {
    if (!job.output) return { steps: [], sink: appendSink(job, kernel, itemRows(job, kernel, plugins)) };
    const shape = shapeOf(job, tableFormatOf(job));
    const header = (separator: string): Uint8Array => headerOf({ ...shape, separator }, kernel);
    return tablePipeline(job, kernel, plugins, shape, shape.to === 'csv' ? { header } : undefined);
  },
  workload: rowsWorkload,
  aLineFor: ({ items, output }) => (output && !items.some(isOfPairs) ? 'every value' : undefined),
});
