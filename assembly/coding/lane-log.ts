// A bit for each byte of a stretch, which a loop can leave behind: those that it escaped, or those that it dropped.
import { WORD } from '../simd/words';

export const LOGGED_BYTES: usize = 16 * 1024;
const WORDS = <i32>(LOGGED_BYTES / WORD) + 2;
export const LANE_LOG = memory.data(8 * WORDS, 8);
/** For each of its words, the bits that are on in those before it. */
const SUMS = memory.data(4 * WORDS, 4);

/** Call it before `loggedBefore`, for places up to `length`. */
export function sumLog(length: usize): void {
  for (let word: usize = 0, sum: u32 = 0; word <= length / WORD; word++) {
    store<u32>(4 * word, sum, SUMS);
    sum += <u32>popcnt(load<u64>(8 * word, LANE_LOG));
  }
}

export function loggedBefore(place: usize): usize {
  const word = place / WORD;
  return load<u32>(4 * word, SUMS) + <usize>popcnt(load<u64>(8 * word, LANE_LOG) & (((<u64>1) << place) - 1));
}

export function isLogged(place: usize): bool {
  return ((load<u64>(8 * (place / WORD), LANE_LOG) >> place) & 1) != 0;
}
