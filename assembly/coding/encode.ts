// Plainly: copy each byte that is in the set, and write any other as `%` and two hex digits.
//
// For speed:
// - 16 bytes are classified at once, and all get hex digits whether they need them or not.
// - `expand` picks what to write from a table, so no branch depends on a single byte.
// - Where the last stretch had few escapes, branches that are then predictable skip needless work.
// - Jobs that have no table (three rounds or more, or a kept `%` in two) go escape by escape.
// - Each common job has its own copy of the loop, with the tests on options compiled out. Each copy
//   is called by reference, so that it is a small function of its own, which V8 optimises soon and well.

import { Byte } from '../contract';
import {
  CASE_BIT,
  choose,
  each,
  equals,
  fence,
  highNibbles,
  LANES,
  lookUp,
  nibbleBits,
  nibbleMask,
  notIn,
  notInWith,
  setOf,
  startsEscapeAt,
  zeros,
} from '../simd/lanes';
import { reserveEach } from '../simd/room';
import { prepareSqueeze, squeezeOrder } from '../simd/squeeze';
import { DROP_DELIMITERS, KEEP_ESCAPES, KEEP_UNICODE, LOWER_HEX, SPACE_IS_PLUS } from './contract';
import { expand, literalMaker, pairBias, prepareExpand, putPercent, TABLE_ROUNDS } from './expand';
import { LANE_LOG, LOGGED_BYTES } from './lane-log';

/** Features of a copy of the loop, beside the flags of the contract. */
const MARKED = 1 << 8;
const TWO_ROUNDS = 1 << 9;
const NO_TABLE = 1 << 10;
/** Few escapes: a half seldom fills its last vector. */
const SPARSE = 1 << 11;
/** Hardly any: most blocks are copied. */
const CLEAN = 1 << 12;
/** The lanes that are escaped go to lane-log.ts. */
const LOGGED = 1 << 13;
const REGIONS = MARKED | DROP_DELIMITERS;
const ONE_ROUND_FEATURES = REGIONS | KEEP_ESCAPES | KEEP_UNICODE | SPACE_IS_PLUS;

/** The text that is coded before the choice of loop is made again. */
const STRETCH: isize = 8192;
const BYTES_AN_ESCAPE_IF_SPARSE: isize = 5;
const BYTES_AN_ESCAPE_IF_CLEAN: isize = 128;
const BLOCK_PAIRS = memory.data(2 * <i32>LANES, 16);

const UPPER_DIGITS = memory.data<u8>([48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 65, 66, 67, 68, 69, 70], 16);

// The call in progress.
let set = i8x16.splat(0);
let digits = i8x16.splat(0);
let wanted = 0;
let rounds: usize = 1;
let marksFromSource: usize = 0;
let startsBefore = i8x16.splat(0);

