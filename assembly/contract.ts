// What the kernel and its caller must agree on: numbers, and the structs in its memory. Both compilers read this
// file, and the `contract.ts` of each folder. This one has what all of them use.

/** The ASCII that has a meaning in URLs and records. */
export const enum Byte {
  TAB = 0x09,
  LF = 0x0a,
  CR = 0x0d,
  SPACE = 0x20,
  QUOTE = 0x22,
  HASH = 0x23,
  DOLLAR = 0x24,
  PERCENT = 0x25,
  AMPERSAND = 0x26,
  APOSTROPHE = 0x27,
  OPEN_PARENTHESIS = 0x28,
  CLOSE_PARENTHESIS = 0x29,
  STAR = 0x2a,
  PLUS = 0x2b,
  DASH = 0x2d,
  DOT = 0x2e,
  SLASH = 0x2f,
  COMMA = 0x2c,
  COLON = 0x3a,
  SEMICOLON = 0x3b,
  LESS = 0x3c,
  EQUALS = 0x3d,
  GREATER = 0x3e,
  QUESTION = 0x3f,
  AT_SIGN = 0x40,
  OPEN_BRACKET = 0x5b,
  BACKSLASH = 0x5c,
  CLOSE_BRACKET = 0x5d,
  UNDERSCORE = 0x5f,
  BACKTICK = 0x60,
  OPEN_BRACE = 0x7b,
  BAR = 0x7c,
  CLOSE_BRACE = 0x7d,
  DELETE = 0x7f,
}

// What ends a line.
export const NO_ENDS = 0;
export const TEXT_ENDS = 1;
export const NUL_ENDS = 2;

export const NO_SEPARATOR = -1;
export const NOT_FOUND = -1;

// Structs. Each field is a 32-bit word, and its place in its class is its offset. No class is ever constructed in the
// kernel, which casts addresses to them, and src/kernel/struct.ts fills them by name. A set is the address of one.

/** Bytes in memory. */
export class Span {
  at: usize = 0;
  length: usize = 0;
}
