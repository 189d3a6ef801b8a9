// The URLs that need what would else be a tracker.

import { Byte } from '../contract';
import { find, findAny, findFar, startsInAnyCase } from '../simd/scan';
import { hostOf, splitFront, startsWithSlashes, url } from '../urls/split';

/** Whether a URL's path holds `://`. Its query then belongs to the link in that path, as in a web archive. */
export function wrapsLink(start: usize, pair: usize): bool {
  const usualHost = inline.always(hostOf(start));
  // Few URLs have a second colon.
  if (inline.always(findFar(max(start, usualHost), pair, Byte.COLON, Byte.COLON)) == pair) return false;
  const front = findAny(start, pair, Byte.QUESTION, Byte.HASH, Byte.HASH);
  splitFront(start, front, false, false);
  for (let at = url.path; (at = find(at, front, Byte.COLON)) < front; at++)
    if (startsWithSlashes(at + 1, front)) return true;
  return false;
}

/** Whether its path or its query holds `unsubscribe` or `emailWebview`, in any case. */
export function unsubscribes(start: usize, end: usize): bool {
  splitFront(start, findAny(start, end, Byte.QUESTION, Byte.HASH, Byte.HASH), false, false);
  for (let at = url.path, stop = find(at, end, Byte.HASH); at + 11 <= stop; at++)
    if (startsInAnyCase(at, 'unsubscribe') || (at + 12 <= stop && startsInAnyCase(at, 'emailwebview'))) return true;
  return false;
}
