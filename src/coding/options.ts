// The options of encoding and decoding.

import { flag } from '../options/flags.js';
import type { InputOptions } from '../options/input.js';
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
export interface Options extends InputOptions {
  /** Which characters encoding leaves as they are. Default `rfc3986`, and `url` in the format `text`. */
  set?: SetName | undefined;
  /** Encode: leave these ASCII characters as they are. Decode: leave their escapes as written. */
  keep?: string | undefined;
  /** Encode: escape these ASCII characters too. Wins over `keep`. */
  escape?: string | undefined;
  /** A space is `+`. On by default in the set `form`. */
  plus?: boolean | undefined;
  /** Encode: leave a `%` and two hex digits alone, and escape any other `%`. */
  keepEscapes?: boolean | undefined;
  /** Encode: leave all that is not ASCII as it is. */
  keepUnicode?: boolean | undefined;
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

export const CHARSET_FLAG = /* @__PURE__ */ flag(
  '--charset NAME',
  'The charset of the bytes in the escapes, such as gbk; default UTF-8',
);
export const DECODING_ROUNDS_FLAG = /* @__PURE__ */ flag(
  '-r, --rounds N',
  'Decode N times, 1 to 100, or with auto until nothing changes',
);
