// Numbers that the kernel and its caller must agree on. Both compilers read this file.

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const PLUS = 0x2b;
export const DASH = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const EQUALS = 0x3d;
export const QUESTION = 0x3f;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const UNDERSCORE = 0x5f;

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

// A text's variety, as `survey` finds it. Each takes in those before it.
export const ASCII_ONLY = 0;
/** No byte-order mark starts after a line end in it, whatever follows the text. */
export const NO_JOINED_MARK = 1;
export const ANY_BYTES = 2;

// What ends a line.
export const NO_ENDS = 0;
export const TEXT_ENDS = 1;
export const NUL_ENDS = 2;

// Formats of records.
export const LINES = 0;
export const CSV = 1;
export const JSONL = 2;
export const LOG = 3;

// A cell is one chosen field of one record. JavaScript reads these 32-bit words of `Cell` in records/cell.ts.
export const CELL_START = 0;
export const CELL_VALUE = 2;
export const CELL_LENGTH = 3;
export const CELL_RESULT = 4;
export const CELL_RESULT_LENGTH = 5;
export const CELL_FLAGS = 6;
export const CELL_WORDS = 8;

// Flags of a cell that a format sets. The lowest two bits are its guard: which escapes must stay in it.
export const GUARD_BITS = 3;
export const GUARD_SPACE = 1;
export const GUARD_BRACKET = 2;
/** The record has the field, even if with no text to work on. */
export const PRESENT = 1 << 2;
export const HAS_VALUE = 1 << 3;
/** The value has nothing but spaces and tabs. */
export const BLANK = 1 << 4;
export const QUOTED = 1 << 5;
/** The value is a query without its `?`. */
export const BARE_QUERY = 1 << 6;
/** The value has backslash escapes, which are to be copied. */
export const BACKSLASHED = 1 << 7;
/** A whole line with a tab between other text. */
export const TABBED = 1 << 8;
/** Half a surrogate pair became U+FFFD in the value. */
export const LOSSY = 1 << 9;
/** On a record's first cell: it is no JSON object, or a CSV quote opens at the cell's start and never closes. */
export const BAD_RECORD = 1 << 10;
// Flags that a job and `splice` set.
export const CHANGED = 1 << 11;
/** The kernel leaves the cell to JavaScript. */
export const DEFERRED = 1 << 12;
/** The result's first character was written as an escape. */
export const LEAD_KEPT = 1 << 13;

/** In place of a column's number: a log's request, wherever it stands. */
export const REQUEST = -1;

// The checks of a `Pass`.
export const IF_MALFORMED = 1;
export const IF_NOT_UTF8 = 2;

// What a rule of `editCells` does to the pairs whose name it matches.
export const REMOVE = 0;
export const KEEP = 1;
export const REPLACE = 2;

// Items of `getCells`.
export const GET_SCHEME = 0;
export const GET_HOST = 1;
export const GET_PORT = 2;
export const GET_PATH = 3;
export const GET_QUERY = 4;
export const GET_FRAGMENT = 5;
export const GET_PARAM = 6;

// What `findFlaw` looks for.
export const MALFORMED_ESCAPE = 1;
export const DOUBLE_ENCODED = 2;
export const UNESCAPED = 4;

export const LONGEST_DELIMITER = 256;
export const NO_SEPARATOR = -1;
export const NOT_FOUND = -1;
