// What the kernel and its caller must agree on, for items, conditions and rows.

/** The kinds of `Item`. */
export const enum ItemKind {
  SCHEME = 0,
  HOST = 1,
  PORT = 2,
  PATH = 3,
  QUERY = 4,
  FRAGMENT = 5,
  PARAM = 6,
  URL = 7,
  DOMAIN = 8,
  EXTENSION = 9,
  ROUTE = 10,
  KEY = 11,
  SITE = 12,
  /** Another field of the URL's record. */
  FIELD = 13,
  // Each of these starts as a list, with an entry for each pair.
  NAMES = 14,
  NAME = 15,
  VALUE = 16,
  /** No item, but the column of `count` that holds a number. */
  COUNT = -1,
}

// How a host is spelled. Each has a callback, counted from `hostMapper`, and the one for public suffixes comes first.
export const IS_LISTED = 0;
export const IN_ASCII = 1;
export const IN_UNICODE = 2;

/** Converting a host to Punycode takes quadratic time. No real one is longer than 253 bytes. */
export const LONGEST_HOST = 4096;

/** One item of a URL: see items/read.ts. */
export class Item {
  kind: i32 = 0;
  /** For GET_PARAM: a span, and the set of bytes with which its pair can start. */
  name: usize = 0;
  firstBytes: usize = 0;
  /** For FIELD: which of a record's cells has it. */
  slot: usize = 0;
  /** How it is decoded, and the callback that decodes what the kernel cannot; 0 if it is not decoded. */
  pass: usize = 0;
  decoder: i32 = 0;
  lowers: i32 = 0;
  /** The `Condition` that it must meet, and the one that it must not; or 0. */
  wanted: usize = 0;
  unwanted: usize = 0;
  /** It is lowercased before matching. */
  ignoresCase: i32 = 0;
  /** Its text for the URL in hand, and which of the two conditions the record's URLs have met so far. */
  at: usize = 0;
  end: usize = 0;
  met: i32 = 0;
}

export class ItemSettings {
  search: usize = 0;
  /** A span, which is empty if there is none. */
  defaultScheme: usize = 0;
  items: usize = 0;
  itemCount: usize = 0;
  /** The names of parameters are in lower case, and match in any. */
  ignoresCase: i32 = 0;
  /** For GET_DOMAIN: the `Table` of public suffixes. */
  suffixes: usize = 0;
  hostMapper: i32 = 0;
  /** The escapes are in a legacy charset. */
  hasCharset: i32 = 0;
  /** Blank records get no row. */
  skipsBlank: i32 = 0;
  /** A URL that fails the conditions is SPARED, and its record stays. */
  spares: i32 = 0;
  /** For fingerprints: their key. Items that differ must then not show alike, and hosts have one spelling. */
  key: usize = 0;
  /** A fingerprint is that of the whole record. */
  takesRecords: i32 = 0;
  /** For `count`: that of the rows' hashes. */
  hashKey: usize = 0;
}

/** One place of the rows that `writeRows` writes. */
export class Column {
  kind: i32 = 0;
  /** For JSON: spans of its name, and of that as a key with its colon. */
  names: usize = 0;
  /** Its text in the row in hand. */
  at: usize = 0;
  end: usize = 0;
}

/** An item meets it if it matches a pattern or is a value. */
export class Condition {
  /** A `ChosenPairs`, or 0. */
  patterns: usize = 0;
  /** A `Table`, or 0. */
  values: usize = 0;
  /** That of the patterns, if there are no values. */
  sieve: usize = 0;
  takesEmpty: i32 = 0;
  /** A host also meets it if it lies below a value. */
  takesSubdomains: i32 = 0;
  /** Some value has no dot. */
  hasOneLabel: i32 = 0;
}

/** Rows of items, and what is made of them. */
export class Rows {
  at: usize = 0;
  end: usize = 0;
  columns: usize = 0;
  columnCount: usize = 0;
  /** That of the output. LINES has bare text between separators. */
  format: i32 = 0;
  separator: i32 = 0;
  /** A set. An item that starts with one of these has it written as an escape. */
  leads: usize = 0;
  /** How many cells had, and the number of the first one's row. */
  formulas: usize = 0;
  firstFormula: usize = 0;
  /** The `Search` that found the records, where they are written too. */
  search: usize = 0;
  /** For `appendRows`: the columns of the header, or 0. */
  width: usize = 0;
}
