// The format `text`, whose cells are found and not numbered. Each URL is a record of one cell.
//
// Plainly: at each place, see whether `scheme://` starts there, or a `/` that follows an opener. Go on from there up to
// the first character that ends a URL, and leave out the punctuation before that.
//
//   See [it](https://example.com/Tea_(drink)), or "/a?b=1".
//            '-----------------------------'       '----'
//
// For speed:
// - Both starts have a slash, which is rare in other text. So slashes are searched for, and the rest is looked back at.
// - The end is searched for by a set of the bytes that need no second look, which nearly all URLs are made of.
// - A start at `/` counts only if a `?` or an escape follows. Where none does, no later start before the same end can
//   count either, and those are not tried: they would take quadratic time.

import {
  APOSTROPHE,
  BACKSLASH,
  Cell,
  CLOSE_BRACKET,
  COLON,
  CR,
  DOT,
  GREATER,
  IN_MARKUP,
  IS_XML,
  LESS,
  LF,
  MAKES_AMPERSANDS,
  OPEN_BRACKET,
  PERCENT,
  QUESTION,
  QUOTE,
  Search,
  SEMICOLON,
  SLASH,
  SPACE,
  SPELLED,
  TAB,
} from '../contract';
import { isIn } from '../lanes';
import { afterLast, byteAt, fillSet, findAny, findFar, findOutside, hexPair, isLetter, startsWith } from '../scan';
import { codePointOf, INVALID, sizeOf } from '../utf8';
import { cellAt, setText, setValue } from './cell';
import {
  AT_TAG_START,
  commentStart,
  IN_APOSTROPHES,
  IN_CDATA,
  LONGEST_REFERENCE,
  OUTSIDE_TAGS,
  placeAmongTags,
  readReference,
  referenceUpTo,
  RIGHT_AFTER_TAG,
  tagStart,
} from './markup';
import { isInScheme } from './shape';
import {
  afterBackslashes,
  endsUrl,
  MOST_BACKSLASHES,
  PLAIN_BYTES,
  readSpelling,
  spellingEnd,
  undoSpellings,
} from './text-characters';

/** A longer one is taken from here on. */
const LONGEST_SCHEME: usize = 32;
/** What must follow a place, for what starts or ends there to be certain: a scheme, its spelled slashes, and some more. */
const LOOK_AHEAD: usize = LONGEST_SCHEME + 24;
/** What the start of a URL can depend on, tags aside. */
const LOOK_BACK: usize = LONGEST_REFERENCE + 2;

const OPENERS = fillSet(memory.data(16, 16), ' \t\n\v\f\r"\'`=(>');
/** After one of these, what came earlier cannot bear on a URL, tags aside. */
const BREAKS = fillSet(memory.data(16, 16), ' \t\n\v\f\r"`>');
const TRAILING = fillSet(memory.data(16, 16), '.,;:!?');
const OPEN_PARENTHESIS = 0x28;
const CLOSE_PARENTHESIS = 0x29;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

// What `measure` last found.
let urlStart: usize = 0;
/** Without the punctuation at its end, and with it. */
let urlEnd: usize = 0;
let stop: usize = 0;
/** The end of the character at `stop`. */
let afterStop: usize = 0;
let isSpelled = false;
let endedAtApostrophe = false;

/** Starts at `/` before this have no `?` and no escape. */
let barrenEnd: usize = 0;

/** The byte before a place, or the character that a reference or JSON's escape of white space there stands for. */
function characterBefore(at: usize): i32 {
  const byte = byteAt(at - 1);
  const reference = byte == SEMICOLON ? referenceUpTo(at - 1) : 0;
  if (reference) return readReference(reference);
  return byteAt(at - 2) == BACKSLASH && (byte == 0x6e || byte == 0x72 || byte == 0x74) ? SPACE : byte;
}

/** In JSON and in logs, the letters after a backslash belong to that. */
function afterEscape(at: usize): usize {
  const letter = byteAt(at);
  if (letter == 0x75 && (hexPair(at + 1) | hexPair(at + 3)) >= 0) return at + 5;
  if (letter == 0x78 && hexPair(at + 1) >= 0) return at + 3;
  return at + <usize>(letter == 0x62 || letter == 0x66 || letter == 0x6e || letter == 0x72 || letter == 0x74);
}

