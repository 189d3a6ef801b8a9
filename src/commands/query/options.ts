// The options, flags and help of `query`.

import { A_PATTERN, type EditOptions, type QueryEdits, readEdits } from '../../edits/options.js';
import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { type Conditions, ifFlags, type IfOptions, readIfConditions } from '../../items/condition-options.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, InputOptions, Notice, Shape } from '../../options/input.js';
import { optionName, optionNames, type OptionReader } from '../../options/reader.js';
import { FORM_FLAG, type FormOption, readForm, SEPARATORS_FLAG } from '../../urls/options.js';

export interface QueryOptions extends InputOptions, EditOptions, FormOption, IfOptions {
  /** With `mask` and the format `text`: also mask a matching `name=value` that stands outside any URL. */
  anywhere?: boolean | undefined;
}

/** @internal */
export interface QueryJob extends Pick<InputJob, 'notices' | 'masks'> {
  edits: QueryEdits;
  /** Only the URLs that meet these are edited. */
  gate?: Conditions | undefined;
  form: boolean;
  /** Text around a URL is worked on as the format `text` would, and is not passed over. */
  entersText: boolean;
}

function onlyMasks({
  unwrap,
  drop,
  remove,
  removeMatching,
  removeTracking,
  keepMatching,
  replaceMatching,
  replace,
  add,
  sort,
}: QueryEdits): boolean {
  return (
    !drop &&
    !removeTracking &&
    !keepMatching &&
    !sort &&
    [unwrap, remove, removeMatching, replaceMatching, replace, add].flat().length === 0
  );
}

/** An empty pattern mostly comes of a variable that is not set. */
export function noticesOfEmpty(reader: OptionReader<string>, option: string, patterns: string[]): Notice[] {
  if (!patterns.some((pattern) => /^[\s,]*$/.test(pattern))) return [];
  const message = `${optionName(reader.spelling, option)} has an empty pattern, which matches no name; is a variable not set?`;
  if (reader.boolean('strict')) throw usageError(message);
  return [{ code: 'empty-pattern', message }];
}

/** A coder may run in a logger, where nobody reads warnings and an error does harm. @internal */
export function entersText(reader: OptionReader<string>, shape: Shape): boolean {
  return shape === 'value' && reader.spelling === 'options' && !reader.boolean('strict');
}

/** @internal */
export function readQueryJob(reader: OptionReader<string>, plugins: Plugins, shape: Shape): QueryJob {
  const edits = readEdits(reader);
  const anywhere = reader.boolean('anywhere') ?? false;
  if (anywhere && (edits.mask.length === 0 || reader.get('format') !== 'text')) {
    const [own, mask, format] = optionNames(reader.spelling, 'anywhere', 'mask', 'format');
    throw usageError(`${own} needs ${mask} and ${format} text`);
  }
  const gate = readIfConditions(reader, plugins);
  return {
    gate,
    edits: { ...edits, scope: { anywhere } },
    form: readForm(reader),
    masks: edits.mask.length === 0 ? undefined : onlyMasks(edits) ? 'only' : 'too',
    entersText: edits.mask.length > 0 && entersText(reader, shape),
    notices: [...noticesOfEmpty(reader, 'mask', reader.strings('mask', A_PATTERN) ?? []), ...(gate?.notices ?? [])],
  };
}

export const MASK_WITH_FLAG = /* @__PURE__ */ flag('--mask-with TEXT', 'Mask with this text instead of REDACTED');

export const queryUsage = (): Usage => ({
  summary: 'Remove, add, mask or sort the parameters of each URL',
  operands: FILE_OPERANDS,
  details: 'In a PATTERN, * stands for any text. The edits may repeat, and are made in the order of this list.',
  flags: [
    flag('--unwrap NAME...', 'If this parameter holds a URL, replace the whole URL with that one'),
    flag('--drop PART...', 'Remove the fragment, userinfo, query or path-params'),
    flag('--mask PATTERN...', 'Replace the values of matching parameters, and any password, with REDACTED'),
    MASK_WITH_FLAG,
    flag('--anywhere', 'With --format text, also mask a name=value that stands outside any URL'),
    flag('--remove NAME...', 'Remove the parameters with exactly this name'),
    flag('--remove-matching PATTERN...', 'Remove the parameters whose name matches'),
    flag('--remove-tracking', 'Remove the parameters that only ever track, such as utm_*, gclid and fbclid'),
    flag('--keep-matching PATTERN...', 'Remove the parameters whose name matches none of these'),
    flag('--replace-matching PATTERN=VALUE...', 'Give this value to each parameter whose name matches'),
    flag('--replace NAME=VALUE...', 'Give this parameter this one value, and add it if it is missing'),
    flag('--add NAME=VALUE...', 'Append a parameter'),
    flag('--sort', 'Sort the parameters by name, and remove empty ones'),
    flag('--ignore-case', 'Ignore ASCII letter case in names and patterns; --mask always does'),
    ...ifFlags(),
    SEPARATORS_FLAG,
    FORM_FLAG,
    ...commonFlags('invalid text, a skipped record, a secret that is left or a doubtful edit'),
  ],
  examples: [
    'urlmill query --remove-tracking urls.txt',
    'urlmill query --remove-matching "ref_*" --remove lang --sort urls.txt',
    'urlmill query --mask "*token*" --format text --anywhere app.log -o safe.log',
    'urlmill query --unwrap url --unwrap q links.txt',
    'urlmill query --add "q=a b" urls.txt',
  ],
});
