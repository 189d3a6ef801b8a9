// `query`: edits each URL's query.

import { LOST_TAIL, MAKES_AMPERSANDS } from '../../assembly/contract.js';
import type { ShortWay } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { optionName } from '../job/option-reader.js';
import { without } from '../job/sets.js';
import type { Kernel } from '../kernel/kernel.js';
import { type Format, GUARDS } from '../records/format.js';
import type { Note, Task } from '../records/task.js';
import { codersFor } from '../url/components.js';
import { QueryEditor } from '../url/edit.js';
import { EDIT_OPTIONS, type QueryEdits, readEdits } from '../url/read-edits.js';
import { STEP_UNITS } from '../value/short-strings.js';
import { readingOf, shapeNotes } from './shapes.js';
import { readForm, type UrlJob, urlKind } from './url-job.js';

interface Querying {
  edits: QueryEdits;
  form: boolean;
}

function queryTask(job: UrlJob & Querying, _kernel: Kernel, plugins: Plugins, format: Format): Task {
  // What a wrapped URL has escaped, its own structure included, is decoded. Text has its own way to write an `&`.
  const guarded = GUARDS.map((guard) => without(format.guarded(guard), '&'));
  const editor = new QueryEditor(job.edits, codersFor(plugins), guarded);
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
    reading: readingOf(job, job.form) | (editor.makesPairs ? MAKES_AMPERSANDS : 0),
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
  options: [EDIT_OPTIONS, 'form'],
  read: (reader): Querying => ({ edits: readEdits(reader), form: readForm(reader) }),
  task: queryTask,
  pace: () => 'cells',
  aLineFor: 'every value',
  short: shortEditor,
});
