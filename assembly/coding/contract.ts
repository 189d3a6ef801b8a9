// What the kernel and its caller must agree on, for encoding and decoding.

// Flags of `encode` and `decode`.
export const SPACE_IS_PLUS = 1;
export const KEEP_ESCAPES = 2;
export const LOWER_HEX = 4;
export const DROP_DELIMITERS = 8;
export const KEEP_UNICODE = 16;

// Marks: a second buffer with one byte for each byte of text, saying what it belongs to.
export const OUTSIDE = 0;
export const PATH = 1;
export const QUERY = 2;
export const VALUE = 4;
export const FRAGMENT = 8;
/** In a region, or in a field that is taken whole. */
export const INSIDE = 16;
/** The `%` of an escape that is to stay in this round. */
export const UNDECODED = 32;
/** In a delimiter that is to be dropped. The top bit, so that a bitmask finds it. */
export const DELIMITER = 0x80;

// A text's byteRange, as `survey` finds it. Each takes in those before it.
/** It is valid UTF-8, and nearly all ASCII. */
export const CHECKED_UTF8 = 0;
/** No byte-order mark starts after a line end in it, whatever follows the text. */
export const NO_JOINED_MARK = 1;
export const ANY_BYTES = 2;

// The checks of a `Pass`.
export const IF_MALFORMED = 1;
export const IF_NOT_UTF8 = 2;
/** Its last round still found an escape. */
export const IF_UNSETTLED = 4;
/** It has an escaped line end. */
export const IF_LINE_END = 8;

// What the kernel asks the platform about characters beyond ASCII: see characters.ts.
export const ENDS_URL = 0;
export const INVISIBLE = 1;
/** NFC may change it, move it, or join it to what precedes it. */
export const MAY_COMPOSE = 2;
/** A bracket or a quotation mark. */
export const ENCLOSES = 3;

// What `findFlaw` looks for.
export const MALFORMED_ESCAPE = 1;
export const DOUBLE_ENCODED = 2;
export const UNESCAPED = 4;

export const LONGEST_DELIMITER = 256;

/** How values are coded: the arguments of `encode` and `decode`. */
export class Pass {
  kept: usize = 0;
  flags: i32 = 0;
  rounds: usize = 0;
  isEncoding: i32 = 0;
  /** What makes a value fail. */
  checks: i32 = 0;
}

/** The settings of `toCharset`, and what it has found. */
export class Conversion {
  charset: i32 = 0;
  /** Two buffers of `room` bytes, for the output and for its marks. */
  target: usize = 0;
  marks: usize = 0;
  room: usize = 0;
  /** Those of the encoder: its rounds, and its hex digit for ten. */
  rounds: usize = 0;
  ten: i32 = 0;
  /** A character that the charset lacks becomes a `?`, and not `&#N;`. */
  replaces: i32 = 0;
  escapesTrails: i32 = 0;
  /** Some of the output is not to be encoded. */
  needsMarks: i32 = 0;
  /** The first character that the charset lacks, or 0. */
  lackingAt: usize = 0;
}

/** The settings of `codeCells`. */
export class Coding {
  /** For each guard, in a row, `passesAGuard` of them. */
  passes: usize = 0;
  passesAGuard: usize = 0;
  /** The marks of the chosen parts, or 0 for the whole value. Decoding has a pass for each, from the lowest up. */
  parts: i32 = 0;
}
