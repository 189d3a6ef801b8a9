// The format `text`, whose cells are found and not numbered. Each URL is a record of one cell.
//
// Plainly: at each place, see whether a URL starts there, and go on from its end.
//
//   See [it](https://example.com/Tea_(drink)), or "/a?b=1".
//            '-----------------------------'       '----'
//
//   starts.ts       where a URL starts            closers.ts       requests in quotes
//   ends.ts         where it ends                 scripts.ts       code that looks like a URL
//   spellings.ts    how characters are spelled    secrets/         secrets outside any URL
//   context.ts      what the next piece must see
//
// For speed:
// - Every start has a slash, which is rare in other text. So slashes, and what may spell one, are searched for, and the
//   rest is looked back at. Masking searches for `=`, `%` and the literals of secrets/scan.ts as well.
// - Where a path does not show that it is a URL's, no later path before the same end is tried. That would take quadratic time.

import { Byte } from '../../contract';
import { each, LANES, lookUp, nibbleBits, nibbleMask, notInWith } from '../../simd/lanes';
import { byteAt, fillSet, find, findOutside, isLetter, isLineEnd } from '../../simd/scan';
import { WORD, wordOf } from '../../simd/words';
import { DEEPEST_NESTING } from '../../urls/contract';
import { after, level, readNested } from '../../urls/nesting';
import { cellAt, setText, setValue } from '../cell';
import { Cell, CellFlag, Reading, Search } from '../contract';
import { isBreak } from './breaks';
import { findRequestEnd, isProtocol, requestFlags, requestQuote } from './closers';
import { endedAtOwnQuote, findEnd, PLAIN_IN_VALUES, stop, urlEnd, urlFlags } from './ends';
import { AT_TAG_START, IN_CDATA, placeAmongTags } from './markup';
import { endsKeyword, followsClosingSlash, patternEnd, startsComment } from './scripts';
import { findAfterEscapedName, findNextOfList, findSecret } from './secrets/find';
import { findPair } from './secrets/pairs';
import { bucketsAt, nextLiteral, OF_LOOKS, startScan } from './secrets/scan';
import { chosenIn, hasRules, rulesIn, secret, takeSecret } from './secrets/secret';
import { characterBefore, characterEnd, endsUrl, readCharacter, undoSpellings } from './spellings';
import { afterSlashes, opensPath, schemeBefore, showsUrl } from './starts';

/** What must follow a place, for what starts or ends there to be certain: a scheme, its spelled slashes, and some more. */
const LOOK_AHEAD: usize = 192;

// The bytes that are searched for differ in their low four bits. So each is the entry of a table that those bits index.
const URL_ANCHORS = memory.data<u8>([1, 0, 0, 0, 0, 0, 0x26, 0, 0, 0, 0, 0, 0x5c, 0, 0, 0x2f], 16);
const PAIR_ANCHORS = memory.data<u8>([1, 0, 0, 0, 0, 0x25, 0x26, 0, 0, 0, 0, 0, 0x5c, 0x3d, 0, 0x2f], 16);

// What `tryAt` finds.
const NOTHING = 0;
/** Text that was gone over and gives no cell. */
const PASSED = 1;
const URL = 2;
const SECRET = 3;

// What `tryAt` last found. It has looked at the text from `foundStart` up to `foundStop`.
let foundStart: usize = 0;
let foundEnd: usize = 0;
let foundStop: usize = 0;
let foundFlags = 0;
/** The next place that the scan for secrets gives, or the text's end. */
let literal: usize = 0;

/** No path starts after one of these. The missing letters may end `\n`, a colour code or a keyword. */
const BEFORE_PLAIN_SLASHES = fillSet(memory.data(16, 16), '0123456789ABCDEFGHIJLMNOPQRSTUVWXYZabcdfghijklopqsuvwxyz');

function anchorsIn(at: usize, anchors: v128, plain: v128, slash: v128, nibble: v128, bits: v128): v128 {
  const bytes = v128.load(at);
  const idle = v128.andnot(i8x16.eq(bytes, slash), inline.always(notInWith(plain, v128.load(at - 1), nibble, bits)));
  return v128.andnot(i8x16.eq(lookUp(anchors, v128.and(bytes, nibble)), bytes), idle);
}

