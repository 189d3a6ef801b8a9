// Finds the pairs that are worth a look in a list of URLs, without going through it a line at a time.
//
// It does 64 bytes at once, with no branch on a line, by the additions that urls/parts.ts explains:
//
//   text       / p ? q = 1 & b & q # q LF
//   query      . . . x x x x x x x . . .      from the first `?` until `#` or the line's end
//   stops      . . . . . . x . x . x . x      what ends a pair
//   pairs      . . . x . . . . . x . . .      after that `?` or a `&`, with a first byte that a wanted name can have
//
// A line is plain if it is one URL, and has no byte that an edit would look at twice. The scan ends before any other line.

import { Byte } from '../contract';
import { LANES, nibbleBits, nibbleMask, notInWith } from '../simd/lanes';
import { addToSet, fillSet } from '../simd/scan';
import { bitsOf, carriesOf, carryOut, listPlace, WORD, wordOutside } from '../simd/words';
import { isTextAroundUrl, startsAsUrl } from './shape';

/** The text that is scanned at a time, so that it and the lists stay in the cache. A longer line is not plain. */
const STRETCH: usize = 8192;
/** These, and every control but LF. */
const ODD_BYTES = fillSet(memory.data(16, 16), ' "<\x7f');
for (let byte = 0; byte < Byte.SPACE; byte++) if (byte != Byte.LF) addToSet(ODD_BYTES, byte);

// These have a bit for each byte of the stretch.
const STOPS = memory.data(<i32>STRETCH / 8 + 8, 8);
const FEEDS = memory.data(<i32>STRETCH / 8, 8);
/** For each word of FEEDS, how many line feeds lie before it, in two bytes. */
const LINES_BEFORE = memory.data(2 * <i32>(STRETCH / WORD), 2);
/** The index in the stretch of each pair, in two bytes. The list ends with an index beyond the stretch. */
export const PAIRS = memory.data(2 * <i32>(STRETCH + WORD), 2);
/** The same for each line feed. */
const LINE_FEEDS = memory.data(2 * <i32>(STRETCH + WORD), 2);
export let pairCount: usize = 0;

function isAllOutside(set: v128, at: usize, nibble: v128, bits: v128): bool {
  const low = v128.and(
    inline.always(notInWith(set, v128.load(at), nibble, bits)),
    inline.always(notInWith(set, v128.load(at, LANES), nibble, bits)),
  );
  const high = v128.and(
    inline.always(notInWith(set, v128.load(at, 2 * LANES), nibble, bits)),
    inline.always(notInWith(set, v128.load(at, 3 * LANES), nibble, bits)),
  );
  return i8x16.bitmask(v128.and(low, high)) == 0xffff;
}

/** Scans some lines from `text` on, and returns the length of those that are plain. Pairs start with one of `firsts`, or beyond ASCII. */
export function scanPlainLines(text: usize, end: usize, firsts: v128): usize {
  const notFirsts = v128.not(firsts);
  const odd = v128.load(ODD_BYTES);
  const nibble = nibbleMask();
  const bits = nibbleBits();
  let limit = min(end - text, STRETCH);
  let listEnd = PAIRS;
  let lines: usize = 0;
  let inFragment: u64 = 0;
  let inQuery: u64 = 0;
  let afterOpener: u64 = 0;
  for (let base: usize = 0; base < limit; base += WORD) {
    const at = text + base;
    const feeds = inline.always(bitsOf(at, Byte.LF));
    let lineEnds = feeds;
    if (!inline.always(isAllOutside(odd, at, nibble, bits))) {
      lineEnds |= inline.always(bitsOf(at, Byte.CR)) & inline.always(bitsOf(at + 1, Byte.LF));
      const others = ~inline.always(wordOutside(odd, at, nibble, bits)) & ~lineEnds;
      if (others) limit = min(limit, base + <usize>ctz(others));
    }
    const hashes = inline.always(bitsOf(at, Byte.HASH));
    const fragment = inline.always(carriesOf(hashes, lineEnds, inFragment));
    inFragment = inline.always(carryOut(hashes, lineEnds, fragment));
    const queryEnds = hashes | lineEnds;
    const questions = inline.always(bitsOf(at, Byte.QUESTION)) & ~fragment;
    const query = inline.always(carriesOf(questions, queryEnds, inQuery));
    inQuery = inline.always(carryOut(questions, queryEnds, query));
    const ampersands = inline.always(bitsOf(at, Byte.AMPERSAND));
    const openers = (questions & ~query) | (ampersands & query);
    let pairs = ((openers << 1) | afterOpener) & inline.always(wordOutside(notFirsts, at, nibble, bits));
    afterOpener = openers >> 63;

    store<u64>(base >> 3, queryEnds | ampersands, STOPS);
    store<u64>(base >> 3, feeds, FEEDS);
    store<u16>(base >> 5, lines, LINES_BEFORE);
    let feed = LINE_FEEDS + 2 * lines;
    lines += <usize>popcnt(feeds);
    for (let rest = listPlace(feed + 2, base, listPlace(feed, base, feeds)); rest; feed += 2)
      rest = listPlace(feed + 4, base, rest);
    let slot = listEnd;
    listEnd += 2 * <usize>popcnt(pairs);
    // Three at a time, wanted or not: a loop over exactly the bits is mispredicted once a word.
    do {
      pairs = listPlace(slot + 4, base, listPlace(slot + 2, base, listPlace(slot, base, pairs)));
      slot += 6;
    } while (pairs);
  }
  store<u16>(listEnd, STRETCH);
  pairCount = (listEnd - PAIRS) / 2;
  return beforeText(text, lineStart(limit));
}

/** The length of the scanned lines that come before the first which may be text around a URL. */
function beforeText(text: usize, length: usize): usize {
  for (let start: usize = 0, feed = LINE_FEEDS; start < length; feed += 2) {
    const end = <usize>load<u16>(feed);
    if (!inline.always(startsAsUrl(text + start)) && isTextAroundUrl(text + start, text + end)) return start;
    start = end + 1;
  }
  return length;
}

function wordAt(bits: usize, index: usize): u64 {
  return load<u64>(bits + (index / WORD) * 8);
}

/** The line feeds in the word of a scanned byte that lie before it. */
function feedsBefore(index: usize): u64 {
  return inline.always(wordAt(FEEDS, index)) & (((<u64>1) << index) - 1);
}

/** The index after the last line feed before this one, or 0. */
export function lineStart(index: usize): usize {
  for (; index > 0; index = (index - 1) & ~(WORD - 1)) {
    const feeds = inline.always(wordAt(FEEDS, index - 1)) << (-index & (WORD - 1));
    if (feeds) return index - <usize>clz(feeds);
  }
  return 0;
}

/** The number of a scanned byte's line, from 0. */
export function lineAt(index: usize): usize {
  return load<u16>((index / WORD) * 2, LINES_BEFORE) + <usize>popcnt(inline.always(feedsBefore(index)));
}

/** The end of the pair at an index of a plain line. */
export function stopAfter(index: usize): usize {
  while (true) {
    const stops = load<u64>(index >> 3, STOPS) >> (index & 7);
    if (stops) return index + <usize>ctz(stops);
    index = (index & ~7) + WORD;
  }
}
