// `query`: edits each URL's query.

import { NO_ENDS, TEXT_ENDS } from '../../../assembly/contract.js';
import { CellFault, CellFlag, Reading } from '../../../assembly/formats/contract.js';
import { codersFor } from '../../coding/coders.js';
import { without } from '../../coding/sets.js';
import { QueryEditor } from '../../edits/editor.js';
import { EDIT_OPTIONS } from '../../edits/options.js';
import { storeSecretRules } from '../../edits/secrets/rules.js';
import type { Plugins } from '../../engine/codec.js';
import { type FastPaths, STEP_UNITS } from '../../engine/command.js';
import { type Format, GUARDS } from '../../formats/format.js';
import { isInTable, readingOf, shapeWarnings } from '../../formats/shapes.js';
import { type CellWarning, type PieceWork, type Pipeline, SPLICE, type Step, type UrlJob } from '../../formats/step.js';
import { textFormat } from '../../formats/text.js';
import { IF_OPTIONS } from '../../items/condition-options.js';
import { gateSteps } from '../../items/conditions.js';
import type { Kernel } from '../../kernel/kernel.js';
import { hasRecords } from '../../options/input.js';
import { optionNames } from '../../options/reader.js';
import { type StepCommand, urlCommand } from '../url-command.js';
import { type QueryJob, readQueryJob } from './options.js';
import { shortTextEditor } from './short-text.js';
import { isTextAroundUrl, textCellEditor, type TextWays } from './text-cells.js';

function asText(job: UrlJob & QueryJob): UrlJob & QueryJob {
  return { ...job, records: { format: 'text', fields: [], separator: undefined, header: false }, ends: TEXT_ENDS };
}

function editorFor({ edits }: QueryJob, plugins: Plugins, format: Format): QueryEditor {
  // What a wrapped URL has escaped, its own structure included, is decoded. Text has its own way to write an `&`.
  const guarded = GUARDS.map((guard) => without(format.guarded(guard), '&'));
  return new QueryEditor(edits, codersFor(plugins), guarded, storeSecretRules);
}

export function queryPipeline(job: UrlJob & QueryJob, kernel: Kernel, plugins: Plugins, format: Format): Pipeline {
  const editor = editorFor(job, plugins, format);
  const entersText = job.entersText && job.records.format !== 'text';
  let inText: TextWays | undefined;
  const waysForText = (): TextWays =>
    (inText ??= {
      codec: QUERY_COMMAND.codec(asText(job), kernel, plugins),
      short: shortEditors({ ...asText(job), strict: true }, kernel, plugins).shortBytes,
    });
  const step: Step = {
    growth: 1,
    reading:
      readingOf(job, job.form) |
      (editor.makesPairs ? Reading.MAKES_AMPERSANDS : 0) |
      (job.masks ? Reading.MINDS_SECRETS : 0),
    warnings: [
      ...shapeWarnings(job).filter(({ flag }) => !entersText || flag !== CellFlag.AMID_TEXT),
      ...editWarnings(job),
    ],
    prepare: (cells) => editor.prepare(cells),
    begin(work) {
      const editText = entersText ? textCellEditor(waysForText, work) : undefined;
      return () => {
        editor.editCells(work.cells);
        editText?.();
      };
    },
  };
  if (job.gate) return { steps: [...gateSteps(job, kernel, plugins), step], sink: SPLICE };
  return { steps: [step], sink: SPLICE, plainLines: ({ cells }) => editor.plainLines(cells) };
}

/** A string with none of these is one line, and has no other shape than a URL's. */
const ODD = /[\0- "<\p{Surrogate}]/u;

export function shortEditors(job: UrlJob & QueryJob, kernel: Kernel, plugins: Plugins): FastPaths {
  const { edits, form, strict, records } = job;
  if (job.gate) return {};
  if (records.format === 'text' && !records.header && !job.output) {
    const { string, bytes } = shortTextEditor(editorFor(job, plugins, textFormat(job, kernel)), kernel, strict);
    return { short: string, shortBytes: bytes };
  }
  if (form || hasRecords(job) || job.output) return {};
  const editor = new QueryEditor(edits, codersFor(plugins));
  const unless = strict ? CellFault.DOUBTFUL_END | CellFault.UNMASKED_PAIR | CellFault.HOST_CHANGED : 0;
  const inText = job.entersText && job.ends === NO_ENDS ? shortEditors(asText(job), kernel, plugins).short : undefined;
  return {
    short(url) {
      if (url === '' || url.length > STEP_UNITS) return undefined;
      if (!ODD.test(url)) return editor.edit(url, unless);
      return inText && isTextAroundUrl(url, readingOf(job), kernel) ? inText(url) : undefined;
    },
  };
}

export const QUERY_COMMAND: StepCommand<UrlJob & QueryJob> = /* @__PURE__ */ urlCommand({
  name: 'query',
  options: [EDIT_OPTIONS, IF_OPTIONS, 'anywhere', 'form'],
  read: readQueryJob,
  pipeline: queryPipeline,
  workload: () => 'cells',
  aLineFor: () => 'every value',
  shortPaths: shortEditors,
});

export function editWarnings(job: UrlJob): CellWarning[] {
  const { records, spelling } = job;
  const [format, field, form, anywhere] = optionNames(spelling, 'format', 'field', 'form', 'anywhere');
  const inText = records.format === 'text';
  const asTable = `if the input is a table, use ${format} csv and ${field}`;

  function whyDoubtful(cell: number, { cells }: PieceWork): string {
    const advice = !inText || /[,;|]/.test(cells.text(cell)) ? `; ${asTable}` : '';
    return `it is not clear where the last value ends, so other text may have gone with it${advice}`;
  }

  function whyLostTail(cell: number, work: PieceWork): string {
    const advice = isInTable(job, cell, work) ? '' : `; ${format} text ends a URL there`;
    return `the last pair had a space, a line end, " or < in it, so other text may have gone with it${advice}`;
  }

  function whyUnmasked(cell: number, work: PieceWork): string {
    const reason = 'a name=value that matches is no pair of a URL, and is not masked';
    if (inText) return `${reason}; ${anywhere} masks it`;
    if (job.command === 'mask') return `${reason}; ${format} text masks it`;
    const advice = isInTable(job, cell, work) ? '' : `, or ${format} text with ${anywhere}`;
    return `${reason}; use ${form} if the value is a query without its ?${advice}`;
  }

  const warnings: CellWarning[] = [
    { fault: CellFault.LOST_TAIL, code: 'text-in-pair', unit: 'value', reason: whyLostTail },
    { fault: CellFault.UNMASKED_PAIR, code: 'pair-outside-url', unit: 'value', reason: whyUnmasked },
    {
      fault: CellFault.VALUE_CUT,
      code: 'value-cut',
      unit: 'value',
      reason: () => 'the value was masked only up to a &, comma, ; or |, and what follows that may be a part of it',
    },
    {
      fault: CellFault.HOST_CHANGED,
      code: 'host-changed',
      unit: 'value',
      reason: () => 'without what stood before its @, the URL leads a browser to another host',
    },
  ];
  // A field has a known end.
  return records.fields.length > 0
    ? warnings
    : [...warnings, { fault: CellFault.DOUBTFUL_END, code: 'doubtful-end', unit: 'value', reason: whyDoubtful }];
}
