// The options that say how the input is read.

import type { InputJob } from './job.js';
import type { OptionReader } from './option-reader.js';
import type { Plugins } from './plugins.js';
import { readEncoding } from './read-charset.js';

export const INPUT_OPTIONS = ['strict', 'raw', 'inputEncoding'] as const;

export function readInputJob(reader: OptionReader<(typeof INPUT_OPTIONS)[number]>, plugins: Plugins): InputJob {
  const raw = reader.boolean('raw') ?? false;
  const inputEncoding = readEncoding(reader, 'inputEncoding', plugins);
  if (raw && inputEncoding !== undefined) reader.rejectPair('inputEncoding', 'does not go with', 'raw');
  return { strict: reader.boolean('strict') ?? false, raw, inputEncoding, spelling: reader.spelling };
}
