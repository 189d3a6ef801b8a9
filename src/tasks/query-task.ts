// `query`: edits each URL's query.

import { DOUBTFUL_END, MAKES_AMPERSANDS, UNMASKED_PAIR } from '../../assembly/contract.js';
import type { ShortWay } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { UrlmillError } from '../errors/errors.js';
import { optionNames, type OptionReader } from '../job/option-reader.js';
import { without } from '../job/sets.js';
import type { Kernel } from '../kernel/kernel.js';
import { type Format, GUARDS } from '../records/format.js';
import type { Task } from '../records/task.js';
import { codersFor } from '../url/components.js';
import { QueryEditor } from '../url/edit.js';
import { EDIT_OPTIONS, type QueryEdits, readEdits } from '../url/read-edits.js';
import { STEP_UNITS } from '../value/short-strings.js';
import { editNotes } from './query-notes.js';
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
  return {
    style: 'edits',
    growth: 1,
    reading: readingOf(job, job.form) | (editor.makesPairs ? MAKES_AMPERSANDS : 0),
    notes: [...shapeNotes(job), ...editNotes(job)],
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

function shortEditor({ edits, form, strict }: UrlJob & Querying, plugins: Plugins): ShortWay | undefined {
  const editor = new QueryEditor(edits, codersFor(plugins));
  return form
    ? undefined
    : (url) =>
        url === '' || url.length > STEP_UNITS || ODD.test(url)
          ? undefined
          : editor.edit(url, strict ? DOUBTFUL_END | UNMASKED_PAIR : 0);
}

function readQuerying(reader: OptionReader<string>): Querying {
  const edits = readEdits(reader);
  const anywhere = reader.boolean('anywhere') ?? false;
  if (anywhere && (edits.mask.length === 0 || reader.get('format') !== 'text')) {
    const [own, mask, format] = optionNames(reader.spelling, 'anywhere', 'mask', 'format');
    throw new UrlmillError('invalid-option', `${own} needs ${mask} and ${format} text`);
  }
  return { edits: { ...edits, anywhere }, form: readForm(reader) };
}

export const QUERYING = /* @__PURE__ */ urlKind({
  name: 'query',
  options: [EDIT_OPTIONS, 'anywhere', 'form'],
  read: readQuerying,
  task: queryTask,
  pace: () => 'cells',
  aLineFor: 'every value',
  short: shortEditor,
});
