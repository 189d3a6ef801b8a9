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

/** How to encode or decode. An option for one direction has no effect in the other. */
export interface Options {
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
  /** How the input falls into records and fields. Default `lines`. The others need `field`. */
  format?: 'lines' | 'csv' | 'jsonl' | 'log' | undefined;
  /** Work only on these fields: numbers from 1 or names, in a list or joined by commas. */
  field?: number | string | readonly (number | string)[] | undefined;
  /** The ASCII character between fields. Default tab, or in `csv` the one that the first records use. */
  separator?: string | undefined;
  /** Copy the first record. Names in `field` find their header without this. */
  header?: boolean | undefined;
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
  /** Throw on a malformed escape, on text that is not valid in its charset, and on an unclosed region. */
  strict?: boolean | undefined;
  /** The input is bytes, not text: line ends are data, and nothing is detected, dropped or checked. */
  raw?: boolean | undefined;
  /** The encoding in which input bytes were saved. Default UTF-8. */
  inputEncoding?: string | undefined;
  /** CR and LF end lines and pass through. Off by default for a value, on for files and streams. */
  lines?: boolean | undefined;
}

/** The options of a stream. */
export interface StreamOptions extends Options {
  /** Called once for each kind of fault that `strict` would throw on, malformed escapes aside. */
  onWarning?: ((warning: UrlmillError) => void) | undefined;
}

/** A parameter's value. An array repeats the name. */
export type QueryValue = string | number | boolean | bigint | readonly (string | number | boolean | bigint)[];

/** Parameters as `[name, value]` pairs (an array, a `Map`, a `URLSearchParams`) or as a record. */
export type QueryParameters = Iterable<readonly [string, QueryValue]> | Readonly<Record<string, QueryValue>>;
