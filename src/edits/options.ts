// The edits of a URL's query, as options.

import { UrlPart } from '../../assembly/edits/contract.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { readPatterns } from '../options/patterns.js';
import { optionNames, OptionReader } from '../options/reader.js';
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
  /** Patterns of names whose pairs go. `*` is any text, and a backslash makes the next character literal. */
  remove?: OneOrMore<string>;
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
  'removeTracking',
  'keepMatching',
  'replaceMatching',
  'replace',
  'add',
  'sort',
  'ignoreCase',
  'separators',
] as const;

type Reader = OptionReader<string>;

export interface QueryEdits {
  unwrap: string[];
  /** The flags of `UrlPart`. */
  drop: number;
  remove: string[];
  removeTracking: boolean;
  keepMatching: string[] | undefined;
  replaceMatching: Parameter[];
  replace: Parameter[];
  add: Parameter[];
  sort: boolean;
  ignoreCase: boolean;
  separators: string;
}

function readDropped(reader: Reader): number {
  const names = (reader.strings('drop', 'a part') ?? []).flatMap((list) => list.split(',')).map((name) => name.trim());
  if (!names.every((name) => Object.hasOwn(DROPPED_PARTS, name)))
    reader.reject('drop', 'fragment, userinfo, query or path-params');
  return names.reduce((flags, name) => flags | DROPPED_PARTS[name as keyof typeof DROPPED_PARTS], 0);
}

export function readEdits(reader: Reader): QueryEdits {
  const replace = readParameters('replace', reader.get('replace') ?? []);
  const starred = replace.find(([name]) => name.includes('*'));
  if (starred) {
    const [option, meant] = optionNames(reader.spelling, 'replace', 'replaceMatching');
    throw usageError(`${option} takes one name, and ${quote(starred[0])} has a *; for a pattern, use ${meant}`);
  }
  return {
    unwrap: reader.strings('unwrap', 'a name') ?? [],
    drop: readDropped(reader),
    remove: readPatterns(reader, 'remove') ?? [],
    removeTracking: reader.boolean('removeTracking') ?? false,
    keepMatching: readPatterns(reader, 'keepMatching'),
    replaceMatching: readParameters('replaceMatching', reader.get('replaceMatching') ?? []),
    replace,
    add: readParameters('add', reader.get('add') ?? []),
    sort: reader.boolean('sort') ?? false,
    ignoreCase: reader.boolean('ignoreCase') ?? false,
    separators: readSeparators(reader, 'separators'),
  };
}
