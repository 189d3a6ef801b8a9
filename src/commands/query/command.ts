// `query`: edits each URL's query.

import { Reading } from '../../../assembly/formats/contract.js';
import { codersFor } from '../../coding/coders.js';
import { without } from '../../coding/sets.js';
import { QueryEditor } from '../../edits/editor.js';
import { EDIT_OPTIONS } from '../../edits/options.js';
import { editWarnings } from '../../edits/warnings.js';
import type { Plugins } from '../../engine/codec.js';
import { type FastPaths, STEP_UNITS } from '../../engine/command.js';
import { type Format, GUARDS } from '../../formats/format.js';
import { formatOf } from '../../formats/record-codec.js';
import { readingOf, shapeWarnings } from '../../formats/shapes.js';
import { type Pipeline, SPLICE, type Step } from '../../formats/step.js';
import { guardedInText } from '../../formats/text.js';
import { IF_OPTIONS } from '../../items/condition-options.js';
import { gated } from '../../items/conditions.js';
import type { Kernel } from '../../kernel/kernel.js';
import { hasRecords, type InputJob } from '../../options/input.js';
import { shortTextPaths } from '../short-text.js';
import { type StepCommand, urlCommand } from '../url-command.js';
import { type QueryJob, readQueryJob } from './options.js';

function editorFor({ edits }: QueryJob, plugins: Plugins, format: Format): QueryEditor {
  // What a wrapped URL has escaped, its own structure included, is decoded. Text has its own way to write an `&`.
  const guarded = [...GUARDS.map((guard) => format.guarded(guard)), ...GUARDS.map(guardedInText)];
  return new QueryEditor(
    edits,
    codersFor(plugins),
    guarded.map((chars) => without(chars, '&')),
  );
}

function queryPipeline(job: InputJob & QueryJob, kernel: Kernel, plugins: Plugins, format: Format): Pipeline {
  const editor = editorFor(job, plugins, format);
  const step: Step = {
    growth: 1,
    reading: readingOf(job, job.form) | (editor.makesPairs ? Reading.MAKES_AMPERSANDS : 0),
    warnings: [...shapeWarnings(job), ...editWarnings(job)],
    prepare: (cells) => editor.prepare(cells),
    begin:
      ({ cells }) =>
      () =>
        editor.editCells(cells),
  };
  const plainLines: Pipeline['plainLines'] = job.gate ? undefined : ({ cells }) => editor.plainLines(cells);
  return { steps: [gated(step, job, kernel, plugins)], sink: SPLICE, plainLines };
}

/** A string with none of these is one line, and is not blank. */
const ODD = /[\0- "<]/;

function shortEditors(job: InputJob & QueryJob, kernel: Kernel, plugins: Plugins): FastPaths {
  const { form, records } = job;
  if (job.gate || form || (hasRecords(job) && (records.format !== 'text' || records.header))) return {};
  const format = formatOf(job, kernel);
  const editor = editorFor(job, plugins, format);
  if (records.format === 'text')
    return shortTextPaths(editor, format, editor.makesPairs ? Reading.MAKES_AMPERSANDS : 0, kernel, job);
  const reading = readingOf(job);
  return {
    short: (url) => (url === '' || url.length > STEP_UNITS || ODD.test(url) ? undefined : editor.edit(url, reading)),
  };
}

export const QUERY_COMMAND: StepCommand<InputJob & QueryJob> = /* @__PURE__ */ urlCommand({
  name: 'query',
  options: [EDIT_OPTIONS, IF_OPTIONS, 'form'],
  read: readQueryJob,
  pipeline: queryPipeline,
  workload: () => 'cells',
  aLineFor: () => 'every value',
  shortPaths: shortEditors,
});
