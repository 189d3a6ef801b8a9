// The format `text`, whose cells are found and not numbered. Each URL is a record of one cell.
//
// Plainly: at each place, see whether a URL starts there, and go on from its end.
//
//   See [it](https://example.com/Tea_(drink)), or "/a?b=1".
//            '-----------------------------'       '----'
//
//   starts.ts       where a URL starts            closers.ts       requests in quotes
//   ends.ts         where it ends                 scripts.ts       code that looks like a URL
//   spellings.ts    how characters are spelled    pieces.ts        where a text may be cut
//   links.ts        what markup says of a URL     serialized.ts    strings of PHP
//
// For speed:
// - Every start has a slash, which is rare in other text. So slashes, and what may spell one, are searched for, and the
//   rest is looked back at.
// - Where a path does not show that it is a URL's, no later path before the same end is tried. That would take quadratic time.

import { Byte, Cell, CellFlag } from '../../contract';
import { each, LANES, lookUp, nibbleBits, nibbleMask, notInWith } from '../../simd/lanes';
import { byteAt, fillSet, findFar, isLetter } from '../../simd/scan';
import { WORD, wordOf } from '../../simd/words';
import { cellAt, setText, setValue } from '../cell';
import { Reading } from '../contract';
import { findRequestEnd, requestFlags, requestQuote } from './closers';
import { endedAtOwnQuote, findEnd, stop, urlEnd, urlFlags } from './ends';
import { findLink, isName, linkStart } from './links';
import { AT_TAG_START, IN_CDATA, placeAmongTags } from './markup';
import { endsKeyword, patternEnd, startsComment } from './scripts';
import { TextSearch } from './search';
import { characterBefore, characterEnd, findEscapedSign, readCharacter, undoSpellings } from './spellings';
import { afterSlashes, opensPath, schemeBefore, showsUrl } from './starts';

// The bytes that are searched for differ in their low four bits. So each is the entry of a table that those bits index.
const URL_ANCHORS = memory.data<u8>([1, 0, 0, 0, 0, 0, 0x26, 0, 0, 0, 0, 0, 0x5c, 0, 0, 0x2f], 16);
/** In a text that has tags, a link may start after an `=`. */
const LINK_ANCHORS = memory.data<u8>([1, 0, 0, 0, 0, 0, 0x26, 0, 0, 0, 0, 0, 0x5c, 0x3d, 0, 0x2f], 16);

/** What a search finds at an anchor. */
export const enum Found {
  /** The text has ended. */
  END,
  /** Nothing, at a place that may lie within a scheme. */
  NO_ANCHOR,
  NOTHING,
  /** Text that was gone over and gives no cell. */
  PASSED,
  URL,
  /** What gives a cell, and is no URL. */
  OTHER,
}

@unmanaged
class Finding {
  /** The search has looked at the text from `start` up to `stop`. */
  start: usize = 0;
  end: usize = 0;
  stop: usize = 0;
  flags: i32 = 0;
  /** It belongs to something that started earlier, so the text may not be cut before it. */
  isJoined: bool = false;
}

/** What was last found. */
export const found = changetype<Finding>(memory.data(offsetof<Finding>(), 4));

/** No path starts after one of these. The missing letters may end `\n`, a colour code or a keyword. */
const BEFORE_PLAIN_SLASHES = fillSet(memory.data(16, 16), '0123456789ABCDEFGHIJLMNOPQRSTUVWXYZabcdfghijklopqsuvwxyz');

function anchorsIn(at: usize, anchors: v128, plain: v128, slash: v128, nibble: v128, bits: v128): v128 {
  const bytes = v128.load(at);
  const idle = v128.andnot(i8x16.eq(bytes, slash), inline.always(notInWith(plain, v128.load(at - 1), nibble, bits)));
  return v128.andnot(i8x16.eq(lookUp(anchors, v128.and(bytes, nibble)), bytes), idle);
}

/** A slash at `at` itself always counts, since a spelling may end before it. */
export function findAnchor(at: usize, end: usize, anchors: v128): usize {
  if (byteAt(at) == Byte.SLASH) return at;
  const plain = v128.load(BEFORE_PLAIN_SLASHES);
  const slash = each(Byte.SLASH);
  const nibble = nibbleMask();
  const bits = nibbleBits();
  do {
    const found = inline.always(
      wordOf(
        anchorsIn(at, anchors, plain, slash, nibble, bits),
        anchorsIn(at + LANES, anchors, plain, slash, nibble, bits),
        anchorsIn(at + 2 * LANES, anchors, plain, slash, nibble, bits),
        anchorsIn(at + 3 * LANES, anchors, plain, slash, nibble, bits),
      ),
    );
    if (found) return min(at + <usize>ctz(found), end);
    at += WORD;
  } while (at < end);
  return end;
}

/** Finds the end of what may be a URL, and returns whether it is a request's target. */
function measure(search: TextSearch, start: usize, authority: usize, before: i32, quote: usize): bool {
  found.start = start;
  found.stop = found.end = quote ? inline.always(findRequestEnd(search, quote, start)) : 0;
  found.flags = requestFlags;
  if (found.end) return true;
  inline.always(findEnd(search, start, authority, before));
  found.end = urlEnd;
  found.stop = stop;
  found.flags = urlFlags;
  return false;
}