/** The start of the scheme that ends at `colon`; `colon` if there is none. It does not go back over `..` or `--`. */
function schemeBefore(floor: usize, colon: usize): usize {
  const earliest = colon - min(colon - floor, LONGEST_SCHEME);
  let at = colon;
  while (
    at > earliest &&
    inline.always(isInScheme(byteAt(at - 1))) &&
    (byteAt(at - 1) != byteAt(at) || byteAt(at) > DOT)
  )
    at--;
  // The text may have been cut within an escape.
  for (let letter = at == earliest ? at - 4 : at, last = at; letter <= last; letter++)
    if (byteAt(letter - 1) == BACKSLASH) at = max(at, afterEscape(letter));
  while (at < colon && !isLetter(byteAt(at))) at++;
  return at;
}

/** Whether a `'` ends the URL: one stands just before it, or it is in an attribute between them. */
function isInApostrophes(first: usize): bool {
  return characterBefore(urlStart) == APOSTROPHE || placeAmongTags(first, urlStart) == IN_APOSTROPHES;
}

/** How many of the bytes before `stop` belong to the `-->` of a comment or the `]]>` of CDATA. */
function sharedWithMarkup(stop: usize): usize {
  if (byteAt(stop) == CLOSE_BRACKET) return <usize>startsWith(stop - 1, ']]>');
  return byteAt(stop) == GREATER && (startsWith(stop - 2, '--') || startsWith(stop - 2, ']]')) ? 2 : 0;
}

/** Finds the end of the URL that starts at `start`. */
function measure(first: usize, start: usize): void {
  const plain = v128.load(PLAIN_BYTES);
  let round = 0;
  let square = 0;
  let curly = 0;
  /** No spelling's `;` is punctuation. */
  let untrimmed = start;
  let mayHaveApostrophes = false;
  urlStart = start;
  isSpelled = endedAtApostrophe = false;
  let at = start;
  for (;;) {
    stop = at = inline.always(findOutside(at, plain));
    let point = <u32>byteAt(at++);
    if (point == QUOTE || point <= <u32>SPACE) break;
    const spelling = point == SEMICOLON ? referenceUpTo(stop) : point == BACKSLASH ? stop : 0;
    const spelled = spelling >= start ? readSpelling(spelling) : -1;
    if (spelled >= 0) {
      point = spelled;
      stop = spelling;
      at = spellingEnd;
    } else if (point >= 0x80) {
      point = inline.always(codePointOf(load<u32>(stop)));
      if (point == INVALID) continue;
      at = stop + sizeOf(point);
    }
    if (endsUrl(point)) break;
    if (point == APOSTROPHE && !mayHaveApostrophes) {
      // Spelled, it does not close an attribute.
      endedAtApostrophe =
        spelled < 0 ? isInApostrophes(first) : byteAt(start - 1) == SEMICOLON && characterBefore(start) == APOSTROPHE;
      if (endedAtApostrophe) break;
      mayHaveApostrophes = spelled < 0;
    }
    round += <i32>(point == OPEN_PARENTHESIS) - <i32>(point == CLOSE_PARENTHESIS);
    square += <i32>(point == OPEN_BRACKET) - <i32>(point == CLOSE_BRACKET);
    curly += <i32>(point == OPEN_BRACE) - <i32>(point == CLOSE_BRACE);
    if ((round | square | curly) < 0) break;
    if (spelled < 0) continue;
    isSpelled = true;
    untrimmed = at;
  }
  afterStop = at;
  urlEnd = stop - inline.always(sharedWithMarkup(stop));
  const trailing = v128.load(TRAILING);
  while (urlEnd > untrimmed && inline.always(isIn(trailing, byteAt(urlEnd - 1)))) urlEnd--;
}

function hasQuestionOrEscape(at: usize, end: usize): bool {
  for (; (at = findAny(at, end, QUESTION, PERCENT, PERCENT)) < end; at++)
    if (byteAt(at) == QUESTION || hexPair(at + 1) >= 0) return true;
  return false;
}

// What `tryAt` makes of a slash.
const NO_START = 0;
const FALSE_START = 1;
const URL_START = 2;

