// Numbers that the kernel and its caller must agree on. Both compilers read this file.

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const PERCENT = 0x25;
export const PLUS = 0x2b;

// Flags of `encode` and `decode`.
export const SPACE_IS_PLUS = 1;
export const KEEP_ESCAPES = 2;
export const LOWER_HEX = 4;
export const DROP_DELIMITERS = 8;

// Marks: a second buffer with one byte for each byte of text, saying what it belongs to.
export const OUTSIDE = 0;
export const PATH = 1;
export const QUERY = 2;
export const VALUE = 4;
export const FRAGMENT = 8;
/** In a region, or in a field that is taken whole. */
export const INSIDE = 16;
/** In a delimiter that is to be dropped. The top bit, so that a bitmask finds it. */
export const DELIMITER = 0x80;

// What `findFlaw` looks for.
export const MALFORMED_ESCAPE = 1;
export const DOUBLE_ENCODED = 2;
export const UNESCAPED = 4;

export const LONGEST_DELIMITER = 256;
export const NO_SEPARATOR = -1;
export const NOT_FOUND = -1;
