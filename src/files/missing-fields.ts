// One input of several may lack a field, and gets a warning. If all that have records lack it, its name is wrong.
import { UrlmillError } from '../errors/errors.js';

/** Each report has the indexes of the fields that none of an input's records had. It has none if there were no records. */
export function expectFields(reports: (readonly number[] | undefined)[]): void {
  const known = reports.filter((unseen) => unseen !== undefined);
  if (known[0]?.some((field) => known.every((unseen) => unseen.includes(field))))
    throw new UrlmillError('missing-field', 'no record of any input has that field; check its name');
}
