// The format `log`.

import { Byte, CellFlag } from '../../assembly/contract.js';
import { LOG, Reading, REFERRER, REQUEST, STATUS } from '../../assembly/formats/contract.js';
import { controls } from '../coding/sets.js';
import type { EarlierText, Layout } from '../engine/codec.js';
import { isLineEnd, lineEnd } from '../kernel/boundaries.js';
import { fromLatin1, fromUtf8 } from '../kernel/bytes.js';
import { decodedName, type InputJob, type Records, URL_FIELD } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { type Format, lineEndOf, openAtLine, storeColumns } from './format.js';
import { columnNamed } from './header.js';

const FIELDS_COMMENT = '#Fields:';
const LONGEST_COMMENT = 1024 * 1024;

/** `names` are those of the latest `#Fields:` line. */
function layoutFor(records: Records, names: string[]): Layout {
  const columns = records.fields.map((field) => {
    if (typeof field === 'number') return field === URL_FIELD ? REQUEST : field;
    if (field.toLowerCase() === 'request') return REQUEST;
    if (field.toLowerCase() === 'status') return columnNamed(field, names) || columnNamed('sc-status', names) || STATUS;
    const isReferrer = /^referr?er$/i.test(field);
    return (
      columnNamed(field, names) ||
      columnNamed(decodedName(field, records), names) ||
      (isReferrer ? columnNamed('cs(Referer)', names) || REFERRER : 0)
    );
  });
  const request = [columnNamed('cs-uri-stem', names), columnNamed('cs-uri-query', names)] as const;
  const queries = columns.filter((column) => /-query$/i.test(names[column - 1] ?? ''));
  return { separator: '', columns, queries, request: names.length > 0 ? request : undefined };
}

function isFieldsLine(line: Uint8Array): boolean {
  return fromLatin1(line.subarray(0, FIELDS_COMMENT.length)) === FIELDS_COMMENT;
}

function layoutAfterComment(records: Records, comment: Uint8Array, layout: Layout): Layout {
  if (!isFieldsLine(comment)) return layout;
  const names = fromUtf8(comment.subarray(FIELDS_COMMENT.length))
    .trim()
    .split(/[ \t]+/);
  return { ...layout, ...layoutFor(records, names) };
}

/** The last `#Fields:` line before a record. To be sure of it, this may have to read all that lies before. */
async function fieldsLine(offset: number, text: EarlierText): Promise<Uint8Array | undefined> {
  for await (const [from, bytes] of text.backwards(offset, FIELDS_COMMENT.length)) {
    for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(Byte.HASH, at - 1)) >= 0;) {
      if ((from + at > text.first && !isLineEnd(bytes[at - 1])) || !isFieldsLine(bytes.subarray(at))) continue;
      const line = text.read(from + at, Math.min(offset, from + at + LONGEST_COMMENT));
      return line.subarray(0, lineEnd(line, 0));
    }
  }
  return undefined;
}

export function logFormat(job: InputJob): Format {
  const { records } = job;
  return {
    id: LOG,
    recordName: 'the line',
    guarded: (guard) =>
      `${controls()}"\\${guard & CellFlag.GUARD_SPACE ? ' ' : ''}${guard & CellFlag.GUARD_BRACKET ? ']' : ''}`,
    // They would open a field that goes on over spaces, or a comment.
    leads: '[#',
    open: (head) => openAtLine(head, job, layoutFor(records, [])),
    recordEnd: lineEndOf(job),
    lookingBack: {
      async stateAt(offset, text, state) {
        const { layout } = state;
        // Such a line also says whether a numbered field is a query. A log that does not start with a comment has its requests in quotes.
        const isKnown =
          layout?.columns.every((column) => column === REQUEST) &&
          text.read(text.first, text.first + 1)[0] !== Byte.HASH;
        if (!layout || isKnown) return state;
        const line = await fieldsLine(offset, text);
        return line ? { ...state, layout: layoutAfterComment(records, line, layout) } : state;
      },
    },
    storeFields: storeColumns,
    readingFor: ({ columns }) => (columns.includes(0) ? Reading.LACKS_COLUMN : 0),
    warnings: [
      {
        flag: CellFlag.PASSED_OVER,
        code: 'field-not-found',
        unit: 'line',
        reason: () =>
          `the line lacks a chosen field, yet has a ? or % that may be a URL's; ${optionName(job.spelling, 'format')} text finds URLs anywhere`,
      },
    ],
    afterComment: (comment, layout) => layoutAfterComment(records, comment, layout),
    adviceOnMissing: () =>
      `${optionName(job.spelling, 'field')} takes numbers, request for a "METHOD target PROTOCOL", referrer, status, and the names of a ${FIELDS_COMMENT} line`,
  };
}
