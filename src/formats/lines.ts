// The format `lines`: a line split at one byte, or taken whole.

import { Byte, TEXT_ENDS } from '../../assembly/contract.js';
import { LINES } from '../../assembly/formats/contract.js';
import type { Context } from '../engine/codec.js';
import { quote } from '../errors/quote.js';
import { END_CHARACTERS, isLineEnd } from '../kernel/boundaries.js';
import { nodeBufferOver } from '../kernel/bytes.js';
import { hasCells, hasGivenFields, type InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { USUAL_SEPARATORS } from './csv-separator.js';
import { FORMULA_LEADS, formulaWarning } from './csv.js';
import { type Format, lineEndOf, numberedLayout, storeColumns } from './format.js';
import { openTable, type TableReader } from './header.js';
import { readRows } from './table.js';

export function linesFormat(job: InputJob): Format {
  const { records, ends, spelling } = job;
  const separator = hasCells(records) ? (records.separator ?? '\t') : '';
  const byte = separator.charCodeAt(0);
  const asCsv = `${optionName(spelling, 'format')} csv`;
  const advice = `the separator is ${quote(separator)}: set ${optionName(spelling, 'separator')}, or ${asCsv}`;

  function cellEnd(bytes: Uint8Array, start: number): number {
    let end = start;
    while (end < bytes.length && bytes[end] !== byte && !isLineEnd(bytes[end], ends)) end++;
    return end;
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
    leads: records.isSheet ? FORMULA_LEADS : '',
    keptLead: formulaWarning(job),
    open(head) {
      if (!hasCells(records) && !records.header) return { layout: numberedLayout([]), length: 0 };
      const read: TableReader['read'] = (from, most) => [
        readRows(head, from, most, separator, (start) => cellEnd(head.bytes, start)),
      ];
      return openTable(head, job, { from: 0, separators: [separator], read, unquote: (cell) => cell, advice });
    },
    recordEnd: lineEndOf(job),
    storeFields: storeColumns,
    warnings: [],
    ...(USUAL_SEPARATORS.includes(separator) && hasGivenFields(records) && { inspect: reportQuotes }),
    adviceOnMissing: () => advice,
  };
}
