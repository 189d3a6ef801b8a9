// `query`: edits each URL's query.

import { BLANK } from '../../assembly/contract.js';
import type { Plugins } from '../codec/plugins.js';
import type { Task } from '../records/task.js';
import { reportTabbed, tabbedFlag } from './cell-text.js';
import { codersFor } from './components.js';
import { QueryEditor } from './edit.js';
import type { QueryJob } from './url-job.js';

export function queryTask(job: QueryJob, plugins: Plugins): Task {
  const editor = new QueryEditor(job.edits, codersFor(plugins));
  return {
    style: 'edits',
    growth: 1,
    begin(work) {
      const edit = editor.prepare(work.cells, work.piece.length, BLANK | tabbedFlag(job));
      return () => {
        edit();
        reportTabbed(work, job);
      };
    },
  };
}
