// The options as users give them.

import type { UrlmillError } from '../errors/errors.js';
import type { SetName } from './sets.js';

/** A part of a URL. `values` is what follows the first `=` of each pair of the query. */
export type Part = 'path' | 'query' | 'values' | 'fragment';

/** The delimiters of regions, each 1 to 256 bytes as UTF-8. */
export interface RegionOptions {
  /** Opens a region. Default `;;;`. */
  left?: string | undefined;
  /** Closes a region. Default `;;;`. */
  right?: string | undefined;
  /** Write the delimiters out, unchanged. */
  keep?: boolean | undefined;
}

/** How the input is read. Every command takes these. */
export interface InputOptions {
  /** How the input falls into records and fields. Default `lines`. `csv`, `jsonl` and `log` need `field`. */
  format?: 'lines' | 'csv' | 'jsonl' | 'log' | 'text' | undefined;
  /** Work only on these fields: numbers from 1 or names, in a list or joined by commas. */
  field?: number | string | readonly (number | string)[] | undefined;
  /** The ASCII character between fields. Default tab, or in `csv` the one that the first records use. */
  separator?: string | undefined;
  /** Copy the first record. Names in `field` find their header without this. */
  header?: boolean | undefined;
  /** Throw on bad data, such as a malformed escape, text that is not valid, or a record that would be passed over. */
  strict?: boolean | undefined;
  /** The input is bytes, not text: line ends are data, and nothing is detected, dropped or checked. */
  raw?: boolean | undefined;
  /** The encoding in which input bytes were saved. Default UTF-8. */
  inputEncoding?: string | undefined;
}

/** How to encode or decode. An option for one direction has no effect in the other. */
export interface Options extends InputOptions {
  /** Which characters encoding leaves as they are. Default `rfc3986`. */
  set?: SetName | undefined;
  /** Encode: leave these ASCII characters as they are. Decode: leave their escapes as written. */
  keep?: string | undefined;
  /** Encode: escape these ASCII characters too. Wins over `keep`. */
  escape?: string | undefined;
  /** A space is `+`. On by default in the set `form`. */
  plus?: boolean | undefined;
  /** Encode: leave a `%` and two hex digits alone, and escape any other `%`. */
  keepEscapes?: boolean | undefined;
  /** Decode: leave `%00` to `%1F` and `%7F` as written. */
  keepControls?: boolean | undefined;
  /** Decode, for reading: only unreserved ASCII and the UTF-8 of visible characters. The result is the same URL. */
  iri?: boolean | undefined;
  /** Encode: write hex digits in lower case. */
  lower?: boolean | undefined;
  /** How many times to code, 1 to 100. Decoding also takes `auto`: until nothing changes. */
  rounds?: number | 'auto' | undefined;
  /** Work only between delimiters. */
  region?: boolean | RegionOptions | undefined;
  /** Work only on these parts of each line's URL: a list, or names joined by commas. */
  part?: Part | `${Part},${string}` | readonly Part[] | undefined;
  /** Decode: let a CSV cell come to start with `=`, `+`, `-`, `@`, tab or CR. */
  formulas?: boolean | undefined;
  /** NUL ends a record and passes through, and CR and LF are data. Decoding leaves `%00`. */
  null?: boolean | undefined;
  /** The charset of the escaped bytes, by its name in the Encoding Standard, Java or Python. Default UTF-8. */
  charset?: string | undefined;
  /** Decode: read a line in this charset if its bytes are not UTF-8. */
  fallbackCharset?: string | undefined;
  /** Encode, for a character that the charset lacks: throw (default), write `&#N;`, or write `?`. */
  unmappable?: 'error' | 'html' | 'replace' | undefined;
  /** Encode: escape every byte of a non-ASCII character, as Java's `URLEncoder` does. */
  escapeTrailBytes?: boolean | undefined;
  /** Encode: normalise to NFC first. */
  nfc?: boolean | undefined;
  /** CR and LF end lines and pass through. Off by default for a value, on for files and streams. */
  lines?: boolean | undefined;
}

/** What a stream takes beside its command's options. */
export interface StreamSettings {
  /** Start the output with a UTF-8 byte-order mark. */
  bom?: boolean | undefined;
  /** Called once for each kind of fault that the command warns of. */
  onWarning?: ((warning: UrlmillError) => void) | undefined;
}

/** The options of a stream that encodes or decodes. */
export interface StreamOptions extends Options, StreamSettings {}

/** A parameter's value. An array repeats the name. */
export type QueryValue = string | number | boolean | bigint | readonly (string | number | boolean | bigint)[];

/** Parameters as `[name, value]` pairs (an array, a `Map`, a `URLSearchParams`) or as a record. */
export type QueryParameters = Iterable<readonly [string, QueryValue]> | Readonly<Record<string, QueryValue>>;

type OneOrMore<Item> = Item | readonly Item[] | undefined;

/** The edits of a query, in the order in which they are made. */
export interface EditOptions {
  /** Names of pairs whose value, if it is an http or https URL, takes the place of the whole. */
  unwrap?: OneOrMore<string>;
  /** Names whose pairs go. */
  remove?: OneOrMore<string>;
  /** Patterns of names whose pairs go. `*` is any text, and `\*` a star. */
  removeMatching?: OneOrMore<string>;
  /** Patterns of the only names whose pairs stay. Removing wins. */
  keepMatching?: OneOrMore<string>;
  /** Patterns of names, in any case, whose values are masked: also in the fragment and in URLs within values. So are passwords. Commas separate patterns. */
  mask?: OneOrMore<string>;
  /** What a masked value becomes. Default `REDACTED`. */
  maskWith?: string | undefined;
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

interface FormOption {
  /** Each value is a query without its `?`. */
  form?: boolean | undefined;
}

interface SchemeOption {
  /** The scheme of a value that starts with a host, or with `//`. */
  defaultScheme?: string | undefined;
}

interface ResolvingOptions extends SchemeOption {
  /** Resolve relative URLs against this one. */
  base?: string | undefined;
}

type ItemName = 'url' | 'scheme' | 'host' | 'port' | 'path' | 'query' | 'fragment' | `param:${string}`;

interface QueryOptions extends InputOptions, EditOptions, FormOption {
  /** With `mask` and the format `text`: also mask a matching `name=value` that stands outside any URL. */
  anywhere?: boolean | undefined;
}

interface GetOptions
  extends InputOptions, SchemeOption, FormOption, Pick<Options, 'rounds' | 'charset' | 'fallbackCharset'> {
  /** What each row has: a list, or names joined by commas. */
  items: ItemName | `${ItemName},${string}` | readonly ItemName[];
  /** With `false`, every item is as it is written. */
  decode?: boolean | undefined;
}

interface NormalizeOptions extends InputOptions, ResolvingOptions {
  /** Also decode unreserved characters, and write hex digits in upper case. */
  canonical?: boolean | undefined;
}

interface ParseOptions
  extends InputOptions, ResolvingOptions, FormOption, Pick<EditOptions, 'separators'>, Pick<Options, 'charset'> {}

/** The options of each command that reads files: its flags, in camel case. */
export interface CommandOptions {
  encode: Options;
  decode: Options;
  query: QueryOptions;
  get: GetOptions;
  normalize: NormalizeOptions;
  parse: ParseOptions;
  check: InputOptions;
}

/** A command that reads files. */
export type Command = keyof CommandOptions;

/** A command's options, and `More`, as the last argument of a function. Only `get` cannot do without. */
export type OptionsArgument<Name extends Command, More = unknown> = Name extends 'get'
  ? [options: CommandOptions[Name] & More]
  : [options?: (CommandOptions[Name] & More) | undefined];
