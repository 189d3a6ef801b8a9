// What the kernel and its caller must agree on: numbers, and the structs in its memory. Both compilers read this file.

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

// A text's byteRange, as `survey` finds it. Each takes in those before it.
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
  /** A whole line with a tab between other text. */
  TABBED = 1 << 8,
  /** Half a surrogate pair became U+FFFD in the value. */
  LOSSY = 1 << 9,
  /** The text has escapes of its format, which are undone in the value. */
  SPELLED = 1 << 10,
  // On a record's first cell.
  /** It is no JSON object, or a CSV quote opens at the cell's start and never closes. */
  BAD_RECORD = 1 << 11,
  /** A URL may lie outside its cells: it lacks a log's field, has too many CSV columns, or a JSON object is chosen. */
  PASSED_OVER = 1 << 12,
  /** A JSON string with a `?` has lost its place to a later member. */
  SHADOWED = 1 << 13,
  // A value's shape.
  /** The cell has been narrowed to a request's target. */
  TARGET = 1 << 14,
  /** That of CONNECT, which is a host and a port. */
  AUTHORITY = 1 << 15,
  /** Text around a URL. */
  AMID_TEXT = 1 << 16,
  /** A bare query whose first name has a `?` in it. */
  URL_AS_FORM = 1 << 17,
  /** In text: a secret that stands outside any URL. It comes with its result. */
  LOOSE_VALUE = 1 << 18,
  /** The cells that no job on URLs works on. */
  NO_URL = BLANK | TABBED | AMID_TEXT | LOOSE_VALUE,
  // Flags that the format `text` sets.
  IN_TEXT = 1 << 19,
  /** An `&` must be written `&amp;` here. */
  IN_MARKUP = 1 << 20,
  /** Nothing encloses the URL, so its last value may hold what follows it. */
  OPEN_ENDED = 1 << 21,
  /** It holds a placeholder such as `${HOST}`, or ends at one. */
  TEMPLATE = 1 << 22,
  /** The scan for secrets has found what may be a look in it. */
  MAY_HOLD_LOOK = 1 << 26,
  // Flags that a step sets.
  CHANGED = 1 << 23,
  /** The kernel leaves the cell to JavaScript. */
  DEFERRED = 1 << 24,
  /** Its record is left out. */
  DROPPED = 1 << 25,
  /** It has failed the conditions of the next step, which leaves it as it is. */
  SPARED = 1 << 27,
  // In a chain: see formats/chain.ts.
  /** Its value is an earlier step's result, and no longer lies in the text. */
  MOVED = 1 << 28,
  /** A step that REWRITES has changed it. */
  REWRITTEN = 1 << 29,
  /** It has a value that is no URL: that of a record's other field, or one of JSON that is no string. */
  FIELD_VALUE = 1 << 30,
}

/** The `faults` of a cell, which the user is warned of. */
export const enum CellFault {
  /** The result's first character was written as an escape. */
  LEAD_KEPT = 1,
  /** The query's last pair has gone or changed, and may have had other text in it. */
  LOST_TAIL = 1 << 1,
  /** What has gone or changed may have been other columns, or the text after a URL. */
  DOUBTFUL_END = 1 << 2,
  /** Masking has left a matching `name=value` that is no pair of a URL. */
  UNMASKED_PAIR = 1 << 3,
  /** The record has more columns than its header. */
  TOO_WIDE = 1 << 4,
  /** It has a member with an item's name. */
  HAS_KEY = 1 << 5,
  /** In text: its length changes, and may be part of one that PHP has written down. */
  SERIALIZED = 1 << 6,
  /** Without its userinfo, the URL leads a browser to another host. */
  HOST_CHANGED = 1 << 7,
  /** A secret was masked up to a separator, and may go on after it. */
  VALUE_CUT = 1 << 8,
  /** It is a number of JSON. */
  IS_NUMBER = 1 << 9,
  /** It starts with a host but has no scheme, and so has no host for a condition. */
  NO_SCHEME = 1 << 10,
}

