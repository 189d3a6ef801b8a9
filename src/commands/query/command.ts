// `query`: edits each URL's query.

import {
  AMID_TEXT,
  DOUBTFUL_END,
  LOST_TAIL,
  MAKES_AMPERSANDS,
  NO_ENDS,
  TEXT_ENDS,
  UNMASKED_PAIR,
} from '../../../assembly/contract.js';
import { without } from '../../coding/sets.js';
import type { Plugins } from '../../engine/codec.js';
import { type FastPaths, type FileCommand, STEP_UNITS } from '../../engine/command.js';
import { type Format, GUARDS } from '../../formats/format.js';
import type { CellWarning, PieceWork, Task } from '../../formats/task.js';
import { textFormat } from '../../formats/text.js';
import type { Kernel } from '../../kernel/kernel.js';
import { hasRecords } from '../../options/input.js';
import { optionNames } from '../../options/reader.js';
import { codersFor } from '../encode-decode/coders.js';
import { isInTable, readingOf, shapeWarnings } from '../shapes.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { QueryEditor } from './editor.js';
import { EDIT_OPTIONS, type Querying, readQuerying } from './options.js';
import { shortTextEditor } from './short-text.js';
import { isTextAroundUrl, textCellEditor, type TextWays } from './text-cells.js';

function asText(job: UrlJob & Querying): UrlJob & Querying {
  return { ...job, records: { format: 'text', fields: [], separator: undefined, header: false }, ends: TEXT_ENDS };
}

function editorFor({ edits }: Querying, plugins: Plugins, format: Format): QueryEditor {
  // What a wrapped URL has escaped, its own structure included, is decoded. Text has its own way to write an `&`.
  const guarded = GUARDS.map((guard) => without(format.guarded(guard), '&'));
  return new QueryEditor(edits, codersFor(plugins), guarded);
}

export function queryTask(job: UrlJob & Querying, kernel: Kernel, plugins: Plugins, format: Format): Task {
  const editor = editorFor(job, plugins, format);
  const entersText = job.entersText && job.records.format !== 'text';
  let inText: TextWays | undefined;
  const waysForText = (): TextWays =>
    (inText ??= {
      codec: QUERY_COMMAND.codec(asText(job), kernel, plugins),
      short: shortEditors({ ...asText(job), strict: true }, kernel, plugins).shortBytes,
    });
  return {
    growth: 1,
    reading: readingOf(job, job.form) | (editor.makesPairs ? MAKES_AMPERSANDS : 0),
    warnings: [...shapeWarnings(job).filter(({ flag }) => !entersText || flag !== AMID_TEXT), ...editWarnings(job)],
    keepsSpelling: true,
    prepare: (cells) => editor.prepare(cells),
    plainLines: ({ cells }) => editor.plainLines(cells),
    begin(work) {
      const editText = entersText ? textCellEditor(waysForText, work) : undefined;
      return () => {
        editor.editCells(work.cells);
        editText?.();
      };
    },
  };
}

/** A string with none of these is one line, and has no other shape than a URL's. */
const ODD = /[\0- "<\p{Surrogate}]/u;

export function shortEditors(job: UrlJob & Querying, kernel: Kernel, plugins: Plugins): FastPaths {
  const { edits, form, strict, records } = job;
  if (records.format === 'text' && !records.header && !job.output) {
    const { string, bytes } = shortTextEditor(editorFor(job, plugins, textFormat(job, kernel)), kernel, strict);
    return { short: string, shortBytes: bytes };
  }
  if (form || hasRecords(job) || job.output) return {};
  const editor = new QueryEditor(edits, codersFor(plugins));
  const unless = strict ? DOUBTFUL_END | UNMASKED_PAIR : 0;
  const inText = job.entersText && job.ends === NO_ENDS ? shortEditors(asText(job), kernel, plugins).short : undefined;
  return {
    short(url) {
      if (url === '' || url.length > STEP_UNITS) return undefined;
      if (!ODD.test(url)) return editor.edit(url, unless);
      return inText && isTextAroundUrl(url, readingOf(job), kernel) ? inText(url) : undefined;
    },
  };
}

export const QUERY_COMMAND: FileCommand<UrlJob & Querying> = /* @__PURE__ */ urlCommand({
  name: 'query',
  options: [EDIT_OPTIONS, 'anywhere', 'form'],
  read: readQuerying,
  task: queryTask,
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
    { flag: LOST_TAIL, code: 'text-in-pair', unit: 'value', reason: whyLostTail },
    { flag: UNMASKED_PAIR, code: 'pair-outside-url', unit: 'value', reason: whyUnmasked },
  ];
  // A field has a known end.
  return records.fields.length > 0
    ? warnings
    : [...warnings, { flag: DOUBTFUL_END, code: 'doubtful-end', unit: 'value', reason: whyDoubtful }];
}
