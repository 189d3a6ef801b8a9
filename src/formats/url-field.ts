// For a job that takes one field and names none: finds the one field that has URLs.
import { COUNTRIES } from '../../build/countries.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { describeFields, type Field, type InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import type { Head } from './format.js';

export const SAMPLED_RECORDS = 100;
/** A sample of long records ends sooner. */
export const SAMPLED_BYTES = 16 * 1024 * 1024;

const URL_OR_REQUEST = /^\s*(?:[A-Za-z]{3,} (?=.* HTTP\/[\d.]*$)|[A-Z]{3,} (?=\S+$))?(?:\/|[A-Za-z][\w+.-]*:\/\/)/s;

export const startsAsUrl = (text: string): boolean => URL_OR_REQUEST.test(text);

const HOST =
  /^(?:localhost|\d+(?:\.\d+){3}|\[[\da-f:]+\]|www\.[^\s/]+|[^\s/@]+\.(?:([a-z]{2})|com|org|net|edu|gov|info|biz|app|dev|xyz))([:/?]|$)/i;

/**
 * Whether a cell starts with a host. Of the public suffixes it knows the countries and the commonest others, since many
 * of the rest end the names of columns, as in `user.name`. So does `id`, which needs a port or a path after it.
 */
export function startsWithHost(text: string): boolean {
  const [host, country, next] = HOST.exec(text.trim().toLowerCase()) ?? [];
  return country === undefined ? host !== undefined : COUNTRIES.includes(country) && (country !== 'id' || next !== '');
}

/** The values of a record, each with the field that it is in. */
export type Sample<Name> = [field: Name, value: string][];

/**
 * `isAll` says that no more records will be sampled. Gives nothing if it needs more, or has reported that no one field will do.
 * `labelOf` gives a field as the user would name it.
 */
export function urlFieldIn<Name>(
  records: Sample<Name>[],
  isAll: boolean,
  { context }: Head,
  job: InputJob,
  labelOf: (field: Name) => Field,
): Name | undefined {
  const fields = [...new Set(records.flat().map(([field]) => field))];
  // A single column may as well be a list of hosts, or of forms.
  const isUrl = (value: string): boolean => startsAsUrl(value) || (fields.length === 1 && /[.=]/.test(value));
  // On a pipe, the next record may be long in coming.
  const first = context.state.isPipe ? records.find((record) => record.some(([, value]) => isUrl(value))) : undefined;
  if (!first && !isAll) return undefined;
  const found = [...new Set((first ?? records.flat()).flatMap(([field, value]) => (isUrl(value) ? [field] : [])))];
  if (found.length === 1) return found[0];
  const cause =
    found.length > 0 ? 'several fields have URLs' : 'no field has URLs in the first records; the fields are';
  const listed = describeFields((found.length > 0 ? found : fields).map(labelOf));
  context.report(
    'needs-field',
    WHOLE_INPUT,
    `${cause}: ${listed}; choose one with ${optionName(job.spelling, 'field')}`,
  );
  return undefined;
}
