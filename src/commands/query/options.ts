// The options, flags and help of `query`.

import { type EditOptions, type QueryEdits, readEdits } from '../../edits/options.js';
import type { Plugins } from '../../engine/codec.js';
import { type Conditions, ifFlags, type IfOptions, readIfConditions } from '../../items/condition-options.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputOptions } from '../../options/input.js';
import type { OptionReader } from '../../options/reader.js';
import { FORM_FLAG, type FormOption, readForm, SEPARATORS_FLAG } from '../../urls/options.js';

/** The options of `query`. */
export interface QueryOptions extends InputOptions, EditOptions, FormOption, IfOptions {}

/** @internal */
export interface QueryJob {
  edits: QueryEdits;
  /** Only the URLs that meet these are edited. */
  gate: Conditions | undefined;
  form: boolean;
}

/** @internal */
export function readQueryJob(reader: OptionReader<string>, plugins: Plugins): QueryJob {
  return { gate: readIfConditions(reader, plugins), edits: readEdits(reader), form: readForm(reader) };
}

export const queryUsage = (): Usage => ({
  summary: 'Remove, add, replace or sort the parameters of each URL',
  operands: FILE_OPERANDS,
  details:
    'In PATTERNS, * is any text, commas separate them, and a backslash makes the next character literal.\nThe edits may repeat, and are made in the order of this list. To hide secrets, use urlmill mask.',
  flags: [
    flag('--unwrap NAME...', 'If this parameter holds a URL, replace the whole URL with that one'),
    flag('--drop PART...', 'Remove the fragment, userinfo, query or path-params'),
    flag('--remove PATTERNS...', 'Remove the parameters whose name matches'),
    flag('--remove-tracking', 'Remove the parameters that only ever track, such as utm_*, gclid and fbclid'),
    flag('--keep-matching PATTERNS...', 'Remove the parameters whose name matches none of these'),
    flag('--replace-matching PATTERN=VALUE...', 'Give this value to each parameter whose name matches'),
    flag('--replace NAME=VALUE...', 'Give this parameter this one value, and add it if it is missing'),
    flag('--add NAME=VALUE...', 'Append a parameter'),
    flag('--sort', 'Sort the parameters by name, and remove empty ones'),
    flag('--ignore-case', 'Ignore ASCII letter case in names and patterns'),
    ...ifFlags(),
    SEPARATORS_FLAG,
    FORM_FLAG,
    ...commonFlags('invalid text, a skipped record or a doubtful edit'),
  ],
  examples: [
    'urlmill query --remove-tracking urls.txt',
    'urlmill query --remove "ref_*,lang" --sort urls.txt',
    'urlmill query --unwrap url --unwrap q links.txt',
    'urlmill query --add "q=a b" urls.txt',
  ],
});