/** How values are read. */
export const enum Reading {
  FINDS_REQUESTS = 1,
  FINDS_TEXT = 2,
  FINDS_TABS = 4,
  /** Every value is a bare query. */
  AS_FORM = 8,
  /** Spaces around a URL are left out. */
  TRIMS = 16,
  /** A log's backslash escapes are undone. */
  READS_ESCAPES = 32,
  /** Of a JSON field's strings, only the first gets a cell. */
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
  /** The step is to tell of the secrets that the format has found outside URLs. */
  MINDS_SECRETS = 1 << 17,
}

/** In place of a column's number: a log's request, wherever it stands. */
export const REQUEST = -1;
/** The same for the referrer of the combined format. */
export const REFERRER = -2;
/** The same for the three digits after the request. */
export const STATUS = -3;

// The checks of a `Pass`.
export const IF_MALFORMED = 1;
export const IF_NOT_UTF8 = 2;
/** Its last round still found an escape. */
export const IF_UNSETTLED = 4;

// What a rule of `editCells` does to the pairs whose name it matches.
export const REMOVE = 0;
export const KEEP = 1;
export const REPLACE = 2;
/** For masking, where REMOVE masks a name anywhere and KEEP spares it: the name counts only in a URL's pairs. */
export const IN_URLS_ONLY = 3;
/** A tracker that a page for unsubscribing needs. */
export const REMOVE_UNLESS_UNSUBSCRIBING = 4;

/** urls/name-sieve.ts looks at so many bytes at each end of a name, or twice as many at its last, and tells so many values of a byte apart. */
export const SIEVED_BYTES = 3;
export const SIEVED_VALUES = 32;

// For a list of what would be masked: the first byte of each value says what it is, in its lowest two bits.
export const LISTED = 0xf8;
export const LISTED_PAIR = 0;
export const LISTED_USER = 1;
export const LISTED_PASSWORD = 2;
/** Its second byte is the look's index, counted from `0`. */
export const LISTED_LOOK = 3;

/** How far a list of secrets, such as the lines of a key, is followed over the places at which a text may be cut. */
export const LONGEST_LIST = 16 * 1024;
/** The scan for secrets sorts its literals into eight buckets. So many of them, from the lowest bit up, are for names. */
export const NAME_BUCKETS = 4;
/** It then looks at a byte for each hash of three bytes. */
export const TRIGRAM_BITS = 13;
export const TRIGRAM_FACTOR = 0x1e35a7bd;

/** What stands after a name and its signs: see formats/text/secrets/values.ts. */
export const enum SecretValue {
  NONE = 0,
  STRING = 1,
  /** A string, or an array of them. */
  STRINGS = 2,
  WORD = 3,
  LAST_WORD = 4,
  RANDOM_WORD = 5,
  ARGUMENT = 6,
  SETTING = 7,
  ELEMENT = 8,
  BRACED = 9,
  CREDENTIALS = 10,
  COOKIES = 11,
  FIRST_COOKIE = 12,
  COOKIES_AS_PAIR = 13,
  KEY_LINES = 14,
  QUOTED_ARGUMENT = 15,
  QUOTED_SETTING = 16,
  PROPERTY = 17,
  TEXT_UP_TO_TAG = 18,
}

/** What must hold for a `Look`, beyond its parts. */
export const enum LookCheck {
  NOTHING = 0,
  DIGIT_AND_LETTER = 1,
  USER_AND_PASSWORD = 2,
  PRIVATE_KEY = 3,
  CAPITALS = 4,
}

/** The phase of `csvRecordEnd` within a cell that has no quotes, or after the closing one. */
export const CSV_UNQUOTED = 1;

/** The parts that `dropCells` takes out. */
export const enum UrlPart {
  USERINFO = 1,
  PATH_PARAMS = 2,
  QUERY = 4,
  FRAGMENT = 8,
}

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
/** What ends such an entry. No item has a control in it. */
export const ENTRY_END = 0x1f;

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

// How a host that is not plain ASCII is spelled.
export const AS_MAPPED = 0;
export const IN_ASCII = 1;
/** As `AS_MAPPED`, with the labels that start with `xn--` decoded too. */
export const IN_UNICODE = 2;

// The letter before each line of the list of public suffixes has these in its low bits.
export const IS_SUFFIX = 1;
/** So is any label before it. */
export const HAS_WILDCARD = 2;
export const IS_EXCEPTION = 4;
/** Longer rules end in it. */
export const HAS_LONGER = 8;

