// What the jobs on URLs ask to be told of a value, and what they say of one that is no URL.
// The shapes themselves are decided in assembly/records/shape.ts.

import {
  AMID_TEXT,
  AS_FORM,
  FINDS_REQUESTS,
  FINDS_TABS,
  FINDS_TEXT,
  TABBED,
  URL_AS_FORM,
} from '../../assembly/contract.js';
import { optionName } from '../job/option-reader.js';
import { isLines } from '../job/read-records.js';
import { fromLatin1 } from '../kernel/bytes.js';
import type { Note, PieceWork } from '../records/task.js';
import { NOT_A_URL } from '../url/parse.js';
import type { UrlJob } from './url-job.js';

/** As a spreadsheet writes a cell: its closing quote ends it, or lies on a later line. */
const QUOTED_CELL = /^"(?:[^"]|"")*(?:"(?:[,;]|$)|$)/;
const JUDGED_BYTES = 4096;

export function readingOf({ records, mindsColumns }: UrlJob, form = false): number {
  const findsText = records.format !== 'lines';
  return FINDS_REQUESTS | (findsText ? FINDS_TEXT : 0) | (mindsColumns ? FINDS_TABS : 0) | (form ? AS_FORM : 0);
}

export function shapeNotes({ records, spelling }: UrlJob): Note[] {
  const [format, field, form] = ['format', 'field', 'form'].map((option) => optionName(spelling, option)) as [
    string,
    string,
    string,
  ];
  function whyNoUrl(cell: number, { cells }: PieceWork): string {
    const isQuoted = isLines(records) && QUOTED_CELL.test(fromLatin1(cells.value(cell).subarray(0, JUDGED_BYTES)));
    return isQuoted
      ? `a value in quotes is ${NOT_A_URL}, and is passed over; use ${format} csv and ${field}`
      : `text around a URL is passed over; ${format} text finds the URLs in it`;
  }
  return [
    {
      flag: TABBED,
      code: 'tab-in-line',
      unit: 'line',
      reason: () => `a line with a tab in it is ${NOT_A_URL}; choose its column with ${field}`,
    },
    { flag: AMID_TEXT, code: 'text-around-url', unit: records.fields.length > 0 ? 'value' : 'line', reason: whyNoUrl },
    {
      flag: URL_AS_FORM,
      code: 'url-as-form',
      unit: 'value',
      reason: () => `under ${form}, all up to the first = is a name, the ? included`,
    },
  ];
}
