// What the kernel and its caller must agree on, for `build`, `rewrite` and `unique`.

/** In place of a cell's slot. */
export const WHOLE_LINE = -2;

/** What a key of a map or a prefix starts with, plus what else it has. */
export const enum KeyForm {
  FROM_SCHEME = 0,
  FROM_HOST = 1,
  FROM_PATH = 2,
  WITH_FRAGMENT = 4,
  WITH_QUERY = 8,
}

// `unique` passes each record on in a frame: its length and its kind in a word each, a fingerprint, and its bytes.
export const FRAME_HEAD_BYTES = 24;
/** It is kept if its fingerprint is new. */
export const IF_NEW = 0;
export const ALWAYS_KEPT = 1;
/** The rest of the record before it. */
export const AS_BEFORE = 2;

/** The settings of `rewriteCells`. */
export class Rewrite {
  /** The `Table` of a map's keys, or 0. After each key, its line goes on with a line end, a tab and its target. */
  map: usize = 0;
  /** A bit for each `KeyForm` that it has. */
  mapForms: i32 = 0;
  /** Spans of each prefix's key and target, those that win first. */
  prefixes: usize = 0;
  prefixCount: usize = 0;
  /** Spans of the new scheme, of the new host, and of the new port with its colon. An empty scheme or host sets none. */
  parts: usize = 0;
  setsPort: i32 = 0;
  /** IN_ASCII, IN_UNICODE, or 0 to leave a host as it is. */
  hostSpelling: i32 = 0;
  /** As in `ItemSettings`. */
  hostMapper: i32 = 0;
}

export const enum Segment {
  /** The last, which `{/a}` leaves out if it has no value. */
  OPTIONAL = 1,
  REQUIRED = 2,
}

/** One variable of a URI template, and the literal before it. */
export class Expansion {
  /** Spans of the literal, of what precedes the first value of its expression and any later one, and of its name, if that is written. */
  texts: usize = 0;
  opensExpression: i32 = 0;
  /** An empty value has its `=` after the name. */
  keepsEquals: i32 = 0;
  /** Its expression is a whole segment of the path: a `Segment`, or 0. */
  segment: i32 = 0;
  /** Which of a record's cells has it, or WHOLE_LINE, or NOT_FOUND for a literal alone. */
  slot: i32 = 0;
  /** How many characters of it are taken; 0 for all. */
  prefix: usize = 0;
  /** The `Pass` that encodes it, or else the callback. */
  pass: usize = 0;
  encoder: i32 = 0;
  /** The callback that expands an array or object of JSON. */
  expander: i32 = 0;
}

export class Template {
  search: usize = 0;
  expansions: usize = 0;
  expansionCount: usize = 0;
  /** Records that are blank, or cannot be read, get no row. */
  skipsBlank: i32 = 0;
}
