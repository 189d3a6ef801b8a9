// The options that say how the input is read.

import { TEXT_ENDS } from '../../assembly/contract.js';
import type { CharsetPlugin } from './charsets.js';
import type { InputJob } from './job.js';
import type { OptionReader } from './option-reader.js';
import { readEncoding } from './read-charset.js';
import { readRecords, RECORD_OPTIONS } from './read-records.js';

export const INPUT_OPTIONS = ['strict', 'raw', 'inputEncoding', ...RECORD_OPTIONS] as const;

export function readInputJob(
  reader: OptionReader<(typeof INPUT_OPTIONS)[number]>,
  plugins: CharsetPlugin,
): Omit<InputJob, 'kind'> {
  const raw = reader.boolean('raw') ?? false;
  const inputEncoding = readEncoding(reader, 'inputEncoding', plugins);
  if (raw && inputEncoding !== undefined) reader.rejectPair('inputEncoding', 'does not go with', 'raw');
  return {
    strict: reader.boolean('strict') ?? false,
    raw,
    inputEncoding,
    spelling: reader.spelling,
    records: readRecords(reader),
    ends: TEXT_ENDS,
  };
}
