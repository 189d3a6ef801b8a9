// Where a long line of text may be cut, and what the next piece has to know of this one.
import { Byte } from '../../contract';
import { LANES } from '../../simd/lanes';
import { byteAt, find, findOutside } from '../../simd/scan';
import { Reading } from '../contract';
import { knownStart, REACH } from './breaks';
import { isProtocol } from './closers';
import { PLAIN_IN_VALUES } from './ends';
import { Found, found, tryNextAnchor } from './find';
import { commentStart, OUTSIDE_TAGS, placeAmongTags, RIGHT_AFTER_TAG, tagStart } from './markup';
import { followsClosingSlash } from './scripts';
import { TextSearch } from './search';
import { openMark } from './serialized';
import { characterBefore, characterEnd, endsUrl, readCharacter } from './spellings';

/** What must follow a place, for what starts or ends there to be certain: a scheme, its spelled slashes, and some more. */
const LOOK_AHEAD: usize = 192;

/** The place after the first character from `at` on that ends a URL. No rule looks past that from before `at`. */
function afterEnder(at: usize): usize {
  while (!endsUrl(readCharacter(findOutside(at, v128.load(PLAIN_IN_VALUES))))) at = characterEnd;
  return characterEnd;
}

/** A rule that has failed for what follows a quote or a pattern's slash would hold, if the text ended there. */
function followsCloser(place: usize): bool {
  const before = characterBefore(place);
  return before == Byte.QUOTE || before == Byte.APOSTROPHE || before == Byte.BACKTICK || followsClosingSlash(place);
}

/** The address up to which `tryNext` finds the same in the text, whatever follows it. */
export function settledBy(search: TextSearch, from: usize, tryNext: (search: TextSearch) => Found): usize {
  const end = search.end;
  // A header of mail is not cut.
  if (end - from < 2 * LOOK_AHEAD) return from;
  // A spelling may have any number of backslashes, so they do not count.
  let limit = end;
  for (let left = LOOK_AHEAD; left && limit > from;) left -= <usize>(byteAt(--limit) != Byte.BACKSLASH);
  // The caller would move a cut within a character back, perhaps to what a rule has looked at.
  for (let left = 3; left && limit > from && (byteAt(limit) & 0xc0) == 0x80; left--) limit--;
  /** Nothing that was looked at together lies on both sides of either. */
  let cut = from;
  let reach = from;
  for (let seen = search.seen, kind: Found; (kind = tryNext(search)) != Found.END; seen = search.seen) {
    // A rule that has failed for lack of text is tried again after the cut.
    const mayCut = !found.isJoined && (kind != Found.NO_ANCHOR || search.seen > max(seen, limit));
    if (mayCut && found.start >= reach && (found.start >= seen || !followsCloser(found.start))) cut = found.start;
    if (cut > limit) break;
    if (kind > Found.NOTHING && max(found.stop, search.at) >= reach) reach = afterEnder(max(found.stop, search.at));
    // A request is known by its protocol and the quote after that.
    if (kind > Found.NOTHING && isProtocol(found.stop)) reach = max(reach, find(found.stop, end, Byte.QUOTE) + 1);
    // A secret's end may depend on all that its rule has looked at, such as the partner of a quote within it.
    if (kind == Found.OTHER) reach = max(reach, search.seen);
    reach = max(reach, max(search.at, search.patternsFrom));
    if (max(reach, search.seen) > limit) return cut;
  }
  return limit;
}

export function settledText(search: TextSearch): usize {
  return settledBy(search, (search.urlsFrom = search.at), tryNextAnchor);
}

/** How many of the text's last bytes have to be seen again before whatever follows, if those from `from` on are needed. */
export function contextFrom(search: TextSearch, from: usize): usize {
  const first = search.first;
  const end = search.end;
  const place = placeAmongTags(first, end);
  const mindsTag =
    place != OUTSIDE_TAGS && (place != RIGHT_AFTER_TAG || (search.reading & Reading.MAKES_AMPERSANDS) != 0);
  const start = knownStart(first, from);
  // With a little more than the reach, the next piece does not take the first byte for the start of the text.
  const line = start ? end - start : min(end - first, end - from + REACH + LANES);
  const mark = openMark(search);
  // With the byte before the mark, which shows that it is one.
  const open = min(commentStart(first, end), mark < end ? max(first, mark - 1) : end);
  return max(max(line, mindsTag ? end - tagStart : 0), end - open);
}

export function textContext(search: TextSearch): usize {
  return contextFrom(search, search.end);
}
