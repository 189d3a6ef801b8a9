// Keeps a job that rewrites whole lines from a table or a log, whose other columns it would take for the URL's end.

import { Byte, TEXT_ENDS } from '../../assembly/contract.js';
import { CellFlag, LOG, REQUEST } from '../../assembly/formats/contract.js';
import type { Codec } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { storeColumns } from '../formats/format.js';
import { isLineEnd, lineEnd } from '../kernel/boundaries.js';
import { fromUtf8 } from '../kernel/bytes.js';
import { withCells } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { isTableName, kindOfFile } from '../options/file-names.js';
import type { InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';

/** A first line is judged by this much, so that the verdict does not depend on how the input arrives. */
const JUDGED_BYTES = 1024 * 1024;

function isJsonObject(line: string, isCut: boolean): boolean {
  if (isCut) return /^\s*\{\s*"/.test(line);
  if (!/^\s*\{/.test(line)) return false;
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

function hasRequest(line: Uint8Array, kernel: Kernel): boolean {
  if (!line.includes(Byte.QUOTE)) return false;
  return withCells(kernel.module, (cells) => {
    // Between spaces even if the line has tabs.
    cells.search.load(line.map((byte) => (byte === Byte.TAB ? Byte.SPACE : byte)));
    const fields = storeColumns(cells, { separator: '', columns: [REQUEST], queries: [] });
    cells.search.start({ format: LOG, fields, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading: 0 });
    cells.find(0);
    return cells.next(CellFlag.PRESENT) < cells.count;
  });
}

/** What the input plainly is, and the format for it, by its name and its first line. */
function plainFormat(
  source: string,
  line: Uint8Array,
  isCut: boolean,
  kernel: Kernel,
): [what: string, format: string] | undefined {
  const text = fromUtf8(line);
  if (isJsonObject(text, isCut)) return ['JSON Lines', 'jsonl'];
  if (hasRequest(line, kernel)) return ['a log', 'log'];
  const kind = kindOfFile(source);
  // Even one column is lost on a job that takes its closing quote for data.
  const hasColumns = kind === 'csv' ? /^"|[,;\t]/.test(text) : text.includes('\t');
  return isTableName(source) && hasColumns ? ['a table', 'csv'] : undefined;
}

/** The index of the first line that is not empty, and of its end. */
function firstLine(head: Uint8Array): [start: number, end: number] {
  let start = 0;
  while (isLineEnd(head[start])) start++;
  return [start, lineEnd(head, start)];
}

export function guardTables(codec: Codec, job: InputJob, kernel: Kernel): Codec {
  const [format, field] = [optionName(job.spelling, 'format'), optionName(job.spelling, 'field')];
  return {
    ...codec,
    open(head, ended, context) {
      const [start, end] = firstLine(head.subarray(0, JUDGED_BYTES));
      const isCut = end === JUDGED_BYTES;
      if (end === head.length && !ended && !isCut) return undefined;
      const plain = plainFormat(context.state.source, head.subarray(start, end), isCut, kernel);
      if (!plain) return codec.open?.(head, ended, context);
      const asText = plain[1] === 'csv' ? '' : ` ${format} text for every URL in it, or`;
      const remedy = `name the URL's field with ${format} ${plain[1]} and ${field}, or use${asText} ${format} lines if each line is a URL`;
      context.report(
        'needs-format',
        WHOLE_INPUT,
        `the input is ${plain[0]}, whose other fields would be damaged; ${remedy}`,
      );
      return undefined;
    },
  };
}
