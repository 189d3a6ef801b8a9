// The edits of a URL's query, as options.

import { UrlPart } from '../../assembly/edits/contract.js';
import { OptionReader } from '../options/reader.js';
import { type Parameter, type QueryParameters, readParameters, readSeparators } from '../urls/pairs.js';

type OneOrMore<Item> = Item | readonly Item[] | undefined;

/** @internal */
export const DROPPED_PARTS = {
  fragment: UrlPart.FRAGMENT,
  userinfo: UrlPart.USERINFO,
  query: UrlPart.QUERY,
  'path-params': UrlPart.PATH_PARAMS,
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
  /** Patterns of names, each with the value that every pair of such a name gets. It adds no pair. */
  replaceMatching?: QueryParameters | undefined;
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

export const EDIT_OPTIONS = [
  'unwrap',
  'drop',
  'remove',
  'removeMatching',
  'removeTracking',
  'keepMatching',
  'mask',
  'maskWith',
  'replaceMatching',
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
  /** In text, so are secrets in other spellings, and those that have no name. */
  findsSecrets?: boolean;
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
  replaceMatching: Parameter[];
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
    replaceMatching: readParameters('replaceMatching', reader.get('replaceMatching') ?? []),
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