/** The random bytes that tables/hash.ts takes. */
export const HASH_KEY_BYTES = 44 * 1024;
/** A slot of a `Table` of rows, and one of fingerprints. */
export const ROW_SLOT_BYTES = 8;
export const PRINT_SLOT_BYTES = 16;
/** The larger the sample by which `count` divides its rows, the more even are the parts. */
export const SAMPLED_ROWS_A_PART = 16;

// `unique` passes each record on in a frame: its length and its kind in a word each, a fingerprint, and its bytes.
export const FRAME_HEAD_BYTES = 24;
/** It is kept if its fingerprint is new. */
export const IF_NEW = 0;
export const ALWAYS_KEPT = 1;
/** The rest of the record before it. */
export const AS_BEFORE = 2;
/** It is kept if it is the first of its kind. */
export const A_HEADER = 3;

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
/** Converting a host to Punycode takes quadratic time. No real one is longer than 253 bytes. */
export const LONGEST_HOST = 4096;
/** How often a URL within a value may be encoded, and still be masked. */
export const DEEPEST_NESTING = 3;
export const MOST_UNWRAPS = 10;
export const NO_SEPARATOR = -1;
export const NOT_FOUND = -1;

// Structs. Each field is a 32-bit word, and its place in its class is its offset. No class is ever constructed in the
// kernel, which casts addresses to them, and src/kernel/struct.ts fills them by name. A set is the address of one.

/** Bytes in memory. */
export class Span {
  at: usize = 0;
  length: usize = 0;
}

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

/** One chosen field of one record: see formats/cell.ts. */
export class Cell {
  /** The text that a result replaces. */
  start: usize = 0;
  end: usize = 0;
  value: usize = 0;
  length: usize = 0;
  result: usize = 0;
  resultLength: usize = 0;
  flags: i32 = 0;
  faults: i32 = 0;
  /** The format's own, while it reads the record. */
  earlier: usize = 0;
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
  /** For each cell that is a record's first, a word with the record's start. One more follows the last. Not in text. */
  starts: usize = 0;
  /** In text: the `ChosenPairs` whose values are to be found outside URLs too, or 0. */
  masked: usize = 0;
  /** All the lines that were last found start with `http://` or `https://`, and none ends in a space. */
  hasOnlyUrls: i32 = 0;
  /** Whether `splice` has left out the last record. */
  droppedLast: i32 = 0;
  // The rest is what the format `text` has learned of the bytes ahead, so that it goes over none of them twice.
  /** No URL, no path, no pair and no regular expression starts before each of these. */
  urlsFrom: usize = 0;
  pathsFrom: usize = 0;
  pairsFrom: usize = 0;
  patternsFrom: usize = 0;
  /** The end of the last regular expression. */
  patternEnd: usize = 0;
  /** The next `?` or `&name=` after a list's separator, or what ends the list; which of those it is; the last URL before it. */
  signAt: usize = 0;
  sign: i32 = 0;
  lastListed: usize = 0;
  /** How far a search for a closing quote or slash has looked. */
  seen: usize = 0;
  /** The name of the last secret, as it is written. */
  nameAt: usize = 0;
  nameLength: usize = 0;
  /** The `SecretValue` of the list that the last secret is a part of, if that may go on, and where its name or marker stands. */
  list: i32 = 0;
  listFrom: usize = 0;
  /** No name for URLs is in a run of pairs before this. */
  runsFrom: usize = 0;
  /** The end of the last URL or secret. */
  foundUpTo: usize = 0;
  /** The end of the last `queryString` of a HAR file. */
  queryEnd: usize = 0;
  /** The first name or marker whose secrets may go on after the text's end, or 0. */
  openFrom: usize = 0;
}

