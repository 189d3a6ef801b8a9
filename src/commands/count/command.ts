// `count`: each distinct row of `get`, after the number of times that it occurs.

import { ItemKind } from '../../../assembly/contract.js';
import { UrlmillError } from '../../errors/errors.js';
import { suchCount } from '../../errors/faults.js';
import type { UrlJob } from '../../formats/step.js';
import { ITEM_OPTIONS } from '../../items/items.js';
import { rowsWorkload } from '../../items/reader.js';
import { readTableJob, TABLE_OPTIONS, type TableJob } from '../../items/table-options.js';
import {
  formulaReason,
  headerOf,
  labelsOf,
  shapeOf,
  tableNotices,
  tableOf,
  tablePipeline,
  type TableShape,
} from '../../items/table.js';
import { ownTally, RowCounts } from '../../kernel/tally.js';
import { usualField } from '../../items/usual-field.js';
import { urlCommand } from '../url-command.js';

interface CountJob extends TableJob {
  top: number;
}

const countsShape = (job: UrlJob & CountJob): TableShape => ({
  ...shapeOf(job, job.to),
  labels: ['count', ...labelsOf(job)],
});

export const COUNT = /* @__PURE__ */ urlCommand<'count', CountJob>({
  name: 'count',
  usualField,
  output: 'rows',
  options: [TABLE_OPTIONS, 'top', ITEM_OPTIONS],
  read: (reader, plugins, _shape, input) => ({
    ...readTableJob(reader, plugins, input),
    top: reader.count('top', Number.MAX_SAFE_INTEGER) ?? Infinity,
  }),
  pipeline(job, kernel, plugins) {
    const lead = job.to === 'csv' ? headerOf(countsShape(job), kernel) : undefined;
    return tablePipeline(job, kernel, plugins, shapeOf(job, 'tsv', ''), lead, job.records.format !== 'text');
  },
  collector(job, kernel, host = ownTally(kernel.module)) {
    const counts = new RowCounts(host);
    const shape = countsShape(job);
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
              : tableOf(rows, shape, kernel, ItemKind.COUNT);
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
