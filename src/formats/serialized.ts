// What a job does about the strings that PHP has serialized. assembly/formats/text/serialized.ts finds them.
import { CellFault, CellFlag } from '../../assembly/contract.js';
import { hasCells, type InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import type { CellWarning, PieceWork } from './step.js';

const ADVICE = "for a WordPress database, use WP-CLI's search-replace";

/** Data that no longer loads is a lesser harm than a secret that stays, so a value that may have been masked is not taken back. */
export function serializedWarning({ masks, records }: InputJob): CellWarning {
  const outcome = masks === 'only' ? 'which then no longer loads' : 'which would then no longer load, so it stays';
  return {
    fault: CellFault.SERIALIZED,
    code: 'serialized-length',
    unit: 'value',
    // In text, `mask` is a pass of its own. Of the URLs within a value, only those in such a string have been taken back.
    reverts: (cell, { cells }) =>
      records.format === 'text' ? masks !== 'only' : !masks && !(cells.flags(cell) & CellFlag.PARTLY_CHANGED),
    reason: () => `the value changes its length in data that PHP has serialized, ${outcome}; ${ADVICE}`,
  };
}

/** Flags the cells that have been found, and fails at a string whose end cannot be told. */
export function checkSerialized({ cells, context }: PieceWork, job: InputJob): void {
  cells.run(cells.wasm.flagSerialized, cells.search.at);
  const index = cells.search.unfollowed;
  if (index === undefined || job.masks === 'only') return;
  const overLines = hasCells(job.records)
    ? ''
    : `, or goes on over lines, which needs ${optionName(job.spelling, 'format')} text`;
  context.report(
    'serialized-string',
    index,
    `a string that PHP has serialized is longer than 64 KiB${overLines}; ${ADVICE}`,
  );
}