function tryScheme(search: TextSearch, colon: usize, authority: usize): Found {
  const floor = search.urlsFrom;
  const start = authority ? inline.always(schemeBefore(floor, colon)) : colon;
  if (start >= colon) return Found.NOTHING;
  inline.always(measure(search, start, authority, characterBefore(start), requestQuote(start)));
  return found.end > authority ? Found.URL : Found.PASSED;
}

function tryPath(search: TextSearch, slash: usize): Found {
  const before = inline.always(characterBefore(slash));
  if (isLetter(before) && !endsKeyword(before)) return Found.NOTHING;
  const link = linkStart(search, slash);
  if (link) {
    measure(search, link, afterSlashes(link), characterBefore(link), 0);
    return Found.URL;
  }
  const quote = inline.always(requestQuote(slash));
  const isQuoted = quote != 0 || before == Byte.QUOTE || before == Byte.APOSTROPHE || before == Byte.BACKTICK;
  if (!isQuoted && byteAt(slash) == Byte.SLASH) {
    found.stop = patternEnd(search, slash);
    if (found.stop) {
      search.urlsFrom = search.patternEnd = found.stop;
      return Found.PASSED;
    }
  }
  if (!opensPath(before) || slash < search.pathsFrom || (!isQuoted && startsComment(slash))) return Found.NOTHING;
  const isRequest = inline.always(measure(search, slash, afterSlashes(slash), before, quote));
  const end = found.end;
  // A path with `\?` or `\(` is mostly a regular expression, so only what stands before those counts.
  const telling = found.flags & CellFlag.SPELLED ? findEscapedSign(slash, end) : end;
  if (inline.always(showsUrl(slash, telling, isRequest))) return Found.URL;
  if (isRequest || !endedAtOwnQuote) search.pathsFrom = found.stop;
  return Found.PASSED;
}

/** Sees whether a URL starts at an anchor, and moves the search on: past the URL, if there is one. */
export function tryUrl(search: TextSearch, at: usize): Found {
  const isSlash = byteAt(at) == Byte.SLASH;
  const point = isSlash ? Byte.SLASH : readCharacter(at);
  found.start = at;
  search.at = isSlash ? at + 1 : characterEnd;
  if (at < search.urlsFrom || (point != Byte.SLASH && point != Byte.COLON)) return Found.NOTHING;
  let kind = Found.NOTHING;
  if (point == Byte.COLON) kind = tryScheme(search, at, afterSlashes(search.at));
  else if (byteAt(at - 1) == Byte.COLON) kind = inline.always(tryScheme(search, at - 1, afterSlashes(at)));
  if (point == Byte.SLASH && kind == Found.NOTHING) kind = inline.always(tryPath(search, at));
  if (kind == Found.URL) search.at = search.urlsFrom = found.stop;
  return kind;
}

/** The same for an `=`. */
export function tryLink(search: TextSearch, sign: usize): Found {
  if (!inline.always(findLink(search, sign))) {
    found.start = sign;
    search.at = sign + 1;
    return Found.NOTHING;
  }
  found.isJoined = true;
  search.at = search.urlsFrom = found.stop;
  return Found.URL;
}

/** The same for the next anchor. */
export function tryNextAnchor(search: TextSearch): Found {
  const from = search.at;
  const end = search.end;
  if (!search.anchors)
    search.anchors = findFar(search.first, end, Byte.LESS, Byte.LESS) < end ? LINK_ANCHORS : URL_ANCHORS;
  const anchors = search.anchors;
  const at = (search.at = inline.always(findAnchor(from, end, v128.load(anchors))));
  found.isJoined = false;
  if (at >= end) return Found.END;
  if (byteAt(at) == Byte.EQUALS) return inline.always(tryLink(search, at));
  const kind = inline.always(tryUrl(search, at));
  const start = found.start;
  return kind == Found.URL && inline.always(isName(search, start, anchors == LINK_ANCHORS)) ? Found.PASSED : kind;
}

/** Whether there is another URL. */
export function findUrl(search: TextSearch): bool {
  let kind: Found;
  do kind = inline.always(tryNextAnchor(search));
  while (kind != Found.URL && kind != Found.END);
  return kind == Found.URL;
}

function isInMarkup(search: TextSearch): bool {
  const place = placeAmongTags(search.first, found.start);
  return place != IN_CDATA && (place > AT_TAG_START || (search.reading & Reading.IS_XML) != 0);
}

export function takeUrl(search: TextSearch, cell: Cell): void {
  const flags =
    found.flags | (search.reading & Reading.MAKES_AMPERSANDS && isInMarkup(search) ? CellFlag.IN_MARKUP : 0);
  const start = found.start;
  const end = found.end;
  inline.always(setText(cell, start, end, flags));
  if (!(flags & CellFlag.SPELLED)) return;
  const value = search.spare;
  search.spare = undoSpellings(value, start, end);
  setValue(cell, value, search.spare, flags);
}

/** Fills up to `most` cells, moves the search on, and returns their count. */
export function findInText(search: TextSearch, cells: usize, most: usize): usize {
  let count: usize = 0;
  search.urlsFrom = max(search.urlsFrom, search.at);
  for (; count < most && inline.always(findUrl(search)); count++) {
    inline.always(takeUrl(search, cellAt(cells, count)));
    store<usize>(search.starts + 4 * count, found.start);
  }
  store<usize>(search.starts + 4 * count, search.at);
  return count;
}
