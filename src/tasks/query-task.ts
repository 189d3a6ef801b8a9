// `query`: edits each URL's query.

import { LOST_TAIL } from '../../assembly/contract.js';
import type { ShortWay } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { optionName } from '../job/option-reader.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Note, Task } from '../records/task.js';
import { codersFor } from '../url/components.js';
import { EDIT_OPTIONS, QueryEditor, type QueryEdits, readEdits } from '../url/edit.js';
import { STEP_UNITS } from '../value/short-strings.js';
import { readingOf, shapeNotes } from './shapes.js';
import { type UrlJob, urlKind } from './url-job.js';

interface Querying {
  edits: QueryEdits;
  form: boolean;
}

function queryTask(job: UrlJob & Querying, _kernel: Kernel, plugins: Plugins): Task {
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
    prepare: (cells) => editor.prepare(cells),
    begin:
      ({ cells }) =>
      () =>
        editor.editCells(cells),
  };
}

/** A string with none of these is one line, and has no other shape than a URL's. */
const ODD = /[\0- "<\p{Surrogate}]/u;

function shortEditor({ edits, form }: Querying, plugins: Plugins): ShortWay | undefined {
  const editor = new QueryEditor(edits, codersFor(plugins));
  return form
    ? undefined
    : (url) => (url === '' || url.length > STEP_UNITS || ODD.test(url) ? undefined : editor.edit(url));
}

export const QUERYING = /* @__PURE__ */ urlKind({
  name: 'query',
  options: [...EDIT_OPTIONS, 'form'],
  read: (reader): Querying => ({ edits: readEdits(reader), form: reader.boolean('form') ?? false }),
  task: queryTask,
  pace: () => 'cells',
  aLineFor: 'every value',
  short: shortEditor,
});
