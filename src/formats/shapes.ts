// What the jobs on URLs ask to be told of a value, and what they say of one that is in doubt.
// The shapes themselves are decided in assembly/formats/shape.ts.

import { CellFault, Reading } from '../../assembly/formats/contract.js';
import { optionName } from '../options/reader.js';
import type { CellWarning, UrlJob } from './step.js';

export function readingOf({ records, mindsColumns }: UrlJob, form = false): number {
  const findsText = records.format !== 'lines';
  return (
    Reading.FINDS_REQUESTS |
    (findsText ? Reading.FINDS_TEXT : 0) |
    (mindsColumns ? Reading.FINDS_TABS : 0) |
    (form ? Reading.AS_FORM : 0)
  );
}

export function strayQueryWarning({ records }: UrlJob): CellWarning {
  return {
    fault: CellFault.STRAY_QUERY,
    code: 'text-around-url',
    unit: records.fields.length > 0 ? 'value' : 'line',
    reason: () => 'the text has a ? outside every URL that was found in it; a URL in a text starts with scheme:// or /',
  };
}

export function shapeWarnings(job: UrlJob): CellWarning[] {
  const reason = `under ${optionName(job.spelling, 'form')}, all up to the first = is a name, the ? included`;
  return [
    strayQueryWarning(job),
    { fault: CellFault.URL_AS_FORM, code: 'url-as-form', unit: 'value', reason: () => reason },
  ];
}
