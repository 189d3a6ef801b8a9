// The format `text`: URLs wherever they stand. The finder is assembly/records/text.ts.

import { IS_XML, MAKES_AMPERSANDS, TEXT, TEXT_ENDS } from '../../assembly/contract.js';
import type { InputJob } from '../job/job.js';
import { controls } from '../job/sets.js';
import { wholeCharacters } from '../kernel/boundaries.js';
import { fromLatin1, toLatin1 } from '../kernel/bytes.js';
import { withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { type Format, type Head, numberedLayout, openAtLine } from './format.js';

const LONGEST_URL = 64 * 1024 * 1024;
/** Whether an input is XML is judged by this much, so that the verdict does not depend on how it arrives. */
const JUDGED_BYTES = 64 * 1024;

/** Whether it has an XML declaration, or is one element other than HTML's. Nothing if that cannot be told yet. */
function isXml({ bytes, ended }: Head): boolean | undefined {
  const text = fromLatin1(bytes.subarray(0, JUDGED_BYTES));
  const isCut = bytes.length >= JUDGED_BYTES;
  const start = text.trimStart();
  if (start.startsWith('<?xml')) return true;
  if (/^(?:[^<]|<[^a-z_?])/i.test(start)) return false;
  if (!ended && !isCut) return undefined;
  const root = /^<([a-z_][\w:-]*)[\s>]/i.exec(start)?.[1];
  if (root === undefined || root.toLowerCase() === 'html') return false;
  let depth = 0;
  for (const { 0: tag, index } of start.matchAll(new RegExp(`</?${root}(?:\\s[^<>]*)?>`, 'g'))) {
    depth += tag.startsWith('</') ? -1 : Number(!tag.endsWith('/>'));
    if (depth === 0) return start.slice(index + tag.length).trim() === '';
  }
  return isCut;
}

export function textFormat(job: InputJob, kernel: Kernel): Format {
  return {
    id: TEXT,
    recordName: 'the URL',
    guarded: () => `${controls()} "<>\`\\&'()[]{}`,
    leads: '',
    open(head) {
      const isXmlText = head.reading & MAKES_AMPERSANDS ? isXml(head) : false;
      return isXmlText === undefined ? undefined : openAtLine(head, job, { ...numberedLayout([]), isXml: isXmlText });
    },
    recordEnd: (text) => kernel.scan('textBreak', text),
    withinRecord: {
      longest: LONGEST_URL,
      settled: (text, state) =>
        withCells(kernel.module, (cells) => {
          cells.load(text, toLatin1(state.before ?? ''));
          cells.search({
            format: TEXT,
            fields: 0,
            cellsARecord: 1,
            separator: '',
            ends: TEXT_ENDS,
            reading: 0,
          });
          return wholeCharacters(text.subarray(0, cells.settledText())).length;
        }),
      context: (cells) => fromLatin1(cells.textContext()),
    },
    storeFields: () => 0,
    readingFor: (layout) => (layout.isXml ? IS_XML : 0),
    notes: [],
    adviceOnMissing: () => '',
  };
}
