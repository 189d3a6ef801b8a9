// One scan for the ends of all names and the prefixes of all looks, after the idea of Hyperscan's Teddy.
//
// A literal is four bytes: the last three of a name and any sign, or the last four of a prefix. Each lies in one of eight
// buckets. Six tables give, for a nibble at one of those places, a bit for each bucket that has such a literal.
//
//   k   e   n   :       the low nibbles of all four, and the high ones of the second and the fourth
//               ^       the place that is found
//
// A seventh table does the same for a hash of the first three bytes, and so rules out nearly all that the others let through.
import { NAME_BUCKETS, TRIGRAM_BITS, TRIGRAM_FACTOR } from '../secrets/contract';
import { highNibbles, LANES, lookUp, nibbleMask, zeros } from '../simd/lanes';
import { byteAt } from '../simd/scan';
import { WORD, wordOf } from '../simd/words';

export const OF_NAMES = (1 << NAME_BUCKETS) - 1;
export const OF_LOOKS = 0xff ^ OF_NAMES;
/** Three bytes without the bit by which the cases differ. */
const TRIGRAM: u32 = 0xdfdfdf;

/** The lanes at which no literal ends. */
function missesIn(tables: usize, at: usize, nibble: v128): v128 {
  const second = v128.load(at - 2);
  const fourth = v128.load(at);
  const lows = v128.and(
    v128.and(
      lookUp(v128.load(tables), v128.and(v128.load(at - 3), nibble)),
      lookUp(v128.load(tables, 16), v128.and(second, nibble)),
    ),
    v128.and(
      lookUp(v128.load(tables, 32), v128.and(v128.load(at - 1), nibble)),
      lookUp(v128.load(tables, 48), v128.and(fourth, nibble)),
    ),
  );
  const highs = v128.and(
    lookUp(v128.load(tables, 64), inline.always(highNibbles(second, nibble))),
    lookUp(v128.load(tables, 80), inline.always(highNibbles(fourth, nibble))),
  );
  return i8x16.eq(v128.and(lows, highs), zeros());
}

/** The buckets that may have a literal which ends at a place. */
export function bucketsAt(tables: usize, at: usize): i32 {
  const fourth = byteAt(at);
  const hash = ((load<u32>(at - 3) & TRIGRAM) * TRIGRAM_FACTOR) >> (32 - TRIGRAM_BITS);
  return load<u8>(tables + hash, 96) & load<u8>(tables + (fourth & 15), 48) & load<u8>(tables + (fourth >> 4), 80);
}

// The scan in progress: the word that it has last looked at, and a bit for each place in that which it has not yet given.
let word: usize = 0;
let places: u64 = 0;

export function startScan(at: usize): void {
  word = at - WORD;
  places = 0;
}

/** The next place from `from` on at which a literal may end, or `end`. No byte is looked at twice. */
export function nextLiteral(tables: usize, from: usize, end: usize): usize {
  const nibble = nibbleMask();
  let at = word;
  let found = places;
  while (true) {
    for (; found; found &= found - 1) {
      const place = at + <usize>ctz(found);
      if (place < from || !inline.always(bucketsAt(tables, place))) continue;
      word = at;
      places = found & (found - 1);
      return min(place, end);
    }
    if ((at += WORD) >= end) return end;
    found = ~inline.always(
      wordOf(
        missesIn(tables, at, nibble),
        missesIn(tables, at + LANES, nibble),
        missesIn(tables, at + 2 * LANES, nibble),
        missesIn(tables, at + 3 * LANES, nibble),
      ),
    );
  }
}
