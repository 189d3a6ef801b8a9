// Keyed hashes of a text: pair-multiply-shift, from Thorup, "High Speed Hashing for Integers and Strings" (2015).
//
// The text is words x of 32 bits, and the key numbers k of 64. A lane is the upper half of
//
//   k + k * length + (k + x0) * (k + x1) + (k + x2) * (k + x3) + ...      modulo 2^64, each k another
//
// For a random key, any two texts have the same lane with a chance of 2^-32. A fingerprint is four lanes with keys of their
// own. A text of more than a block has the fingerprints of its parts hashed in turn, with another key for each level.
import { HASH_KEY_BYTES } from './contract';

const BLOCK: usize = 1024;
const PRINT: usize = 16;
/** Enough for any text. */
const LEVELS = 5;
/** Of one lane: two numbers for the length, and one for each word. */
const LANE_KEY: usize = 16 + 2 * BLOCK;
const LEVEL_KEY: usize = (HASH_KEY_BYTES / LEVELS) & ~15;
/** For each level, the fingerprints of the parts so far. */
const PARTS = memory.data(LEVELS * <i32>BLOCK + 16, 16);
const YES_THEN_NO = memory.data<i64>([-1, -1, 0, 0], 32);

function product(key: usize, word: u64): u64 {
  return (load<u64>(key) + <u64>(<u32>word)) * (load<u64>(key, 8) + (word >> 32));
}

function products(key: usize, low: u64, high: u64): u64 {
  return inline.always(product(key + 16, low)) + inline.always(product(key + 32, high));
}

function firstSum(key: usize, length: usize): u64 {
  return load<u64>(key) + load<u64>(key, 8) * <u64>length;
}

/** Where to load the mask that keeps `count` bytes of sixteen. */
function maskFor(count: isize): usize {
  return YES_THEN_NO + 16 - min(max(count, 0), 16);
}

/** It loses nothing, and breaks up the even steps between the lanes of texts that count up, which crowd a table. */
function mixed(sum: u64): u32 {
  const lane = <u32>(sum >> 32);
  return (lane ^ (lane >> 15)) * 0x9e3779b1;
}

function blockPrint(key: usize, at: usize, length: usize, target: usize): void {
  let a = inline.always(firstSum(key, length));
  let b = inline.always(firstSum(key + LANE_KEY, length));
  let c = inline.always(firstSum(key + 2 * LANE_KEY, length));
  let d = inline.always(firstSum(key + 3 * LANE_KEY, length));
  for (let done: usize = 0; done < length; done += 16, key += 32) {
    const mask = inline.always(maskFor(length - done));
    const low = load<u64>(at + done) & load<u64>(mask);
    const high = load<u64>(at + done, 8) & load<u64>(mask, 8);
    a += inline.always(products(key, low, high));
    b += inline.always(products(key + LANE_KEY, low, high));
    c += inline.always(products(key + 2 * LANE_KEY, low, high));
    d += inline.always(products(key + 3 * LANE_KEY, low, high));
  }
  store<u32>(target, inline.always(mixed(a)));
  store<u32>(target, inline.always(mixed(b)), 4);
  store<u32>(target, inline.always(mixed(c)), 8);
  store<u32>(target, inline.always(mixed(d)), 12);
}

/** Each part of this level has `partBytes`, but the last. */
function levelPrint(key: usize, level: usize, partBytes: usize, at: usize, end: usize, target: usize): void {
  if (!level) return blockPrint(key, at, end - at, target);
  const parts = PARTS + level * BLOCK;
  let length: usize = 0;
  for (; at < end; at += min(partBytes, end - at), length += PRINT)
    levelPrint(key, level - 1, partBytes / (BLOCK / PRINT), at, at + min(partBytes, end - at), parts + length);
  blockPrint(key + level * LEVEL_KEY, parts, length, target);
}

/** Writes 16 bytes. */
export function putFingerprint(target: usize, key: usize, at: usize, end: usize): void {
  if (end - at <= BLOCK) return inline.always(blockPrint(key, at, end - at, target));
  let level: usize = 1;
  let partBytes = BLOCK;
  for (; (end - at - 1) / partBytes >= BLOCK / PRINT; partBytes *= BLOCK / PRINT) level++;
  levelPrint(key, level, partBytes, at, end, target);
}

function productsAt(key: usize, at: usize, count: isize): u64 {
  const mask = inline.always(maskFor(count));
  return inline.always(products(key, load<u64>(at) & load<u64>(mask), load<u64>(at, 8) & load<u64>(mask, 8)));
}

/** One lane. It takes 32 bytes at a time, so that nearly all hosts take one step. */
export function hashOf(key: usize, at: usize, end: usize): u32 {
  const length = end - at;
  if (length > BLOCK) return hashOfLong(key, at, end);
  let sum = inline.always(firstSum(key, length));
  do {
    sum += inline.always(productsAt(key, at, end - at) + productsAt(key + 32, at + 16, end - at - 16));
    key += 64;
  } while ((at += 32) < end);
  return inline.always(mixed(sum));
}

/** For a table that no input adds to, and a text that is not empty. It looks only at the first eight bytes and the last. */
export function quickHashOf(at: usize, end: usize): u32 {
  const unused = 64 - 8 * <u64>min(end - at, 8);
  return <u32>(
    ((((load<u64>(at) << unused) * 0xbf58476d1ce4e5b9 + (load<u64>(end - 8) >> unused)) * 0x9e3779b97f4a7c15) >> 32)
  );
}

/** The first level has no parts, so their room is free. */
function hashOfLong(key: usize, at: usize, end: usize): u32 {
  putFingerprint(PARTS, key, at, end);
  return load<u32>(PARTS);
}

/** The slot at which the search for a hash starts. Slots keep the order of the hashes at any size of table. */
export function homeOf(hash: u32, slotCount: usize): usize {
  return <usize>((<u64>hash * <u64>slotCount) >> 32);
}
