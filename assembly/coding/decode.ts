// Plainly: replace each `%` that has two hex digits behind it by their value, and copy the rest.
//
// For speed:
// - `%` is no hex digit, so escapes never overlap and all in a block are found at once.
// - Each value takes the lane of its `%`; a table squeezes out the two lanes that follow.
// - After a stretch that had hardly any escape, text is copied up to the next `%` without more ado.
// - The plain job has its own copy of the loop, with the tests on options compiled out.
// - That copy also serves a job that only keeps line ends escaped. A stretch in which it has met a `%0` is done again.
// - It also serves a stretch whose bytes all have the wanted mark, as nearly all do where a few escapes have to stay.
//
//   bytes    a % 4 1 b %|2 0 c
//   starts   . x . . . x|. . .
//   drop     . . x x . .|x x .     the last two are carried into the next block
//   result   a A b _ c

import { Byte } from '../contract';
import {
  CASE_BIT,
  choose,
  each,
  equals,
  fence,
  firstLanes,
  hexValuesWith,
  HIGH_NIBBLE,
  LANES,
  notIn,
  setOf,
  SMALL_A,
  startsEscape,
  TO_TOP_TEN,
} from '../simd/lanes';
import { reserve } from '../simd/room';
import { prepareSqueeze, squeezeOrder, storeSqueezed } from '../simd/squeeze';
import { SPACE_IS_PLUS } from './contract';
import { LANE_LOG, LOGGED_BYTES } from './lane-log';

/** Features of a copy of the loop, beside the flags of the contract. */
const MARKED = 1 << 8;
const KEEPS = 1 << 9;
const CLEAN = 1 << 10;
const UNFENCED = 1 << 11;
/** The lanes that are dropped go to lane-log.ts. */
const LOGGED = 1 << 12;

/** The text that is decoded before the choice of loop is made again. */
const STRETCH: usize = 8192;
const BYTES_AN_ESCAPE_IF_CLEAN: usize = 128;

// The call in progress.
let set = i8x16.splat(0);
let wanted = 0;
let wantedMark = 0;
let marksFromSource: usize = 0;
let marksFromTarget: usize = 0;
/** The lanes of the next block that belong to an escape in the last one. */
let carriedLanes: u32 = 0;
/** Counts the stretches that had a `%0`, so that a caller can tell whether a text had any. */
export let lowEscapes: u32 = 0;