/** The lanes of whole escapes, given where they start in this block and the one before. */
function withinEscapes(before: v128, starts: v128): v128 {
  const first = i8x16.shuffle(before, starts, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  const second = i8x16.shuffle(before, starts, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
  return v128.or(starts, v128.or(first, second));
}

function selects(marks: v128): v128 {
  return i8x16.gt_s(marks, zeros());
}

/** Writes the first `count` lanes of a block whose pairs are in BLOCK_PAIRS. `percents` hold a kept `%`. */
function putLanes(target: usize, block: usize, count: usize, escapes: u32, percents: u32, drop: u32): usize {
  let copied: usize = 0;
  for (let special = (escapes | percents | drop) & ((1 << count) - 1); special; special &= special - 1) {
    const lane = <usize>ctz(special);
    v128.store(target, v128.load(block + copied));
    target += lane - copied;
    copied = lane + 1;
    if ((drop >> lane) & 1) continue;
    target = putPercent(target, rounds);
    store<u16>(target, load<u16>(BLOCK_PAIRS + 2 * lane));
    target += 2 * ((escapes >> lane) & 1);
  }
  v128.store(target, v128.load(block + copied));
  return target + count - copied;
}

function encodeBlocks(source: usize, end: usize, target: usize, features: i32): usize {
  const kept = set;
  const toMarks = marksFromSource;
  const tableRounds: usize = features & TWO_ROUNDS ? 2 : 1;
  const bias = pairBias(features & NO_TABLE ? 0 : tableRounds);
  const hex = v128.xor(digits, bias);
  const literals = literalMaker(tableRounds);
  const nibble = nibbleMask();
  const bits = nibbleBits();
  const space = each(Byte.SPACE);
  const toPlus = each(Byte.SPACE ^ Byte.PLUS);
  let log = LANE_LOG;
  let mask: u32;
  do {
    let bytes = v128.load(source);
    const marks = features & MARKED ? v128.load(source + toMarks) : zeros();
    const selected = features & MARKED ? selects(marks) : i8x16.eq(bytes, bytes);
    let escapes = inline.always(notInWith(kept, bytes, nibble, bits));
    if (features & MARKED) escapes = v128.and(escapes, selected);
    if (features & KEEP_UNICODE) escapes = v128.andnot(escapes, i8x16.lt_s(bytes, zeros()));
    if (features & KEEP_ESCAPES) {
      let starts = inline.always(startsEscapeAt(source));
      if (features & MARKED) {
        const digitMarks = v128.and(v128.load(source + toMarks, 1), v128.load(source + toMarks, 2));
        starts = v128.and(starts, selects(v128.and(marks, digitMarks)));
      }
      escapes = v128.andnot(escapes, inline.always(withinEscapes(startsBefore, starts)));
      startsBefore = starts;
    }
    if (features & SPACE_IS_PLUS) {
      const spaces = features & MARKED ? v128.and(i8x16.eq(bytes, space), selected) : i8x16.eq(bytes, space);
      escapes = v128.andnot(escapes, spaces);
      bytes = v128.xor(bytes, v128.and(spaces, toPlus));
    }
    const drop = features & DROP_DELIMITERS ? <u32>i8x16.bitmask(marks) : 0;
    if (features & DROP_DELIMITERS && !(features & NO_TABLE)) {
      const order = inline.always(squeezeOrder(drop));
      bytes = lookUp(bytes, order);
      escapes = lookUp(escapes, order);
    }

    mask = i8x16.bitmask(escapes);
    if (features & LOGGED) store<u16>((log += 2) - 2, mask);
    if (features & CLEAN && !mask) {
      v128.store(target, bytes);
      source += LANES;
      target += LANES;
      continue;
    }
    const first = choose(escapes, lookUp(hex, highNibbles(bytes, nibble)), v128.xor(bytes, bias));
    const second = lookUp(hex, v128.and(bytes, nibble));
    const low = i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const high = i8x16.shuffle(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);

    if (features & NO_TABLE) {
      v128.store(BLOCK_PAIRS, low);
      v128.store(BLOCK_PAIRS, high, LANES);
      const percents = i8x16.bitmask(v128.and(equals(bytes, Byte.PERCENT), selected));
      target = putLanes(target, source, min(LANES, end - source), mask, percents, drop);
    } else {
      const sparse = (features & SPARSE) != 0;
      target += inline.always(expand(target, low, mask & 0xff, tableRounds, literals, sparse)) - popcnt(drop & 0xff);
      target += inline.always(expand(target, high, mask >> 8, tableRounds, literals, sparse)) - popcnt(drop >> 8);
    }
    source += LANES;
  } while (source < end);
  if (features & NO_TABLE) return target;

  // The last block was coded whole: take back what its spare lanes gave. Spare marks select nothing.
  const spare = source - end;
  return target - spare - (features & MARKED ? 0 : 2 * tableRounds * popcnt(mask >> (LANES - spare)));
}

type Loop = (source: usize, end: usize, target: usize) => usize;

/** `growth` is what the last stretch gained in length: a forecast of how many escapes the next has. */
function loopFor(growth: isize): Loop {
  const perEscape = 2 * <isize>rounds;
  if (wanted == 0 && growth < (perEscape * STRETCH) / BYTES_AN_ESCAPE_IF_CLEAN) {
    return (source, end, target) => inline.always(encodeBlocks(source, end, target, CLEAN));
  }
  switch (growth < (perEscape * STRETCH) / BYTES_AN_ESCAPE_IF_SPARSE ? wanted | SPARSE : wanted) {
    case 0:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, 0));
    case SPARSE:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, SPARSE));
    case TWO_ROUNDS:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, TWO_ROUNDS));
    case TWO_ROUNDS | SPARSE:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, TWO_ROUNDS | SPARSE));
    case SPACE_IS_PLUS | SPARSE:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, SPACE_IS_PLUS | SPARSE));
    case MARKED | SPARSE:
      return (source, end, target) => inline.always(encodeBlocks(source, end, target, MARKED | SPARSE));
  }
  if (rounds > 1) return (source, end, target) => inline.always(encodeBlocks(source, end, target, wanted));
  return (source, end, target) => inline.always(encodeBlocks(source, end, target, wanted & ONE_ROUND_FEATURES));
}

