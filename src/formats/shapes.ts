// What the jobs on URLs ask to be told of a value, and what they say of one that is in doubt.
// The shapes themselves are decided in assembly/formats/shape.ts.

import { CellFault } from '../../assembly/contract.js';
import { Reading } from '../../assembly/formats/contract.js';
import { hasCells, type InputJob, takesEveryField } from '../options/input.js';
import { optionName } from '../options/reader.js';
import type { CellWarning } from './step.js';

export function readingOf({ records, shape, masks }: InputJob, form = false): number {
  const findsText = records.format !== 'lines';
  const mindsColumns = shape === 'text' && (!hasCells(records) || records.chosenBy === 'first line');
  return (
    Reading.FINDS_REQUESTS |
    (findsText ? Reading.FINDS_TEXT : 0) |
    (mindsColumns ? Reading.FINDS_TABS : 0) |
    (takesEveryField(records) ? (masks === 'only' ? Reading.WANTS_ALL : Reading.WANTS_URLS) : 0) |
    (masks ? Reading.MASKS : 0) |
    (form ? Reading.AS_FORM : Reading.TRIMS)
  );
}

export function strayQueryWarning({ records }: InputJob): CellWarning {
  return {
    fault: CellFault.STRAY_QUERY,
    code: 'text-around-url',
    unit: hasCells(records) ? 'value' : 'line',
    reason: () => 'the text has a ? outside every URL that was found in it; a URL in a text starts with scheme:// or /',
  };
}

export function shapeWarnings(job: InputJob): CellWarning[] {
  const reason = `the value is a URL, but under ${optionName(job.spelling, 'form')} all up to its first = would be a name; leave that out`;
  return [strayQueryWarning(job), { fault: CellFault.URL_AS_FORM, code: 'url-as-form', reason: () => reason }];
}
