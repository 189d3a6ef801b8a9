// What `query` says where an edit may have taken too much, or masking has left a secret.

import { DOUBTFUL_END, LOST_TAIL, UNMASKED_PAIR } from '../../assembly/contract.js';
import { optionNames } from '../job/option-reader.js';
import type { Note, PieceWork } from '../records/task.js';
import { isInTable } from './shapes.js';
import type { UrlJob } from './url-job.js';

export function editNotes(job: UrlJob): Note[] {
  const { records, spelling } = job;
  const [format, field, form, anywhere] = optionNames(spelling, 'format', 'field', 'form', 'anywhere');
  const inText = records.format === 'text';
  const asTable = `if the input is a table, use ${format} csv and ${field}`;

  function whyDoubtful(cell: number, { cells }: PieceWork): string {
    const advice = !inText || /[,;|]/.test(cells.text(cell)) ? `; ${asTable}` : '';
    return `it is not clear where the last value ends, so other text may have gone with it${advice}`;
  }

  function whyLostTail(cell: number, work: PieceWork): string {
    const advice = isInTable(job, cell, work) ? '' : `; ${format} text ends a URL there`;
    return `the last pair had a space, a line end, " or < in it, so other text may have gone with it${advice}`;
  }

  function whyUnmasked(cell: number, work: PieceWork): string {
    const reason = 'a name=value that matches is no pair of a URL, and is not masked';
    if (inText) return `${reason}; ${anywhere} masks it`;
    const advice = isInTable(job, cell, work) ? '' : `, or ${format} text with ${anywhere}`;
    return `${reason}; use ${form} if the value is a query without its ?${advice}`;
  }

  const notes: Note[] = [
    { flag: LOST_TAIL, code: 'text-in-pair', unit: 'value', reason: whyLostTail },
    { flag: UNMASKED_PAIR, code: 'pair-outside-url', unit: 'value', reason: whyUnmasked },
  ];
  // A field has a known end.
  return records.fields.length > 0
    ? notes
    : [...notes, { flag: DOUBTFUL_END, code: 'doubtful-end', unit: 'value', reason: whyDoubtful }];
}