export function prepareEncode(kept: v128, flags: i32, roundCount: usize): void {
  set = kept;
  // Decimal digits have the lower-case bit already.
  digits = v128.or(v128.load(UPPER_DIGITS), each(flags & LOWER_HEX ? CASE_BIT : 0));
  rounds = roundCount;
  prepareExpand(rounds);
}

/** Whether `encodeShort` can do the job. */
export function isSimple(flags: i32, roundCount: usize): bool {
  return roundCount == 1 && !(flags & (KEEP_ESCAPES | KEEP_UNICODE));
}

/** For many short texts, after `prepareEncode`: no fence and no choice of loop. Returns the output's end. */
export function encodeShort(source: usize, end: usize, target: usize, flags: i32): usize {
  inline.always(reserveEach(target, end - source, 3));
  return inline.always(encodeBlocks(source, end, target, (flags & SPACE_IS_PLUS) | SPARSE));
}

/** The same for texts such as regions, in which escapes crowd, so that the branch of SPARSE would be mispredicted. */
export function encodeDense(source: usize, end: usize, target: usize): usize {
  inline.always(reserveEach(target, end - source, 3));
  return inline.always(encodeBlocks(source, end, target, 0));
}

export function isSparse(escapes: usize, length: usize): bool {
  return escapes * <usize>BYTES_AN_ESCAPE_IF_SPARSE < length;
}

function loggingLoop(sparse: bool): Loop {
  if (wanted) return (source, end, target) => inline.always(encodeBlocks(source, end, target, LOGGED | SPACE_IS_PLUS));
  if (sparse) return (source, end, target) => inline.always(encodeBlocks(source, end, target, LOGGED | SPARSE));
  return (source, end, target) => inline.always(encodeBlocks(source, end, target, LOGGED));
}

/** The same as `encodeShort` for up to LOGGED_BYTES, whose escapes are logged. */
export function encodeLogged(source: usize, end: usize, target: usize, flags: i32, sparse: bool): void {
  reserveEach(target, end - source, 3);
  wanted = flags & SPACE_IS_PLUS;
  loggingLoop(sparse)(source, min(end, source + LOGGED_BYTES), target);
}

/**
 * Escapes the bytes outside the set, `roundCount` times over, and returns the output's length.
 * With `marks` other than 0, only marked bytes change, and DROP_DELIMITERS leaves out those so marked.
 */
export function encodeWith(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  kept: v128,
  flags: i32,
  roundCount: usize,
): usize {
  reserveEach(target, length, 2 * roundCount + 1);
  prepareEncode(kept, flags, roundCount);
  marksFromSource = marks - source;
  startsBefore = zeros();

  wanted = (flags & ~LOWER_HEX) | (marks ? MARKED : 0);
  if (rounds > 1) {
    const keepsPercent = flags & KEEP_ESCAPES || !v128.any_true(notIn(set, each(Byte.PERCENT)));
    wanted |= rounds > TABLE_ROUNDS || keepsPercent ? NO_TABLE : TWO_ROUNDS;
  }
  if (marks) {
    prepareSqueeze();
    fence(marks + length);
  }

  const end = source + length;
  const fenced = fence(end);
  let out = target;
  let growth = isize.MAX_VALUE;
  for (; source < end; source += STRETCH) {
    const before = out;
    out = loopFor(growth)(source, min(source + STRETCH, end), out);
    growth = <isize>(out - before) - STRETCH;
  }
  v128.store(end, fenced);
  return out - target;
}

/** The same for JavaScript, which cannot pass a vector. */
export function encode(
  source: usize,
  length: usize,
  target: usize,
  marks: usize,
  set0: i32,
  set1: i32,
  set2: i32,
  set3: i32,
  flags: i32,
  roundCount: usize,
): usize {
  return encodeWith(source, length, target, marks, setOf(set0, set1, set2, set3), flags, roundCount);
}