/** What `deriveCells` and `mergeCells` need to know of one step of a chain. */
export class Link {
  search: usize = 0;
  /** The cells as the format has found them. */
  found: usize = 0;
  reading: i32 = 0;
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

/** What is done to the pairs of some name. */
export class Rule {
  kind: i32 = 0;
  /** Spans. The name is these, with anything between them. */
  texts: usize = 0;
  textCount: usize = 0;
  /** For REPLACE and `replaceCells`: spans of its encoded values, and after them of its pairs as they are appended. */
  values: usize = 0;
  valueCount: usize = 0;
  /** The URL in which it last replaced a pair. */
  replacedIn: usize = 0;
}

/** The settings of `editCells`. */
export class Edits {
  separators: usize = 0;
  /** The separator that new pairs get. */
  joint: i32 = 0;
  /** In the order REMOVE, KEEP, REPLACE. */
  rules: usize = 0;
  ruleCount: usize = 0;
  /** Only the pairs that a KEEP rule matches stay. */
  keepsOnly: i32 = 0;
  /** The set of bytes with which a pair can start that a rule applies to. */
  firstBytes: usize = 0;
  /** See urls/name-sieve.ts. It is 0 for a few rules. */
  sieve: usize = 0;
  /** A span of the pairs to append. */
  additions: usize = 0;
  /** Whether a query can gain pairs or change their order. */
  rebuilds: i32 = 0;
  sorts: i32 = 0;
  /** That is all that it does. */
  onlySorts: i32 = 0;
  /** The rules are those for trackers, which some URLs keep: see edits/tracking.ts. */
  areTrackers: i32 = 0;
  ignoresCase: i32 = 0;
  /** Counts the URLs. */
  urls: usize = 0;
}

/** The pairs that a job of its own is for. */
export class ChosenPairs {
  separators: usize = 0;
  rules: usize = 0;
  ruleCount: usize = 0;
  /** As in `Edits`. */
  firstBytes: usize = 0;
  sieve: usize = 0;
  ignoresCase: i32 = 0;
  /** For `maskCells`: a span of the mask for each level of nesting. */
  masks: usize = 0;
  /** For `maskCells`: see edits/sieve.ts. Without them, it goes by `sieve`. */
  clues: usize = 0;
  /** For `maskCells`: a `name=value` that is no pair of a URL is masked too. */
  anywhere: i32 = 0;
  /** In text: the `SecretRules` that find more than pairs, or 0. */
  secrets: usize = 0;
  /** For `maskCells`: values are not masked, but LISTED. */
  lists: i32 = 0;
  /** For `unwrapCells`: for each guard, in a row, the set of bytes that stay escaped. */
  keptSets: usize = 0;
}

/** How `mask` finds secrets in text: see formats/text/secrets/find.ts. */
export class SecretRules {
  /** The tables of scan.ts. */
  tables: usize = 0;
  spellings: usize = 0;
  spellingCount: usize = 0;
  looks: usize = 0;
  lookCount: usize = 0;
}

/** One way in which a secret follows its name. */
export class Spelling {
  /** Spans of what stands before the name and after it: see patterns.ts. */
  patterns: usize = 0;
  value: i32 = 0;
  /** The `ChosenPairs` of the names for which it holds, or 0 for all. */
  names: usize = 0;
}

/** One kind of secret that needs no name: a prefix, and then its parts. */
export class Look {
  /** Spans of the prefix, and of what a list calls it. */
  texts: usize = 0;
  parts: usize = 0;
  partCount: usize = 0;
  /** Only the last part is the secret. */
  keepsPrefix: i32 = 0;
  check: i32 = 0;
}

export class LookPart {
  /** The byte before it, or 0. */
  joint: i32 = 0;
  /** The set of its bytes, and how many of them it has. */
  bytes: usize = 0;
  least: usize = 0;
  most: usize = 0;
}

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
  /** Its capitals are made small for those. */
  ignoresCase: i32 = 0;
  /** Its text for the URL in hand. */
  at: usize = 0;
  end: usize = 0;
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
  /** The callback for AS_MAPPED. Those for the other spellings follow it. */
  hostMapper: i32 = 0;
  /** The escapes are in a legacy charset. */
  hasCharset: i32 = 0;
  /** Blank records get no row. */
  skipsBlank: i32 = 0;
  /** A URL that fails the conditions is SPARED, and its record stays. */
  spares: i32 = 0;
  /** For fingerprints: their key. Items that differ must then not show alike, and hosts have one spelling. */
  key: usize = 0;
  /** For `count`: that of the rows' hashes. */
  hashKey: usize = 0;
}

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
  /** IN_ASCII, IN_UNICODE, or AS_MAPPED to leave a host as it is. */
  hostSpelling: i32 = 0;
  /** As in `ItemSettings`. */
  hostMapper: i32 = 0;
}

