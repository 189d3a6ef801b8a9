// What the kernel and its caller must agree on, for the edits of a query.
import { ChosenPairs } from '../urls/contract.ts';

/** The parts that `dropCells` takes out. */
export const enum UrlPart {
  USERINFO = 1,
  PATH_PARAMS = 2,
  QUERY = 4,
  FRAGMENT = 8,
}

export const MOST_UNWRAPS = 10;

/** The settings of `editCells`. Its rules are in the order REMOVE, KEEP, REPLACE. */
export class Edits extends ChosenPairs {
  /** The separator that new pairs get. */
  joint: i32 = 0;
  /** Only the pairs that a KEEP rule matches stay. */
  keepsOnly: i32 = 0;
  /** A span of the pairs to append. */
  additions: usize = 0;
  /** Whether a query can gain pairs or change their order. */
  rebuilds: i32 = 0;
  /** Whether it can gain pairs. */
  adds: i32 = 0;
  sorts: i32 = 0;
  /** That is all that it does. */
  onlySorts: i32 = 0;
  /** The rules are those for trackers, which some URLs keep: see edits/tracking.ts. */
  areTrackers: i32 = 0;
  /** Counts the URLs. */
  urls: usize = 0;
}
