// The options, flags and help of `parse`.

import { CHARSET_FLAG, type Options } from '../../coding/options.js';
import type { EditOptions } from '../../edits/options.js';
import { commonFlags, FILE_OPERANDS, type Usage } from '../../options/flags.js';
import type { InputOptions } from '../../options/input.js';
import {
  BASE_FLAG,
  FORM_FLAG,
  type FormOption,
  type ResolvingOptions,
  SCHEME_FLAG,
  SEPARATORS_FLAG,
} from '../../urls/options.js';

/** The options of `parse`. */
export interface ParseOptions
  extends InputOptions, ResolvingOptions, FormOption, Pick<EditOptions, 'separators'>, Pick<Options, 'charset'> {}

export const parseUsage = (): Usage => ({
  summary: "Print each URL's decoded parts as a line of JSON",
  operands: FILE_OPERANDS,
  flags: [
    FORM_FLAG,
    SCHEME_FLAG,
    BASE_FLAG,
    SEPARATORS_FLAG,
    CHARSET_FLAG,
    ...commonFlags('a line that is no URL, instead of printing {url, error}', false),
  ],
  examples: ['urlmill parse urls.txt | jq -r .host', 'urlmill parse --form -t "a=1&b=x+y"'],
});