/** One variable of a URI template, and the literal before it. */
export class Expansion {
  /** Spans of the literal, of what precedes the first value of its expression and any later one, and of its name, if that is written. */
  texts: usize = 0;
  opensExpression: i32 = 0;
  /** An empty value has its `=` after the name. */
  keepsEquals: i32 = 0;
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

/** A hash table: see tables/. */
export class Table {
  key: usize = 0;
  slots: usize = 0;
  slotCount: usize = 0;
  /** The slots that are taken, and how many may be before it has to grow. */
  taken: usize = 0;
  most: usize = 0;
  /** For a set that is only looked up: see tables/rows.ts. */
  filter: usize = 0;
  filterWords: usize = 0;
  /** For `count` and `unique`: the end of all that it holds. */
  free: usize = 0;
  /** For `count`: where its first row's count lies. */
  rows: usize = 0;
  /** For `count`: the parts in which it is sorted, a power of two; and until they are grouped, the rows that divide them. */
  partCount: usize = 0;
  splitters: usize = 0;
  /** For `unique`: whether the last frame was kept, and whether a header has been. */
  keptLast: i32 = 0;
  hasHeader: i32 = 0;
  /** For `count`, the slots that are given out; for `takeFrames`, the end of its output. */
  written: usize = 0;
  /** The caller's own: from here on, the memory is 0. */
  dirtyEnd: usize = 0;
  /** The caller's own: the cells of the output that would have started as formulas. */
  formulas: usize = 0;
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

// Unpacking gzip: see inflate/. That kernel has a memory of its own, and all its state lies there.

/** The address of its `Inflation`. Constants lie before it, and tables after it. */
export const INFLATION = 0x1000;
/** The caller owns the memory from here on. */
export const AFTER_INFLATION = 0x10000;
/** How far back a match can refer. So much must be free before an output. */
export const HISTORY_BYTES = 0x8000;
/** The room that must follow an input, and an output's limit: for the longest match, and the rubbish after it. */
export const INFLATE_SLACK = 320;

export class Inflation {
  /** What comes next in the input. 0 is a member's header. */
  phase: i32 = 0;
  /** The next bit of input: eight times its byte's address, plus its place in that. */
  position: usize = 0;
  inputEnd: usize = 0;
  /** The next byte of output. */
  out: usize = 0;
  /** Unpacking stops at the first symbol that starts at or after this. */
  limit: usize = 0;
  /** The earliest output that a match may refer to. */
  history: usize = 0;
  /** The header's flags, less those of the fields that have been read. */
  fields: i32 = 0;
  headerCrc: i32 = 0;
  /** The bytes that are left of an extra field or a stored block. */
  left: usize = 0;
  isLastBlock: i32 = 0;
  /** The tables hold the fixed codes. */
  hasFixedCodes: i32 = 0;
  /** From the trailer, for the caller to check. */
  statedCrc: i32 = 0;
  statedLength: i32 = 0;
  /** The caller's own: the CRC and length of the member's output that has been checked. */
  crc: i32 = 0;
  length: i32 = 0;
}

/** Why `inflate` has stopped. */
export const enum InflateStop {
  NEEDS_INPUT = 1,
  /** The same, where the input may as well end. */
  BETWEEN_MEMBERS = 2,
  OUTPUT_FULL = 3,
  MEMBER_ENDED = 4,
  // The rest are faults.
  BAD_MAGIC = 5,
  BAD_METHOD = 6,
  BAD_HEADER_FLAGS = 7,
  BAD_HEADER_CRC = 8,
  BAD_BLOCK_TYPE = 9,
  BAD_STORED_LENGTH = 10,
  TOO_MANY_SYMBOLS = 11,
  BAD_LENGTHS_CODE = 12,
  BAD_REPEAT = 13,
  NO_END_OF_BLOCK = 14,
  BAD_LITERAL_CODE = 15,
  BAD_DISTANCE_CODE = 16,
  BAD_LITERAL = 17,
  BAD_DISTANCE = 18,
  TOO_FAR_BACK = 19,
  DATA_AFTER_PADDING = 20,
}

// Packing gzip: see gzip/deflate/. Each thread has a kernel of its own.

/** The most text that `deflate` takes at a time. */
export const DEFLATE_BYTES = 512 * 1024;
/** By how much its output can be longer than that. */
export const DEFLATE_SLACK = 1024;
