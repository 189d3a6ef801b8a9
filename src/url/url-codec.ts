// Puts together the codec of a job on URLs.

import type { Codec } from '../codec/codec.js';
import type { Plugins } from '../codec/plugins.js';
import type { Kernel } from '../kernel/kernel.js';
import { createRecordCodec, formatOf } from '../records/record-codec.js';
import type { Task } from '../records/task.js';
import { checkTask } from './check-task.js';
import { getTask } from './get-task.js';
import { normalizeTask } from './normalize-task.js';
import { parseTask } from './parse-task.js';
import { queryTask } from './query-task.js';
import { guardTables } from './table-guard.js';
import type { UrlJob } from './url-job.js';

function taskFor(job: UrlJob, kernel: Kernel, plugins: Plugins): Task {
  switch (job.kind) {
    case 'normalize':
      return normalizeTask(job, kernel);
    case 'query':
      return queryTask(job, plugins);
    case 'parse':
      return parseTask(job, kernel, plugins);
    case 'get':
      return getTask(job, kernel, plugins);
    case 'check':
      return checkTask(kernel, plugins);
  }
}

export function createUrlCodec(job: UrlJob, kernel: Kernel, plugins: Plugins): Codec {
  const task = taskFor(job, kernel, plugins);
  const codec = createRecordCodec(job, formatOf(job, kernel), task, kernel, plugins);
  if (job.kind === 'check') return { ...codec, listsFindings: true };
  const mightDamage = task.style === 'edits' && job.mindsColumns && job.records.format === undefined;
  return mightDamage ? guardTables(codec, job, kernel) : codec;
}
