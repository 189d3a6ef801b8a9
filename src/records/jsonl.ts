// The format `jsonl`.

import { JSONL } from '../../assembly/contract.js';
import type { InputJob } from '../job/job.js';
import { optionName } from '../job/option-reader.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import { type Format, lineEndOf, numberedLayout, openAtLine } from './format.js';

/** `\u0000` for one byte. */
const LONGEST_ESCAPE = 6;

/** As `Path` in assembly/records/jsonl.ts has them. */
function storePaths(cells: CellKernel, names: string[]): number {
  const paths = names.flatMap((name) => {
    const parts = name.split('.');
    const spans = cells.storeTexts([name, ...parts]);
    return [cells.storeWords(spans), parts.length, 0, 0];
  });
  return cells.storeWords(paths);
}

export function jsonlFormat(job: InputJob): Format {
  const { fields } = job.records;
  return {
    id: JSONL,
    growth: LONGEST_ESCAPE,
    recordName: 'the line',
    guarded: () => '',
    leads: '',
    open: (head) => openAtLine(head, job, numberedLayout(fields)),
    recordEnd: lineEndOf(job),
    storeFields: (cells) => storePaths(cells, fields.map(String)),
    reportBad: (index, context) => context.report('invalid-json', index, 'the line is no JSON object', 1),
    adviceOnMissing: () =>
      `${optionName(job.spelling, 'field')} takes a top-level key or a dotted path, in their own letter case`,
  };
}
