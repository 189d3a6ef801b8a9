// The URLs that need what would else be a tracker.

import { COLON, HASH, QUESTION, SLASH } from '../../contract';
import { find, findAny, findFar, startsInAnyCase } from '../../simd/scan';
import { hostOf, schemeEnd, startsWithSlashes } from '../../urls/split';

const UNSUBSCRIBE = 'unsubscribe';

/** Whether a URL's path holds `://`. Its query then belongs to the link in that path, as in a web archive. */
export function wrapsLink(start: usize, pair: usize): bool {
  const usualHost = inline.always(hostOf(start));
  // Few URLs have a second colon.
  if (inline.always(findFar(max(start, usualHost), pair, COLON, COLON)) == pair) return false;
  const front = findAny(start, pair, QUESTION, HASH, HASH);
  for (let at = max(start, schemeEnd(start, front) + 1); (at = find(at, front, COLON)) < front; at++)
    if (startsWithSlashes(at + 1, front)) return true;
  return false;
}

/** Whether its path or its query holds `unsubscribe`, in any case. */
export function unsubscribes(start: usize, end: usize): bool {
  const colon = schemeEnd(start, end);
  const path = colon && startsWithSlashes(colon + 1, end) ? findAny(colon + 3, end, SLASH, QUESTION, HASH) : start;
  for (let at = path, stop = find(path, end, HASH); at + UNSUBSCRIBE.length <= stop; at++)
    if (startsInAnyCase(at, UNSUBSCRIBE)) return true;
  return false;
}
