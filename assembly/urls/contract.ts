// What the kernel and its caller must agree on, for the names of pairs, and domains.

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

// The letter before each line of the list of public suffixes has these in its low bits.
export const IS_SUFFIX = 1;
/** So is any label before it. */
export const HAS_WILDCARD = 2;
export const IS_EXCEPTION = 4;
/** Longer rules end in it. */
export const HAS_LONGER = 8;

/** How often a URL within a value may be encoded, and still be masked. */
export const DEEPEST_NESTING = 3;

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

/** The pairs that a job is for. */
export class ChosenPairs {
  separators: usize = 0;
  rules: usize = 0;
  ruleCount: usize = 0;
  /** The set of bytes with which a pair can start that a rule applies to. */
  firstBytes: usize = 0;
  /** See name-sieve.ts. */
  sieve: usize = 0;
  ignoresCase: i32 = 0;
  /** For `unwrapCells`: for each guard of the format, and then for each of text, the set of bytes that stay escaped. */
  keptSets: usize = 0;
}
