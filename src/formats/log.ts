// The format `log`.

import { GUARD_BRACKET, GUARD_SPACE, LACKS_COLUMN, LOG, PASSED_OVER, REQUEST } from '../../assembly/contract.js';
import type { Layout } from '../coding/codec.js';
import { controls } from '../coding/sets.js';
import { fromLatin1, fromUtf8 } from '../kernel/bytes.js';
import type { Field, InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { type Format, lineEndOf, openAtLine, storeColumns } from './format.js';
import { columnNamed } from './header.js';

export const FIELDS_COMMENT = '#Fields:';

/** `names` are those of the latest `#Fields:` line. */
function layoutFor(fields: Field[], names: string[]): Layout {
  const columns = fields.map((field) => {
    if (typeof field === 'number') return field;
    return field.toLowerCase() === 'request' ? REQUEST : columnNamed(field, names);
  });
  return { separator: '', columns, queries: columns.filter((column) => /-query$/i.test(names[column - 1] ?? '')) };
}

export function layoutAfterComment(fields: Field[], comment: Uint8Array, layout: Layout): Layout {
  if (fromLatin1(comment.subarray(0, FIELDS_COMMENT.length)) !== FIELDS_COMMENT) return layout;
  const names = fromUtf8(comment.subarray(FIELDS_COMMENT.length))
    .trim()
    .split(/[ \t]+/);
  return { ...layout, ...layoutFor(fields, names) };
}

export function logFormat(job: InputJob): Format {
  const { fields } = job.records;
  return {
    id: LOG,
    recordName: 'the line',
    guarded: (guard) => `${controls()}"\\${guard & GUARD_SPACE ? ' ' : ''}${guard & GUARD_BRACKET ? ']' : ''}`,
    // They would open a field that goes on over spaces, or a comment.
    leads: '[#',
    open: (head) => openAtLine(head, job, layoutFor(fields, [])),
    recordEnd: lineEndOf(job),
    storeFields: storeColumns,
    readingFor: ({ columns }) => (columns.includes(0) ? LACKS_COLUMN : 0),
    warnings: [
      {
        flag: PASSED_OVER,
        code: 'field-not-found',
        unit: 'line',
        reason: () =>
          `the line lacks a chosen field, yet has a ? or % that may be a URL's; ${optionName(job.spelling, 'format')} text finds URLs anywhere`,
      },
    ],
    afterComment: (comment, layout) => layoutAfterComment(fields, comment, layout),
    adviceOnMissing: () =>
      `${optionName(job.spelling, 'field')} takes numbers, request for a "METHOD target PROTOCOL", and the names of a ${FIELDS_COMMENT} line`,
  };
}
