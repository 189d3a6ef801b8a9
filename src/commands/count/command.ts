// `count`: each distinct row of `get`, after the number of times that it occurs.

import { ItemKind } from '../../../assembly/items/contract.js';
import type { Summary } from '../../engine/command.js';
import { UrlmillError } from '../../errors/errors.js';
import { suchCount } from '../../errors/faults.js';
import { ITEM_OPTIONS } from '../../items/items.js';
import { rowsWorkload } from '../../items/reader.js';
import { readTableJob, TABLE_OPTIONS, type TableJob } from '../../items/table-options.js';
import {
  formulaReason,
  headerOf,
  shapeOf,
  tableFormatOf,
  tableOf,
  tablePipeline,
  type TableShape,
} from '../../items/table.js';
import { usualField } from '../../items/usual-field.js';
import { NO_DATA } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { randomKey } from '../../kernel/row-set.js';
import { ownTally, RowCounts } from '../../kernel/tally.js';
import type { InputJob } from '../../options/input.js';
import { urlCommand } from '../url-command.js';

interface CountJob extends TableJob {
  top: number;
  /** That of the rows' hashes. */
  hashKey: Uint8Array;
}

const countsShape = (job: InputJob & CountJob, separator: string): TableShape => {
  const shape = shapeOf(job, tableFormatOf(job));
  return { ...shape, labels: ['count', ...shape.labels], separator: shape.to === 'csv' ? separator : undefined };
};

function summaryOf(counts: RowCounts, job: InputJob & CountJob, kernel: Kernel): Summary {
  function* inShape(share: Iterable<Uint8Array>, shape: TableShape): Generator<Uint8Array, undefined> {
    for (const rows of share) {
      const { bytes, formulas } = tableOf(rows, shape, kernel, ItemKind.COUNT);
      counts.addFormulas(formulas);
      yield bytes;
    }
  }
  return {
    header: (separator) => (tableFormatOf(job) === 'csv' ? headerOf(countsShape(job, separator), kernel) : NO_DATA),
    rounds: () => counts.rounds(job.top),
    nextShare(separator) {
      const [share, shape] = [counts.nextShare(job.top), countsShape(job, separator)];
      return share && (shape.to !== 'tsv' || shape.guardsFormulas) ? inShape(share, shape) : share;
    },
    warn(warn) {
      const formulas = counts.addFormulas(0);
      if (formulas > 0) warn(new UrlmillError('formula', formulaReason(job) + suchCount(formulas, 'cell')));
    },
  };
}

export const COUNT = /* @__PURE__ */ urlCommand<'count', CountJob>({
  name: 'count',
  usualField,
  takesOneField: true,
  output: 'rows',
  options: [TABLE_OPTIONS, 'top', ITEM_OPTIONS],
  read: (reader, plugins, _shape, input) => ({
    ...readTableJob(reader, plugins, input),
    top: reader.count('top', Number.MAX_SAFE_INTEGER) ?? Infinity,
    hashKey: randomKey(),
  }),
  pipeline(job, kernel, plugins) {
    const csv = tableFormatOf(job) === 'csv' ? {} : undefined;
    return tablePipeline(job, kernel, plugins, shapeOf(job, 'tsv', ''), csv, job.records.format !== 'text');
  },
  collector(job, kernel, host = ownTally(kernel.module)) {
    const counts = new RowCounts(host);
    return {
      take(frames) {
        counts.add(frames);
        return [];
      },
      summary: summaryOf(counts, job, kernel),
    };
  },
  workload: rowsWorkload,
  needsRecords: true,
});
