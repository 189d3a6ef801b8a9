// The format `lines`: a line split at one byte, or taken whole.

import { Byte, TEXT_ENDS } from '../../assembly/contract.js';
import { LINES } from '../../assembly/formats/contract.js';
import type { Context } from '../engine/codec.js';
import { quote } from '../errors/quote.js';
import { END_CHARACTERS, isLineEnd } from '../kernel/boundaries.js';
import { nodeBufferOver } from '../kernel/bytes.js';
import type { InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { USUAL_SEPARATORS } from './csv-separator.js';
import { type Format, lineEndOf, numberedLayout, openAtLine, type Opening, storeColumns } from './format.js';
import { hasNames, HEADER_WITHIN, openByNames } from './header.js';
import { readRows } from './table.js';

export function linesFormat(job: InputJob): Format {
  const { records, ends, spelling } = job;
  const separator = records.fields.length > 0 ? (records.separator ?? '\t') : '';
  const byte = separator.charCodeAt(0);
  const asCsv = `${optionName(spelling, 'format')} csv`;
  const advice = `the separator is ${quote(separator)}: set ${optionName(spelling, 'separator')}, or ${asCsv}`;

  function cellEnd(bytes: Uint8Array, start: number): number {
    let end = start;
    while (end < bytes.length && bytes[end] !== byte && !isLineEnd(bytes[end], ends)) end++;
    return end;
  }

  function withWidth(bytes: Uint8Array, opening: Opening | undefined): Opening | undefined {
    if (!opening?.length) return opening;
    const width = bytes.subarray(0, opening.length).filter((other) => other === byte).length + 1;
    return { ...opening, layout: { ...opening.layout, width } };
  }

  function reportQuotes(piece: Uint8Array, context: Context): void {
    if (!context.wants('quoted-field')) return;
    const searched = nodeBufferOver(piece) ?? piece;
    for (let at = searched.indexOf(Byte.QUOTE); at >= 0; at = searched.indexOf(Byte.QUOTE, at + 1)) {
      if (at > 0 && piece[at - 1] !== byte && !isLineEnd(piece[at - 1], ends)) continue;
      return context.report('quoted-field', at, `a field starts with a quote, which means nothing here; use ${asCsv}`);
    }
  }

  return {
    id: LINES,
    recordName: 'the line',
    guarded: () => END_CHARACTERS[TEXT_ENDS] + separator,
    leads: '',
    open(head) {
      if (!hasNames(records))
        return withWidth(head.bytes, openAtLine(head, job, numberedLayout(records.fields, separator)));
      const rows = readRows(head, 0, HEADER_WITHIN, separator, (start) => cellEnd(head.bytes, start));
      return openByNames([rows], job, head.context, (cell) => cell, advice);
    },
    recordEnd: lineEndOf(job),
    storeFields: storeColumns,
    warnings: [],
    ...(USUAL_SEPARATORS.includes(separator) && { inspect: reportQuotes }),
    adviceOnMissing: () => advice,
  };
}