function decodeBlocks(source: usize, end: usize, target: usize, kept: v128, features: i32): usize {
  const toTopTen = each(TO_TOP_TEN);
  const six = each(6);
  const high = each(HIGH_NIBBLE);
  const caseBit = each(CASE_BIT);
  const smallA = each(SMALL_A);
  const ten = each(10);
  const percent = each(Byte.PERCENT);
  const mark = each(wantedMark);
  let carried = features & UNFENCED ? 0 : carriedLanes;
  let log = LANE_LOG;
  let lowest = percent;
  let next = inline.always(hexValuesWith(v128.load(source), toTopTen, six, high, caseBit, smallA, ten));
  do {
    let bytes = v128.load(source);
    if (features & CLEAN && !(i8x16.bitmask(i8x16.eq(bytes, percent)) | carried)) {
      v128.store(target, bytes);
      source += LANES;
      target += LANES;
      continue;
    }
    const values =
      features & CLEAN ? inline.always(hexValuesWith(bytes, toTopTen, six, high, caseBit, smallA, ten)) : next;
    next = inline.always(hexValuesWith(v128.load(source, LANES), toTopTen, six, high, caseBit, smallA, ten));
    const first = i8x16.shuffle(values, next, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    const second = i8x16.shuffle(values, next, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17);
    const decoded = v128.or(v128.and(i16x8.shl(first, 4), high), second);

    let starts = inline.always(startsEscape(bytes, first, second, high, percent));
    if (!(features & (UNFENCED | LOGGED))) lowest = i8x16.min_u(lowest, v128.or(first, v128.xor(bytes, percent)));
    if (features & UNFENCED) starts = v128.and(starts, inline.always(firstLanes(<isize>(end - source) - 2)));
    const marksAt = source + marksFromSource;
    const marks = features & MARKED ? v128.load(marksAt) : mark;
    if (features & MARKED) {
      const escapeMarks = v128.and(marks, v128.and(v128.load(marksAt, 1), v128.load(marksAt, 2)));
      starts = v128.and(starts, i8x16.eq(escapeMarks, mark));
    }
    // Registers have run out, so these two load their constants as they go.
    if (features & KEEPS) starts = v128.and(starts, inline.always(notIn(kept, decoded)));
    if (features & SPACE_IS_PLUS) {
      const pluses =
        features & MARKED ? v128.and(equals(bytes, Byte.PLUS), i8x16.eq(marks, mark)) : equals(bytes, Byte.PLUS);
      bytes = v128.xor(bytes, v128.and(pluses, each(Byte.SPACE ^ Byte.PLUS)));
    }

    // Starts are three lanes apart or more, so times 6 is the bits shifted by one and by two.
    const digits = <u32>i8x16.bitmask(starts) * 6 + carried;
    const drop = digits & 0xffff;
    carried = digits >> 16;
    if (features & LOGGED) store<u16>((log += 2) - 2, drop);
    const order = inline.always(squeezeOrder(drop));
    inline.always(storeSqueezed(target, choose(starts, decoded, bytes), order, drop));
    if (features & MARKED) inline.always(storeSqueezed(target + marksFromTarget, marks, order, drop));
    source += LANES;
    target += LANES - popcnt(drop);
  } while (source < end);
  if (!(features & UNFENCED)) carriedLanes = carried;
  if (!i8x16.all_true(lowest)) lowEscapes++;
  // The last block was decoded whole: take back its spare lanes, in which no escape was found.
  return target - (source - end);
}

/**
 * For many short texts, after `prepareSqueeze`: one round, with no fence and no choice of loop. Returns the
 * output's end. The target may be the source.
 */
export function decodeShort(source: usize, end: usize, target: usize, kept: v128, flags: i32): usize {
  inline.always(reserve(target, end - source));
  if (flags || v128.any_true(kept))
    return inline.always(decodeBlocks(source, end, target, kept, (flags & SPACE_IS_PLUS) | KEEPS | UNFENCED));
  return inline.always(decodeBlocks(source, end, target, kept, UNFENCED));
}

type Loop = (source: usize, end: usize, target: usize) => usize;

/** Called by reference, for the reason given in encode.ts. */
function loopFor(clean: bool): Loop {
  if (wanted)
    return (source, end, target) =>
      inline.always(decodeBlocks(source, end, target, set, wanted & (MARKED | KEEPS | SPACE_IS_PLUS)));
  if (clean) return (source, end, target) => inline.always(decodeBlocks(source, end, target, set, CLEAN));
  return (source, end, target) => inline.always(decodeBlocks(source, end, target, set, 0));
}

function loggingLoop(): Loop {
  if (!wanted) return (source, end, target) => inline.always(decodeBlocks(source, end, target, set, LOGGED));
  return (source, end, target) =>
    inline.always(decodeBlocks(source, end, target, set, LOGGED | (wanted & (KEEPS | SPACE_IS_PLUS))));
}

/** One round of a byte more than LOGGED_BYTES at most, after `prepareSqueeze`. An escape may reach past the end. */
export function decodeLogged(source: usize, end: usize, target: usize, kept: v128, flags: i32): void {
  reserve(target, end - source);
  set = kept;
  wanted = flags | (v128.any_true(kept) ? KEEPS : 0);
  carriedLanes = 0;
  loggingLoop()(source, min(end, source + LOGGED_BYTES + 1), target);
}

function areAll(marks: usize, length: usize, mark: i32): bool {
  const all = each(mark);
  let same: usize = 0;
  while (same + LANES <= length && i8x16.all_true(i8x16.eq(v128.load(marks + same), all))) same += LANES;
  while (same < length && load<u8>(marks + same) == mark) same++;
  return same == length;
}

/**
 * Decodes one round, leaving the escapes of bytes in the set, and returns the output's length.
 * With `marks` other than 0, only bytes marked `mark` change, and the marks are squeezed with them.
 * The target may be the source.
 */
export function decodeWith(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  mark: i32,
  kept: v128,
  flags: i32,
): usize {
  reserve(target, length);
  prepareSqueeze();
  set = kept;
  const unmarked = flags | (v128.any_true(set) ? KEEPS : 0);
  wantedMark = mark;
  marksFromSource = marks - source;
  marksFromTarget = marks - target;
  carriedLanes = 0;

  const end = source + length;
  const fenced = fence(end);
  let out = target;
  let clean = false;
  // The bytes below 0x10 have the lowest bit of a set's lanes.
  const mayTryPlain = unmarked == KEEPS && source != target && !v128.any_true(v128.andnot(set, each(1)));
  for (; source < end; source += STRETCH) {
    const before = out;
    const carried = carriedLanes;
    const seen = lowEscapes;
    const stop = min(source + STRETCH, end);
    // The last escape may have its digits in the next stretch.
    const needsMarks = marks != 0 && !areAll(source + marksFromSource, min(stop + 2, end) - source, mark);
    const triesPlain = mayTryPlain && !needsMarks;
    wanted = triesPlain ? 0 : unmarked | (needsMarks ? MARKED : 0);
    out = loopFor(clean)(source, stop, out);
    if (triesPlain && lowEscapes != seen) {
      wanted = KEEPS;
      carriedLanes = carried;
      out = loopFor(false)(source, stop, before);
    }
    if (marks && !needsMarks && out > before) memory.fill(before + marksFromTarget, <u8>mark, out - before);
    clean = STRETCH - (out - before) < (2 * STRETCH) / BYTES_AN_ESCAPE_IF_CLEAN;
  }
  v128.store(end, fenced);
  return out - target;
}

/** The same for JavaScript, which cannot pass a vector. */
export function decode(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  mark: i32,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
): usize {
  return decodeWith(source, length, target, marks, mark, setOf(set0, set1, set2, set3), flags);
}
