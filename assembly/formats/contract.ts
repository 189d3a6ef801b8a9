// What the kernel and its caller must agree on, for records and their cells.

// Formats of records.
export const LINES = 0;
export const CSV = 1;
export const JSONL = 2;
export const LOG = 3;
export const TEXT = 4;

/** In text, a cell's guard is the byte between the columns of the row that a URL stands in. */
export const enum RowGuard {
  COMMA = 1,
  SEMICOLON = 2,
  BAR = 3,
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
  JOINED = QUOTED,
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

/** How values are read. */
export const enum Reading {
  FINDS_REQUESTS = 1,
  FINDS_TEXT = 2,
  FINDS_TABS = 4,
  /** Every value is a bare query. */
  AS_FORM = 8,
  /** Spaces around a URL are no part of it. */
  TRIMS = 16,
  /** A log's backslash escapes are undone. */
  READS_ESCAPES = 32,
  /** Of a field's strings and URLs, only the first gets a cell. */
  FIRST_ONLY = 64,
  /** A table should have one column. */
  ONE_COLUMN = 128,
  /** A chosen field of a log has no column. */
  LACKS_COLUMN = 256,
  /** A result may have an `&` where its value had none. */
  MAKES_AMPERSANDS = 512,
  /** The text is an XML document. */
  IS_XML = 1024,
  /** A result is written anew. Otherwise what it has in common with its value keeps its spelling. */
  REWRITES = 1 << 11,
  /** The step deals with bytes that are not UTF-8 itself. */
  TAKES_ANY_BYTES = 1 << 12,
  /** The step may leave records out. */
  SELECTS = 1 << 13,
  /** JSON's numbers, `true` and `false` are FIELD_VALUEs. */
  READS_SCALARS = 1 << 14,
  /** So are its arrays and objects, each as a whole. */
  READS_COMPOUNDS = 1 << 15,
  /** The sink copies whole records. */
  COPIES_RECORDS = 1 << 16,
  /** What the format cannot read as fields gets cells that are UNREAD. */
  SKIPS_NOTHING = 1 << 17,
  /** No field is chosen, so each gets a cell if it may hold what one of the next four flags asks for: see further.ts. */
  EVERY_FIELD = 1 << 18,
  WANTS_ESCAPES = 1 << 19,
  WANTS_PLUSES = 1 << 20,
  /** Such a field is a URL only if it starts as one, and is otherwise searched as text. */
  WANTS_URLS = 1 << 21,
  WANTS_ALL = 1 << 22,
  /** A line that does not fit the format gets one cell, AS_LINE. */
  FALLS_BACK = 1 << 23,
  /** The step masks secrets, so what it has changed is never taken back. */
  MASKS = 1 << 24,
}

/** In place of a column's number: a log's request, wherever it stands. */
export const REQUEST = -1;
/** The same for the referrer of the combined format. */
export const REFERRER = -2;
/** The same for the three digits after the request. */
export const STATUS = -3;

/** The separator of a list that is named as a table. No text has it, so no line is split. */
export const UNSPLIT = 0;

/** The phase of `csvRecordEnd` within a cell that has no quotes, or after the closing one. */
export const CSV_UNQUOTED = 1;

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

/** What a format needs to find cells, and where it has got to. */
export class Search {
  format: i32 = 0;
  /** The earliest byte that may be looked back at. Line ends stand before it. */
  first: usize = 0;
  /** The first of the records that were last found, and the next one. */
  from: usize = 0;
  at: usize = 0;
  /** The text's end, where an LF stands. */
  end: usize = 0;
  /** The chosen fields: a `Path` for each, or `ChosenColumn`s that end with one that has the number 0. */
  fields: usize = 0;
  cellsARecord: usize = 0;
  /** So many of a record's first cells are URLs. The others are only read, by the item FIELD. */
  urlsARecord: usize = 0;
  separator: i32 = 0;
  /** What ends a line. */
  lines: i32 = 0;
  /** Flags that say how values are read. */
  reading: i32 = 0;
  /** Free memory for values that are unquoted. It holds the text twice, since one field can be chosen twice. */
  spare: usize = 0;
  /** For a format's own use. It holds the text. */
  scratch: usize = 0;
  /** For each cell that is a record's first, a word with the record's start. Further cells have 0. One more follows the last. */
  starts: usize = 0;
  /** The columns of the header, or 0. */
  width: usize = 0;
  /** A span of the header's text, or 0. The search stops at a record that repeats it. */
  header: usize = 0;
  /** In a log that names its fields: the columns of the request's path and query, or 0. */
  pathColumn: i32 = 0;
  queryColumn: i32 = 0;
  /** All the lines that were last found start with `http://` or `https://`, and none ends in a space. */
  hasOnlyUrls: i32 = 0;
  /** Whether `splice` has left out the last record. */
  droppedLast: i32 = 0;
  /** The mark of a string of PHP whose end `flagSerialized` could not follow, or 0. */
  unfollowed: usize = 0;
}

/** The room for a `Search` and for the state that a finder keeps after it. All of that starts as 0. */
export const SEARCH_BYTES = 208;
/** More than a finder looks back without asking where the text starts. */
export const LINE_ENDS_BEFORE = 64;

/** Ties one step's cells to those that the format has found. */
export class Link {
  search: usize = 0;
  reading: i32 = 0;
  /** The step may not work on the cells that were found, even where their values need no shaping. */
  needsOwn: i32 = 0;
  /** Those of a step's own finder. */
  settings: usize = 0;
  /** What `deriveCells` has made: the step's cells, their `starts`, and how far apart those of one field lie. */
  cells: usize = 0;
  count: usize = 0;
  starts: usize = 0;
  stride: usize = 0;
}

/** A chosen field of a format that counts its columns. They are listed from left to right. */
export class ChosenColumn {
  number: i32 = 0;
  /** Which of a record's cells is its own. */
  slot: usize = 0;
  flags: i32 = 0;
}

/** A chosen field of JSON. */
export class Path {
  /** Spans: the whole name, then its parts between dots. */
  names: usize = 0;
  parts: usize = 0;
  /** A span of another spelling of the whole name, or 0. */
  alias: usize = 0;
  /** How many parts the keys around the current place match. */
  matched: usize = 0;
  /** The line has the whole name as a top-level key, which wins. */
  isWhole: i32 = 0;
  /** The cell of its latest string on this line, or 0. */
  latest: usize = 0;
}
