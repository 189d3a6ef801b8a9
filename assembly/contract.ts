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

/** The `flags` of a cell. A format sets most. The lowest two bits are its guard: which escapes must stay in it. */
export const enum CellFlag {
  GUARD_BITS = 3,
  GUARD_SPACE = 1,
  GUARD_BRACKET = 2,
  /** The record has the field, even if with no text to work on. */
  PRESENT = 1 << 2,
  HAS_VALUE = 1 << 3,
  /** The value has nothing but spaces and tabs. */
  BLANK = 1 << 4,
  QUOTED = 1 << 5,
  /** The value is a query without its `?`. */
  BARE_QUERY = 1 << 6,
  /** The value has backslash escapes, which are to be copied. */
  BACKSLASHED = 1 << 7,
  /** A whole line with a tab between other text, which is a row of a table. */
  TABBED = 1 << 8,
  /** A step has changed only some parts of its value, so the rest keeps its spelling. */
  PARTLY_CHANGED = 1 << 9,
  /** The text has escapes of its format, which are undone in the value. */
  SPELLED = 1 << 10,
  // On a record's first cell.
  /** It is no JSON object, or a CSV quote opens at the cell's start and never closes. */
  BAD_RECORD = 1 << 11,
  /** A URL may lie outside its cells: it lacks a log's field, has too many CSV columns, or a JSON object is chosen. */
  PASSED_OVER = 1 << 12,
  /** A JSON string with a `?` has lost its place to a later member. */
  SHADOWED = 1 << 13,
  NOT_ALL_READ = BAD_RECORD | PASSED_OVER | SHADOWED,
  // A value's shape.
  /** The cell has been narrowed to a request's target. */
  TARGET = 1 << 14,
  /** That of CONNECT, which is a host and a port. */
  AUTHORITY = 1 << 15,
  /** It stands for a text in which no URL was found. */
  LACKS_URL = 1 << 16,
  /** It has no value, but a part of a record that is in no field: see further.ts. */
  UNREAD = 1 << 17,
  /** A step's own finder has given it, with its result. It is no URL. */
  LOOSE_VALUE = 1 << 18,
  // Flags of a URL that was found in a text.
  IN_TEXT = 1 << 19,
  /** An `&` must be written `&amp;` here. */
  IN_MARKUP = 1 << 20,
  /** Nothing encloses the URL, so its last value may hold what follows it. */
  OPEN_ENDED = 1 << 21,
  /** It holds a placeholder such as `${HOST}`, or ends at one. */
  TEMPLATE = 1 << 22,
  /** For a step's own finder, to tell the step of something in the URL. */
  NOTED = 1 << 26,
  // Flags that a step sets.
  CHANGED = 1 << 23,
  /** The kernel leaves the cell to JavaScript. */
  DEFERRED = 1 << 24,
  /** Its record is left out. */
  DROPPED = 1 << 25,
  /** It has failed the conditions of the step, which leaves it as it is. */
  SPARED = 1 << 27,
  /** It is a step's own cell, and has a `parent`: see derive.ts. */
  DERIVED = 1 << 28,
  /** A step that REWRITES has changed it. */
  REWRITTEN = 1 << 29,
  /** It has a value that is no URL: that of a record's other field, or one of JSON that is no string. */
  FIELD_VALUE = 1 << 30,
  /** It is a whole line that does not fit its format, and is taken as one of `lines`. */
  AS_LINE = 1 << 31,
  /** In a log, which has no cell that is QUOTED: the value is made of two fields, a path and its query. */
  JOINED = 1 << 5,
  /** The cells that no job on URLs works on. */
  NO_URL = BLANK | LACKS_URL | LOOSE_VALUE | SPARED,
}

/** The `faults` of a cell, which the user is warned of. */
export const enum CellFault {
  /** The result's first character was written as an escape. */
  LEAD_KEPT = 1,
  /** The query's last pair would go or change, and has a space or the like, after which other text may stand. */
  LOST_TAIL = 1 << 1,
  /** What has gone or changed may have been other columns, or the text after a URL. */
  DOUBTFUL_END = 1 << 2,
  /** The value is text, and has a `?` outside every URL that was found in it. */
  STRAY_QUERY = 1 << 3,
  /** The record has more columns than its header. */
  TOO_WIDE = 1 << 4,
  /** It has a member with an item's name. */
  HAS_KEY = 1 << 5,
  /** In text: its length changes, and may be part of one that PHP has written down. */
  SERIALIZED = 1 << 6,
  /** Without its userinfo, the URL leads a browser to another host. */
  HOST_CHANGED = 1 << 7,
  /** It is a number of JSON. */
  IS_NUMBER = 1 << 9,
  /** As LOST_TAIL, for a `,`, `;` or `|`, after which other columns may stand. */
  LOST_COLUMNS = 1 << 10,
  /** It is to be a bare query, but starts with a scheme or has a `?` in its first name. */
  URL_AS_FORM = 1 << 11,
  /** Half a surrogate pair became U+FFFD in the value. */
  LOSSY = 1 << 12,
  /** A pair would be added to a `data:` or `javascript:` URL, of whose content it would become a part. */
  HAS_NO_QUERY = 1 << 13,
  /** A template would give it a path with a segment that is empty, `.` or `..`. */
  NO_SEGMENT = 1 << 14,
}

/** One chosen field of one record: see formats/cell.ts. */
export class Cell {
  /** The text that a result replaces. For a cell that is DERIVED, it lies in its parent's value. */
  start: usize = 0;
  end: usize = 0;
  value: usize = 0;
  length: usize = 0;
  result: usize = 0;
  resultLength: usize = 0;
  flags: i32 = 0;
  faults: i32 = 0;
  /** The format's own, while it reads the record. In a table it is the number of the column. */
  earlier: usize = 0;
  parent: usize = 0;
}

/** What ends an entry of an item that is a list. No item has a control in it. */
export const ENTRY_END = 0x1f;
