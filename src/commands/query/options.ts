// The options, flags and help of `query`.

import { DROP_FRAGMENT, DROP_PATH_PARAMS, DROP_QUERY, DROP_USERINFO } from '../../../assembly/contract.js';
import { usageError } from '../../errors/errors.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, InputOptions, Notice, Shape } from '../../options/input.js';
import { optionName, optionNames, OptionReader } from '../../options/reader.js';
import { type Parameter, type QueryParameters, readParameters, readSeparators } from '../../urls/pairs.js';
import { FORM_FLAG, type FormOption, readForm, SEPARATORS_FLAG } from '../url-options.js';

type OneOrMore<Item> = Item | readonly Item[] | undefined;

/** @internal */
export const DROPPED_PARTS = {
  fragment: DROP_FRAGMENT,
  userinfo: DROP_USERINFO,
  query: DROP_QUERY,
  'path-params': DROP_PATH_PARAMS,
};

/** The edits of a query, in the order in which they are made. */
export interface EditOptions {
  /** Names of pairs whose value, if it is an http or https URL, takes the place of the whole. */
  unwrap?: OneOrMore<string>;
  /** Parts to take out: `fragment`, `userinfo`, `query` or `path-params`, in a list or joined by commas. */
  drop?: OneOrMore<string>;
  /** Patterns of names, in any case, whose values are masked: also in the fragment and in URLs within values. So are passwords. Commas separate patterns. */
  mask?: OneOrMore<string>;
  /** What a masked value becomes. Default `REDACTED`. */
  maskWith?: string | undefined;
  /** Names whose pairs go. */
  remove?: OneOrMore<string>;
  /** Patterns of names whose pairs go. `*` is any text, and `\*` a star. */
  removeMatching?: OneOrMore<string>;
  /** Remove the parameters that only ever track, such as `utm_*`, `gclid` and `fbclid`, in any case. */
  removeTracking?: boolean | undefined;
  /** Patterns of the only names whose pairs stay. Removing wins. */
  keepMatching?: OneOrMore<string>;
  /** Sets the first pair of a name and drops the others, or adds one. */
  replace?: QueryParameters | undefined;
  /** Pairs to append. */
  add?: QueryParameters | undefined;
  /** A stable sort by the bytes of the decoded names. Empty pairs go. */
  sort?: boolean | undefined;
  /** The names and patterns of all edits ignore ASCII case. */
  ignoreCase?: boolean | undefined;
  /** The characters that separate pairs; new pairs get the first. Default `&`. */
  separators?: string | undefined;
}

export interface QueryOptions extends InputOptions, EditOptions, FormOption {
  /** With `mask` and the format `text`: also mask a matching `name=value` that stands outside any URL. */
  anywhere?: boolean | undefined;
}

export const EDIT_OPTIONS = [
  'unwrap',
  'drop',
  'remove',
  'removeMatching',
  'removeTracking',
  'keepMatching',
  'mask',
  'maskWith',
  'replace',
  'add',
  'sort',
  'ignoreCase',
  'separators',
] as const;

type Reader = OptionReader<(typeof EDIT_OPTIONS)[number]>;

/** How masking departs from that of a URL's pairs. */
interface MaskScope {
  /** Patterns of names that are not masked, whatever else they match. */
  spared?: string[];
  /** Further patterns, which count only for the pairs of a URL. */
  inUrlsOnly?: string[];
  /** A matching `name=value` that is no pair of a URL is masked too. */
  anywhere?: boolean;
  masksMembers?: boolean;
  lists?: boolean;
}

export interface QueryEdits {
  unwrap: string[];
  /** The flags DROP_FRAGMENT and so on. */
  drop: number;
  remove: string[];
  removeMatching: string[];
  removeTracking: boolean;
  keepMatching: string[] | undefined;
  mask: string[];
  maskWith: string;
  scope?: MaskScope;
  replace: Parameter[];
  add: Parameter[];
  sort: boolean;
  ignoreCase: boolean;
  separators: string;
}

export const A_PATTERN = 'a pattern, in which * stands for any text, as in "utm_*"';

function readDropped(reader: Reader): number {
  const names = (reader.strings('drop', 'a part') ?? []).flatMap((list) => list.split(',')).map((name) => name.trim());
  if (!names.every((name) => Object.hasOwn(DROPPED_PARTS, name)))
    reader.reject('drop', 'fragment, userinfo, query or path-params');
  return names.reduce((flags, name) => flags | DROPPED_PARTS[name as keyof typeof DROPPED_PARTS], 0);
}

/** A name may hold a comma, so the whole is a pattern too. */
export function withListItems(pattern: string): string[] {
  const items = pattern.split(',').map((item) => item.trim());
  return items.length > 1 ? [pattern, ...items.filter(Boolean)] : [pattern];
}

export function readEdits(reader: Reader): QueryEdits {
  const mask = reader.strings('mask', A_PATTERN);
  const maskWith = reader.string('maskWith');
  if (maskWith !== undefined && !mask) reader.rejectPair('maskWith', 'needs', 'mask');
  return {
    unwrap: reader.strings('unwrap', 'a name') ?? [],
    drop: readDropped(reader),
    remove: reader.strings('remove', 'a name') ?? [],
    removeMatching: reader.strings('removeMatching', A_PATTERN) ?? [],
    removeTracking: reader.boolean('removeTracking') ?? false,
    keepMatching: reader.strings('keepMatching', A_PATTERN),
    mask: (mask ?? []).flatMap(withListItems),
    maskWith: maskWith ?? 'REDACTED',
    replace: readParameters('replace', reader.get('replace') ?? []),
    add: readParameters('add', reader.get('add') ?? []),
    sort: reader.boolean('sort') ?? false,
    ignoreCase: reader.boolean('ignoreCase') ?? false,
    separators: readSeparators(reader, 'separators'),
  };
}

export function noEdits(): QueryEdits {
  return readEdits(new OptionReader(undefined, EDIT_OPTIONS));
}

/** @internal */
export interface Querying extends Pick<InputJob, 'notices' | 'masks'> {
  edits: QueryEdits;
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
  replace,
  add,
  sort,
}: QueryEdits): boolean {
  return (
    !drop &&
    !removeTracking &&
    !keepMatching &&
    !sort &&
    [unwrap, remove, removeMatching, replace, add].flat().length === 0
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
export function readQuerying(reader: OptionReader<string>, _plugins: unknown, shape: Shape): Querying {
  const edits = readEdits(reader);
  const anywhere = reader.boolean('anywhere') ?? false;
  if (anywhere && (edits.mask.length === 0 || reader.get('format') !== 'text')) {
    const [own, mask, format] = optionNames(reader.spelling, 'anywhere', 'mask', 'format');
    throw usageError(`${own} needs ${mask} and ${format} text`);
  }
  return {
    edits: { ...edits, scope: { anywhere } },
    form: readForm(reader),
    masks: edits.mask.length === 0 ? undefined : onlyMasks(edits) ? 'only' : 'too',
    entersText: edits.mask.length > 0 && entersText(reader, shape),
    notices: noticesOfEmpty(reader, 'mask', reader.strings('mask', A_PATTERN) ?? []),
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
    flag('--replace NAME=VALUE...', 'Give this parameter this one value, and add it if it is missing'),
    flag('--add NAME=VALUE...', 'Append a parameter'),
    flag('--sort', 'Sort the parameters by name, and remove empty ones'),
    flag('--ignore-case', 'Ignore ASCII letter case in names and patterns; --mask always does'),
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