/** `floor` is where the last URL stopped. Unless there is NO_START, `measure` has been called. */
function tryAt(first: usize, floor: usize, slash: usize): i32 {
  let start = slash;
  while (byteAt(start - 1) == BACKSLASH && start > floor && slash - start < MOST_BACKSLASHES) start--;
  const before = inline.always(characterBefore(start));
  if (byteAt(start - 1) == COLON && start > floor) {
    const second = inline.always(afterBackslashes(slash + 1));
    const scheme = byteAt(second) == SLASH ? inline.always(schemeBefore(floor, start - 1)) : start;
    if (scheme >= start - 1) return NO_START;
    measure(first, scheme);
    return urlEnd > second + 1 ? URL_START : FALSE_START;
  }
  if (start < barrenEnd || before >= 0x80 || !isIn(v128.load(OPENERS), before)) return NO_START;
  measure(first, start);
  if (hasQuestionOrEscape(start, urlEnd)) return URL_START;
  if (!endedAtApostrophe) barrenEnd = stop;
  return FALSE_START;
}

function isInMarkup(search: Search): bool {
  const place = placeAmongTags(search.first, urlStart);
  return place != IN_CDATA && (place > AT_TAG_START || (search.reading & IS_XML) != 0);
}

function takeUrl(search: Search, cell: Cell): void {
  const flags = search.reading & MAKES_AMPERSANDS && isInMarkup(search) ? IN_MARKUP : 0;
  inline.always(setText(cell, urlStart, urlEnd, flags));
  if (!isSpelled) return;
  const value = search.spare;
  search.spare = undoSpellings(value, urlStart, urlEnd);
  setValue(cell, value, search.spare, flags | SPELLED);
}

/** Fills up to `most` cells, moves the search on, and returns their count. */
export function findInText(search: Search, cells: usize, most: usize): usize {
  const first = search.first;
  const end = search.end;
  let floor = search.at;
  let count: usize = 0;
  barrenEnd = 0;
  for (let at = floor; count < most && (at = inline.always(findFar(at, end, SLASH, SLASH))) < end; at++) {
    if (inline.always(tryAt(first, floor, at)) != URL_START) continue;
    inline.always(takeUrl(search, cellAt(cells, count++)));
    at = (floor = stop) - 1;
  }
  search.at = count < most ? end : floor;
  return count;
}

/** The address up to which the text's URLs are found the same, whatever follows it. */
export function settledText(search: Search): usize {
  const end = search.end;
  let floor = search.at;
  let settled = end - min(end - floor, LOOK_AHEAD);
  barrenEnd = 0;
  for (let at = floor; (at = findFar(at, end, SLASH, SLASH)) < end; at++) {
    const found = tryAt(search.first, floor, at);
    if (found == NO_START) continue;
    if (stop + LOOK_AHEAD > end) return urlStart;
    // What ends a URL stays with it, as does the `>` of a `]]>`.
    settled = max(settled, afterStop + <usize>startsWith(stop, ']>'));
    if (found == URL_START) at = (floor = stop) - 1;
  }
  return settled;
}

/** How many of the last bytes up to the text's end the finder has to see again, before whatever follows. */
export function textContext(search: Search): usize {
  const end = search.end;
  const place = placeAmongTags(search.first, end);
  const mindsTag = place != OUTSIDE_TAGS && (place != RIGHT_AFTER_TAG || (search.reading & MAKES_AMPERSANDS) != 0);
  const near = isIn(v128.load(BREAKS), byteAt(end - 1)) ? 0 : min(LOOK_BACK, end - search.first);
  return max(max(near, mindsTag ? end - tagStart : 0), end - commentStart(search.first, end));
}

/**
 * The index after the last byte that no URL can hold, or 0. A line end goes first, and then a tag's end, since nothing
 * before those need be seen again.
 */
export function textBreak(source: usize, length: usize): usize {
  const end = source + length;
  let cut = afterLast(source, end, LF, CR);
  if (cut == source) cut = afterLast(source, end, GREATER, GREATER);
  if (cut == source) cut = afterLast(source, end, SPACE, QUOTE);
  if (cut == source) cut = afterLast(source, end, TAB, LESS);
  return cut - source;
}
