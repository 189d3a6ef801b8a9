// `count`: each distinct row of `get`, after the number of times that it occurs.

import { UrlmillError } from '../../errors/errors.js';
import { suchCount } from '../../errors/faults.js';
import { ownTally, RowCounts } from '../../kernel/tally.js';
import { ITEM_OPTIONS } from '../get/items.js';
import { readTabling, TABLE_OPTIONS, type Tabling } from '../get/options.js';
import { rowsWorkload } from '../get/rows.js';
import { formulaReason, headerOf, labelsOf, NUMBERS, shapeOf, tableNotices, tableOf, tableTask } from '../get/table.js';
import { urlCommand } from '../url-command.js';

interface Counting extends Tabling {
  top: number;
}

export const COUNT = /* @__PURE__ */ urlCommand<'count', Counting>({
  name: 'count',
  output: 'rows',
  options: [TABLE_OPTIONS, 'top', ITEM_OPTIONS],
  read: (reader, plugins, _shape, input) => ({
    ...readTabling(reader, plugins, input),
    top: reader.count('top', Number.MAX_SAFE_INTEGER) ?? Infinity,
  }),
  task(job, kernel, plugins) {
    const task = tableTask(job, kernel, plugins, shapeOf(job, 'tsv', ''));
    if (job.to !== 'csv') return task;
    return { ...task, lead: headerOf({ ...shapeOf(job, 'csv'), labels: ['count', ...labelsOf(job)] }, kernel) };
  },
  collector(job, kernel, host = ownTally(kernel.module)) {
    const counts = new RowCounts(host);
    const shape = { ...shapeOf(job, job.to), labels: ['count', ...labelsOf(job)] };
    return {
      take(rows) {
        counts.add(rows);
        return [];
      },
      *finish(warn) {
        let formulas = 0;
        for (const rows of counts.sorted(job.top)) {
          const table =
            shape.to === 'tsv' && !shape.guardsFormulas
              ? { bytes: rows, formulas: 0 }
              : tableOf(rows, shape, kernel, NUMBERS);
          formulas += table.formulas;
          yield table.bytes;
        }
        if (formulas > 0) warn?.(new UrlmillError('formula', formulaReason(job) + suchCount(formulas, 'cell')));
      },
    };
  },
  workload: rowsWorkload,
  needsRecords: true,
  noticesFor: tableNotices,
});
