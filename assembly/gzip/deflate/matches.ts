// Turns text into tokens. Plainly: at each place, look for the same bytes in the 32 KiB before it. If they are there,
// give a token for the longest match and go on after it; else give one for the literal byte.
//
// For speed:
// - Only one earlier place is tried: the last one whose first four bytes had the same hash. Hashing five packs most
//   text 1% to 4% smaller, but Chinese text and lists of numbers larger than `gzip -1` does.
// - The table holds the low bits of addresses, so every entry stands for some place within reach, and needs no check.
// - Only the first and last few places of a match are entered into the table.
//
// Literals and matches are tokens of one form, so that writing them takes no branch:
//
//   31           16 15        11 10        0
//   |    extra     |  distance  |  4 x index |
//
//   index     a literal's byte, or FIRST_MATCH + a match's length - 3
//   distance  the symbol of a match's distance, or NO_DISTANCE
//   extra     the distance's extra bits

import { HISTORY_BYTES } from '../contract';
import { LONGEST_MATCH, SHORTEST_MATCH } from '../format';

export const FIRST_MATCH: u32 = 256;
export const INDEXES: u32 = 512;
export const NO_DISTANCE: u32 = 31;
export const DISTANCE_SHIFT: u32 = 11;
export const EXTRA_SHIFT: u32 = 16;

/** A block has codes of its own. More tokens share the cost of describing them, and fewer follow the text more closely. */
const MOST_TOKENS: usize = 32 * 1024;
const HASH_BITS: usize = 15;
const HASHED_BYTES: usize = 4;
/** A prime near 2^32 divided by the golden ratio. */
const HASH_FACTOR: u32 = 0x9e3779b1;

const TABLE = memory.data(2 << HASH_BITS, 64);
export const TOKENS = memory.data(4 * (MOST_TOKENS + HASHED_BYTES), 64);
/** How often each index and each distance occurs among the tokens. */
export const INDEX_COUNTS = memory.data(4 * INDEXES, 64);
export const DISTANCE_COUNTS = memory.data(4 * 32, 64);

/** Where the tokens end that `findTokens` last gave. */
export let tokensEnd: usize = 0;

function slotOf(word: u32): usize {
  return ((word * HASH_FACTOR) >> (32 - HASH_BITS)) << 1;
}

function enter(at: usize): void {
  store<u16>(inline.always(slotOf(load<u32>(at))), at, TABLE);
}

/** Forgets all text but that from `history` up to `start`, which is followed by text up to `end`. */
export function startText(history: usize, start: usize, end: usize): void {
  const first = i16x8.splat(<i16>history);
  for (let slot: usize = 0; slot < 2 << HASH_BITS; slot += 16) v128.store(slot, first, TABLE);
  for (let at = history; at < start && at + HASHED_BYTES <= end; at++) inline.always(enter(at));
}

function putLiteral(token: usize, at: usize): usize {
  const place = (<u32>load<u8>(at)) << 2;
  store<u32>(token, place | (NO_DISTANCE << DISTANCE_SHIFT));
  store<u32>(place, load<u32>(place, INDEX_COUNTS) + 1, INDEX_COUNTS);
  return token + 4;
}

function putMatch(token: usize, length: u32, distance: u32): usize {
  const place = (FIRST_MATCH + length - SHORTEST_MATCH) << 2;
  // After the first four, each two symbols have one more extra bit.
  const extraBits = 30 - clz((distance - 1) | 2);
  const top = (distance - 1) >> extraBits;
  const symbol = 2 * extraBits + top;
  store<u32>(token, place | (symbol << DISTANCE_SHIFT) | ((distance - 1 - (top << extraBits)) << EXTRA_SHIFT));
  store<u32>(place, load<u32>(place, INDEX_COUNTS) + 1, INDEX_COUNTS);
  store<u32>(4 * symbol, load<u32>(4 * symbol, DISTANCE_COUNTS) + 1, DISTANCE_COUNTS);
  return token + 4;
}

/** The first place from `at` on that differs from the one `distance` before it, or `limit`. It reads 32 bytes past that. */
function matchEnd(at: usize, distance: usize, limit: usize): usize {
  while (true) {
    const low = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance)));
    const high = i8x16.bitmask(i8x16.eq(v128.load(at, 16), v128.load(at - distance, 16)));
    const differing = ~(low | (high << 16));
    if (differing) return min(at + ctz(differing), limit);
    at += 32;
    if (at >= limit) return limit;
  }
}

/** Fills TOKENS and the counts with one block of the text from `at` to `end`. Returns where that block ends. */
export function findTokens(history: usize, at: usize, end: usize): usize {
  memory.fill(INDEX_COUNTS, 0, 4 * INDEXES);
  memory.fill(DISTANCE_COUNTS, 0, 4 * 32);
  let token: usize = TOKENS;
  // Nothing lies before the very first byte.
  if (at == history && at < end) token = putLiteral(token, at++);
  while (at + HASHED_BYTES <= end && token < TOKENS + 4 * MOST_TOKENS) {
    const word = load<u32>(at);
    const slot = inline.always(slotOf(word));
    const distance = ((at - 1 - load<u16>(slot, TABLE)) & (HISTORY_BYTES - 1)) + 1;
    store<u16>(slot, at, TABLE);
    if (word != load<u32>(at - distance)) {
      token = inline.always(putLiteral(token, at++));
      continue;
    }
    const stop = inline.always(matchEnd(at + HASHED_BYTES, distance, min(at + LONGEST_MATCH, end)));
    inline.always(enter(at + 1));
    inline.always(enter(at + 2));
    token = inline.always(putMatch(token, stop - at, distance));
    inline.always(enter(stop - 3));
    inline.always(enter(stop - 2));
    inline.always(enter(stop - 1));
    // A match that was only cut off goes on at the same distance.
    if (stop - at == LONGEST_MATCH) inline.always(enter(stop - distance));
    at = stop;
  }
  if (at + HASHED_BYTES > end) while (at < end) token = putLiteral(token, at++);
  tokensEnd = token;
  return at;
}