/** A slash at `at` itself always counts, since a spelling may end before it. */
function findAnchor(at: usize, end: usize, anchors: v128): usize {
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
function measure(search: Search, start: usize, authority: usize, before: i32, quote: usize): bool {
  foundStart = start;
  foundStop = foundEnd = quote ? inline.always(findRequestEnd(search, quote, start)) : 0;
  foundFlags = requestFlags;
  if (foundEnd) return true;
  inline.always(findEnd(search, start, authority, before));
  foundEnd = urlEnd;
  foundStop = stop;
  foundFlags = urlFlags;
  return false;
}

function tryScheme(search: Search, colon: usize, authority: usize): i32 {
  const floor = search.urlsFrom;
  const start = authority ? inline.always(schemeBefore(floor, colon)) : colon;
  if (start >= colon) return NOTHING;
  inline.always(measure(search, start, authority, characterBefore(start), requestQuote(start)));
  return foundEnd > authority ? URL : PASSED;
}

function tryPath(search: Search, slash: usize): i32 {
  const before = inline.always(characterBefore(slash));
  if (isLetter(before) && !endsKeyword(before)) return NOTHING;
  const quote = inline.always(requestQuote(slash));
  const isQuoted = quote != 0 || before == Byte.QUOTE || before == Byte.APOSTROPHE || before == Byte.BACKTICK;
  if (!isQuoted && byteAt(slash) == Byte.SLASH) {
    foundStop = patternEnd(search, slash);
    if (foundStop) {
      search.urlsFrom = search.patternEnd = foundStop;
      return PASSED;
    }
  }
  if (!opensPath(before) || slash < search.pathsFrom || (!isQuoted && startsComment(slash))) return NOTHING;
  const isRequest = inline.always(measure(search, slash, afterSlashes(slash), before, quote));
  if (inline.always(showsUrl(slash, foundEnd, isRequest))) return URL;
  if (isRequest || !endedAtOwnQuote) search.pathsFrom = foundStop;
  return PASSED;
}

/** Where a rule has applied and masks nothing, the search goes on after what it has passed. */
function foundSecret(search: Search, start: usize): i32 {
  foundStart = start;
  foundStop = search.pairsFrom = secret.next;
  if (secret.end > secret.start || secret.faults) return SECRET;
  if (chosenIn(search).anywhere) search.at = max(search.at, secret.next);
  return PASSED;
}

function tryPair(search: Search, sign: usize, level: i32): i32 {
  return search.masked != 0 && findPair(search, sign, search.at, level) ? foundSecret(search, sign) : NOTHING;
}

function tryList(search: Search): i32 {
  return findNextOfList(search) ? foundSecret(search, search.listFrom) : NOTHING;
}

function isAnchor(byte: i32): bool {
  return byteAt(PAIR_ANCHORS + (byte & 15)) == byte;
}

/** Sees what starts at an anchor, and moves the search on. */
function tryAt(search: Search, at: usize, tables: usize): i32 {
  const byte = byteAt(at);
  let point = byte;
  foundStart = at;
  search.at = at + 1;
  if (at == literal) {
    if (findSecret(search, at)) return foundSecret(search, min(at, secret.start));
    if (!isAnchor(byte)) return NOTHING;
  }
  if (byte == Byte.PERCENT) {
    point = readNested(at, search.end, DEEPEST_NESTING);
    search.at = after;
    if (tables && isLetter(point) && findAfterEscapedName(search, after)) return foundSecret(search, at);
    return point == Byte.EQUALS ? tryPair(search, at, level) : NOTHING;
  }
  if (byte != Byte.SLASH) {
    point = readCharacter(at);
    search.at = characterEnd;
    if (point == Byte.EQUALS) return tryPair(search, at, 0);
  }
  if (at < search.urlsFrom) return NOTHING;
  if (point == Byte.COLON) return tryScheme(search, at, afterSlashes(search.at));
  if (point != Byte.SLASH) return NOTHING;
  const found = byteAt(at - 1) == Byte.COLON ? inline.always(tryScheme(search, at - 1, afterSlashes(at))) : NOTHING;
  return found == NOTHING ? inline.always(tryPath(search, at)) : found;
}

/** A value that is only warned of may yet hold a URL, so the search goes on within it. */
function moveOver(search: Search, found: i32): void {
  if (found == URL || (found == SECRET && chosenIn(search).anywhere))
    search.at = search.urlsFrom = search.foundUpTo = foundStop;
}

function isInMarkup(search: Search): bool {
  const place = placeAmongTags(search.first, foundStart);
  return place != IN_CDATA && (place > AT_TAG_START || (search.reading & Reading.IS_XML) != 0);
}

function takeUrl(search: Search, cell: Cell): void {
  const flags = foundFlags | (search.reading & Reading.MAKES_AMPERSANDS && isInMarkup(search) ? CellFlag.IN_MARKUP : 0);
  inline.always(setText(cell, foundStart, foundEnd, flags));
  if (!(flags & CellFlag.SPELLED)) return;
  const value = search.spare;
  search.spare = undoSpellings(value, foundStart, foundEnd);
  setValue(cell, value, search.spare, flags);
}

/** A secret at a piece's start may belong to a name in the text before it. So that is searched again, if it ends at a cut. */
function begin(search: Search): v128 {
  const followsCut = isLineEnd(byteAt(search.at - 1)) || isBreak(search.at);
  if (!search.urlsFrom && followsCut && hasRules(search)) search.at = search.first;
  search.urlsFrom = max(search.urlsFrom, search.at);
  startScan(search.at);
  literal = hasRules(search) ? nextLiteral(tablesOf(search), search.at, search.end) : search.end;
  return v128.load(search.masked ? PAIR_ANCHORS : URL_ANCHORS);
}

/** Moves the search to the next anchor or literal, and returns that. */
function findNext(search: Search, anchors: v128, tables: usize): usize {
  const from = search.at;
  if (literal < from) literal = tables ? nextLiteral(tables, from, search.end) : search.end;
  const limit = literal;
  return (search.at = inline.always(findAnchor(from, limit, anchors)));
}

/** Moves the scan over the URL that was last found. */
function mayHoldLook(search: Search, tables: usize): bool {
  let buckets = 0;
  for (; literal < foundStop; literal = nextLiteral(tables, literal + 1, search.end))
    buckets |= inline.always(bucketsAt(tables, literal));
  return (buckets & OF_LOOKS) != 0;
}

function tablesOf(search: Search): usize {
  return hasRules(search) ? rulesIn(search).tables : 0;
}

/** Fills up to `most` cells, moves the search on, and returns their count. */
export function findInText(search: Search, cells: usize, most: usize): usize {
  const start = search.at;
  const anchors = begin(search);
  const end = search.end;
  const tables = tablesOf(search);
  let count: usize = 0;
  while (count < most) {
    let found: i32;
    if (search.list) found = tryList(search);
    else {
      const at = inline.always(findNext(search, anchors, tables));
      if (at >= end) break;
      found = inline.always(tryAt(search, at, tables));
    }
    if (found < URL) continue;
    if (found == URL && literal < foundStop && mayHoldLook(search, tables)) foundFlags |= CellFlag.MAY_HOLD_LOOK;
    if (found == URL && foundStart >= start) inline.always(takeUrl(search, cellAt(cells, count++)));
    else if (found == SECRET && secret.start >= start) takeSecret(search, cellAt(cells, count++));
    inline.always(moveOver(search, found));
  }
  return count;
}

/** The place after the first character from `at` on that ends a URL. No rule looks past that from before `at`. */
function afterEnder(at: usize): usize {
  while (!endsUrl(readCharacter(findOutside(at, v128.load(PLAIN_IN_VALUES))))) at = characterEnd;
  return characterEnd;
}

/** The address up to which the text's URLs are found the same, whatever follows it. */
export function settledText(search: Search): usize {
  const end = search.end;
  // A header of mail is not cut.
  if (end - search.at < 2 * LOOK_AHEAD) return search.at;
  // A spelling may have any number of backslashes, so they do not count.
  let limit = end;
  for (let left = LOOK_AHEAD; left && limit > search.at;) left -= <usize>(byteAt(--limit) != Byte.BACKSLASH);
  /** Nothing that was looked at together lies on both sides of either. */
  let cut = search.at;
  let reach = cut;
  const anchors = begin(search);
  const tables = tablesOf(search);
  for (let at = cut; search.list || (at = findNext(search, anchors, tables)) < end;) {
    const seen = search.seen;
    const isInList = search.list != 0;
    const found = isInList ? tryList(search) : tryAt(search, at, tables);
    // A literal that is no secret's may lie within a scheme, and a rule that has failed is tried again after the cut.
    const mayCut =
      !isInList &&
      (found != NOTHING || isAnchor(byteAt(at)) || search.seen > max(seen, limit)) &&
      foundStart >= search.queryEnd;
    if (mayCut && foundStart >= reach && (foundStart >= seen || !followsClosingSlash(foundStart))) cut = foundStart;
    if (cut > limit) break;
    if (found != NOTHING && max(foundStop, search.at) >= reach) reach = afterEnder(max(foundStop, search.at));
    // A request is known by its protocol and the quote after that.
    if (found != NOTHING && isProtocol(foundStop)) reach = max(reach, find(foundStop, end, Byte.QUOTE) + 1);
    reach = max(reach, max(search.at, search.patternsFrom));
    if (max(reach, search.seen) > limit) return cut;
    moveOver(search, found);
  }
  return limit;
}
