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
  /** In a log: a byte for each status up to 999, which is 0 if the job's first step drops it. Or 0. */
  statuses: usize = 0;
  /** How many lines have had no record of their own for that reason. */
  skipped: usize = 0;
}

/** The room for a `Search` and for the state that a finder keeps after it. All of that starts as 0. */
export const SEARCH_BYTES = 224;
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
