// The format `jsonl`.

import { CellFault, CellFlag } from '../../assembly/contract.js';
import { JSONL, Path } from '../../assembly/formats/contract.js';
import type { Layout } from '../engine/codec.js';
import { lineEnd } from '../kernel/boundaries.js';
import { fromUtf8 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import { decodedName, type InputJob, type Records, URL_FIELD } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { type Format, type Head, lineEndOf, numberedLayout, openAtLine, type Opening } from './format.js';
import type { CellWarning, PieceWork } from './step.js';
import { readRows } from './table.js';
import { type Sample, SAMPLED_BYTES, SAMPLED_RECORDS, urlFieldIn } from './url-field.js';

/** A line is judged by this much. */
const JUDGED_BYTES = 1024 * 1024;
const DEEPEST_SAMPLED = 64;

function storePaths(cells: CellKernel, records: Records, { urlField }: Layout): number {
  const paths = records.fields.map((field) => {
    const written = String(field === URL_FIELD ? urlField : field);
    const name = decodedName(written, records);
    const parts = name.split('.');
    return {
      names: cells.storeSpans([name, ...parts]),
      parts: parts.length,
      alias: name === written ? 0 : cells.storeSpans([written]),
    };
  });
  return cells.storeStructs(Path, paths);
}

/** The strings of a value of JSON, each with its dotted path. Arrays are looked through. */
function stringsOf(value: unknown, path: string[]): Sample<string> {
  if (typeof value !== 'object' || value === null || path.length > DEEPEST_SAMPLED)
    return path.length > 0 ? [[path.join('.'), typeof value === 'string' ? value : '']] : [];
  return Object.entries(value).flatMap(([key, inner]) =>
    stringsOf(inner, Array.isArray(value) ? path : [...path, key]),
  );
}

function sampleOf(line: string): Sample<string>[] {
  try {
    return /^\s*\{/.test(line) ? [stringsOf(JSON.parse(line), [])] : [];
  } catch {
    return [];
  }
}

function withUrlField(head: Head, job: InputJob, opening: Opening): Opening | undefined {
  const { rows, stop } = readRows(head, opening.length, SAMPLED_RECORDS, '', (start) => lineEnd(head.bytes, start));
  const sample = rows.flatMap(({ start, end }) => sampleOf(fromUtf8(head.bytes.subarray(start, end))));
  const isAll = stop !== 'more' || head.bytes.length > SAMPLED_BYTES;
  const urlField = isAll && sample.length === 0 ? 'url' : urlFieldIn(sample, isAll, head, job, String);
  return urlField === undefined ? undefined : { ...opening, layout: { ...opening.layout, urlField } };
}

/** Why a line is no JSON object, as far as that can be told. */
function causeIn(line: string, asText: string): string {
  const bare = line
    .replace(/\\./g, '')
    .replace(/"[^"]*"?/g, '""')
    .trim();
  const number = /^\{/.test(bare) && /[:,[]\s*(-?(?:NaN|Infinity))\b/.exec(bare)?.[1];
  if (number) return `: JSON has no ${number}; ${asText} takes it as it is`;
  const isOpen = /^[[{]/.test(bare) && /[[{,:]$/.test(bare);
  if (isOpen || /^(?:[\]}],?$|""\s*:)/.test(bare))
    return `, but seems to be part of JSON over several lines; use ${asText}, or put each object on a line with jq -c`;
  return /^\[.*\]$/.test(bare) ? `, but an array; use ${asText}, or put each object on a line with jq -c '.[]'` : '';
}

function notesOf({ spelling }: InputJob): CellWarning[] {
  const asText = `${optionName(spelling, 'format')} text`;
  function whyBad(cell: number, { cells, piece }: PieceWork): string {
    const text = piece.subarray(cells.start(cell), cells.start(cell) + JUDGED_BYTES);
    return `the line is no JSON object${causeIn(fromUtf8(text.subarray(0, lineEnd(text, 0))), asText)}`;
  }
  return [
    { flag: CellFlag.BAD_RECORD, code: 'invalid-json', unit: 'line', reason: whyBad },
    {
      fault: CellFault.LOSSY,
      code: 'invalid-text',
      reason: () => 'the string has half of a surrogate pair, which is taken as U+FFFD',
    },
    {
      flag: CellFlag.PASSED_OVER,
      code: 'chosen-object',
      unit: 'line',
      reason: () =>
        `the field is an object, which is passed over; give ${optionName(spelling, 'field')} the dotted path of a string in it`,
    },
    {
      flag: CellFlag.SHADOWED,
      code: 'duplicate-key',
      unit: 'line',
      reason: () =>
        `the line has the field twice, and a URL in the one that does not count is passed over; ${asText} finds both`,
    },
  ];
}

export function jsonlFormat(job: InputJob): Format {
  const { fields } = job.records;
  return {
    id: JSONL,
    recordName: 'the line',
    guarded: () => '',
    leads: '',
    open(head) {
      const opening = openAtLine(head, job, numberedLayout(fields));
      return opening && fields[0] === URL_FIELD ? withUrlField(head, job, opening) : opening;
    },
    recordEnd: lineEndOf(job),
    storeFields: (cells, layout) => storePaths(cells, job.records, layout),
    warnings: notesOf(job),
    adviceOnMissing: () =>
      `${optionName(job.spelling, 'field')} takes a top-level key or a dotted path, in their own letter case`,
  };
}
