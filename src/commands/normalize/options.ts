// The options, flags and help of `normalize`.

import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputOptions } from '../../options/input.js';
import { BASE_FLAG, type ResolvingOptions, SCHEME_FLAG } from '../../urls/options.js';

/** The options of `normalize`. */
export interface NormalizeOptions extends InputOptions, ResolvingOptions {
  /** Also decode unreserved characters, and write hex digits in upper case. */
  canonical?: boolean | undefined;
}

export const normalizeUsage = (): Usage => ({
  summary: 'Write each URL as a browser would send it',
  operands: FILE_OPERANDS,
  flags: [
    flag('--canonical', 'Also decode needless escapes such as %7E, and write hex digits in upper case'),
    SCHEME_FLAG,
    BASE_FLAG,
    ...commonFlags('a line that is no URL, instead of copying it'),
  ],
  examples: ['urlmill normalize urls.txt', 'urlmill normalize --base https://example.com/docs/ links.txt'],
});
