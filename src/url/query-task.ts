// `query`: edits each URL's query.

import { LOST_TAIL } from '../../assembly/contract.js';
import type { Plugins } from '../codec/plugins.js';
import { optionName } from '../job/option-reader.js';
import type { Note, Task } from '../records/task.js';
import { codersFor } from './components.js';
import { QueryEditor } from './edit.js';
import { readingOf, shapeNotes } from './shapes.js';
import type { QueryJob } from './url-job.js';

export function queryTask(job: QueryJob, plugins: Plugins): Task {
  const editor = new QueryEditor(job.edits, codersFor(plugins));
  const textInPair: Note = {
    flag: LOST_TAIL,
    code: 'text-in-pair',
    unit: 'value',
    reason: () =>
      `the last pair had a space, " or < in it, so other text may have gone with it; ${optionName(job.spelling, 'format')} text ends a URL there`,
  };
  return {
    style: 'edits',
    growth: 1,
    reading: readingOf(job, job.form),
    notes: [...shapeNotes(job), textInPair],
    keepsSpelling: true,
    begin: ({ cells }) => editor.prepare(cells),
  };
}
