// What the kernel and its caller must agree on, for masking.
import { ChosenPairs } from '../urls/contract.ts';

// For a list of what would be masked: the first byte of each value says what it is, in its lowest two bits.
export const LISTED = 0xf8;
export const LISTED_PAIR = 0;
export const LISTED_USER = 1;
export const LISTED_PASSWORD = 2;
/** Its second byte is the look's index, counted from `0`. */
export const LISTED_LOOK = 3;

/** How far a list of secrets, such as the lines of a key, is followed over the places at which a text may be cut. */
export const LONGEST_LIST = 256 * 1024;
/** No token format that is one word is shorter. */
export const SHORTEST_TOKEN_WORD = 16;

/** The scan for secrets sorts its literals into eight buckets. So many of them, from the lowest bit up, are for names. */
export const NAME_BUCKETS = 4;
/** It then looks at a byte for each hash of three bytes. */
export const TRIGRAM_BITS = 15;
export const TRIGRAM_FACTOR = 0x1e35a7bd;

/** What stands after a name and its signs: see values.ts. */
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
  /** Several words, up to the line's end or a comment. */
  WORDS = 19,
  UP_TO_SEMICOLON = 20,
  BLOCK_LINES = 21,
  NUMBER = 22,
  /** It is no secret. */
  VERSION = 23,
  SECOND_OF_TWO = 24,
  SQL_STRING = 25,
  NETRC_WORD = 26,
  USER_AND_PASSWORD = 27,
  /** A PROPERTY under a password's name. */
  PASSPHRASE = 28,
}

/** What must hold for a `Look`, beyond its parts. */
export const enum LookCheck {
  NOTHING = 0,
  DIGIT_AND_LETTER = 1,
  USER_AND_PASSWORD = 2,
  CAPITALS = 3,
}

/** The settings of `mask`. Its pairs are the names that it goes by. */
export class Masker extends ChosenPairs {
  /** A span of the mask for each level of nesting. */
  masks: usize = 0;
  /** See sieve.ts. Without them, it goes by `sieve`. */
  clues: usize = 0;
  /** Values are not masked, but LISTED. */
  lists: i32 = 0;
  /** The tables of scan.ts. */
  tables: usize = 0;
  /** Some pattern ends in a star, so a name may go on after the place at which the scan finds it. */
  hasOpenEnds: i32 = 0;
  spellings: usize = 0;
  spellingCount: usize = 0;
  looks: usize = 0;
  lookCount: usize = 0;
  /** For each look, the byte of its prefix that stands just before the place at which the scan finds it. */
  lookBytes: usize = 0;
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
  /** In place of parts: the `SecretValue` that follows the prefix. */
  value: i32 = 0;
  /** How often the prefix is percent-encoded. */
  level: i32 = 0;
  /** The bytes from the prefix's start up to the one at which the scan finds it. */
  reach: usize = 0;
}

export class LookPart {
  /** The byte before it, or 0. */
  joint: i32 = 0;
  /** The set of its bytes, and how many of them it has. */
  bytes: usize = 0;
  least: usize = 0;
  most: usize = 0;
}

/** The settings of `deriveSecrets`. */
export class MaskedRecords {
  masker: usize = 0;
  /** For a table: a span of its first record, and then one of each column's name. */
  names: usize = 0;
  columns: usize = 0;
}
