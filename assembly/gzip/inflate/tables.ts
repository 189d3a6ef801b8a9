// Huffman codes as tables. The next few bits of input index an entry, which says all there is to do:
//
//   31            16   15    14    13   12   11    8   7      0
//   |    value     | stop | link | literals | code  |   bits  |
//
//   bits      how many the entry uses up: its code's, and the extra ones after that
//   code      the length of its code alone; of the first, where it has two literals
//   literals  how many bytes of `value` are output: 1 or 2, or 0 for any other entry
//   value     those bytes, a length or a distance before its extra bits are added, or a subtable's index
//   link      the code is longer than the table's index. Its next `code` bits index the subtable, whose entries count
//             all their bits from the code's start
//   stop      the block's end if `value` is not 0, and else a code that may not be used

import { INFLATION } from '../contract';
import { END_SYMBOL, LONGEST_CODE, LONGEST_MATCH, reversed } from '../format';
import { copyForwards, lowBits } from './state';

export const LITERALS: u32 = 3 << 12;
export const LINK: u32 = 1 << 14;
export const STOP: u32 = 1 << 15;
const ONE_LITERAL: u32 = 1 << 12;

const LITERAL_INDEX_BITS: u32 = 11;
const DISTANCE_INDEX_BITS: u32 = 8;
const LENGTHS_INDEX_BITS: u32 = 7;

// Addresses. Two codes at least share a subtable, so there are 143 of 16 entries at most, or 15 of 128.
export const CODE_LENGTHS: usize = INFLATION + 0x100;
const COUNTS: usize = CODE_LENGTHS + 0x200;
const NEXT_CODES: usize = COUNTS + 4 * 16;
/** For each length, where its symbols start in SORTED, and where its literals end. */
const STARTS: usize = NEXT_CODES + 4 * 16;
const LITERAL_ENDS: usize = STARTS + 4 * 32;
/** The symbols that have a code, shortest first. Each has two bytes, and two more for its code's bits. */
const SORTED: usize = LITERAL_ENDS + 4 * 16;
const LENGTHS_TABLE: usize = SORTED + 4 * 288;
const DISTANCE_TABLE: usize = LENGTHS_TABLE + (4 << LENGTHS_INDEX_BITS);
const LITERAL_TABLE: usize = DISTANCE_TABLE + (4 << DISTANCE_INDEX_BITS) + 4 * 15 * 128;

export function bitsIn(entry: u32): u32 {
  return entry & 0xff;
}

export function codeBitsIn(entry: u32): u32 {
  return (entry >> 8) & 15;
}

export function literalsIn(entry: u32): u32 {
  return (entry >> 12) & 3;
}

export function valueOf(entry: u32): u32 {
  return entry >> 16;
}

/** The length or the distance, given the bits that start with its code. */
export function amountOf(entry: u32, bits: u64): u32 {
  // Shifts use only the lowest five bits of their count. Of the entry's second byte those are `code` and a 0.
  return valueOf(entry) + (((<u32>bits) & ((1 << entry) - 1)) >> (entry >> 8));
}

export function lengthsEntry(bits: u64): u32 {
  return load<u32>(4 * lowBits(bits, LENGTHS_INDEX_BITS), LENGTHS_TABLE);
}

export function literalEntry(bits: u64): u32 {
  return load<u32>(4 * lowBits(bits, LITERAL_INDEX_BITS), LITERAL_TABLE);
}

export function distanceEntry(bits: u64): u32 {
  return load<u32>(4 * lowBits(bits, DISTANCE_INDEX_BITS), DISTANCE_TABLE);
}

export function linkedLiteralEntry(link: u32, bits: u64): u32 {
  return load<u32>(4 * (valueOf(link) + lowBits(bits >> LITERAL_INDEX_BITS, codeBitsIn(link))), LITERAL_TABLE);
}

export function linkedDistanceEntry(link: u32, bits: u64): u32 {
  return load<u32>(4 * (valueOf(link) + lowBits(bits >> DISTANCE_INDEX_BITS, codeBitsIn(link))), DISTANCE_TABLE);
}

/** A symbol's entry, but for the length of its code. */
type Meaning = (symbol: u32) => u32;

/** Lengths and distances are counted alike: two groups with no extra bit, then one more bit for each group. */
function amountEntry(index: u32, groupBits: u32, least: u32): u32 {
  const group: u32 = 1 << groupBits;
  if (index < 2 * group) return (least + index) << 16;
  const extraBits = (index >> groupBits) - 1;
  return ((least + ((group + (index & (group - 1))) << extraBits)) << 16) | extraBits;
}

function literalMeaning(symbol: u32): u32 {
  if (symbol < END_SYMBOL) return (symbol << 16) | ONE_LITERAL;
  if (symbol == END_SYMBOL) return (1 << 16) | STOP;
  if (symbol < 285) return amountEntry(symbol - END_SYMBOL - 1, 2, 3);
  return symbol == 285 ? LONGEST_MATCH << 16 : STOP;
}

function distanceMeaning(symbol: u32): u32 {
  return symbol < 30 ? amountEntry(symbol, 1, 1) : STOP;
}

/** The length of the longest code that `assignCodes` last found. */
let longest: u32 = 0;

/** Puts the first code of each length into NEXT_CODES. Returns how much of all codes is unused: negative if too many are. */
function assignCodes(lengths: usize, count: u32): i32 {
  for (let length: u32 = 0; length <= LONGEST_CODE; length++) store<u32>(COUNTS + 4 * length, 0);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const counter = COUNTS + 4 * <usize>load<u8>(lengths + symbol);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  longest = 0;
  let code: u32 = 0;
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    store<u32>(NEXT_CODES + 4 * length, (code *= 2));
    const codes = load<u32>(COUNTS + 4 * length);
    code += codes;
    if (codes) longest = length;
  }
  return (1 << (<i32>LONGEST_CODE)) - <i32>code;
}

function wordAt(list: usize, index: u32): u32 {
  return load<u32>(list + 4 * index);
}

function sortSymbols(lengths: usize, count: u32): void {
  for (let length: u32 = 1, start: u32 = SORTED; length <= LONGEST_CODE + 1; length++) {
    store<u32>(STARTS + 4 * length, start);
    start += 4 * wordAt(COUNTS, length);
  }
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) store<u32>(COUNTS + 4 * length, 0);
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (!length) continue;
    const rank = wordAt(COUNTS, length);
    store<u32>(COUNTS + 4 * length, rank + 1);
    const bits = reversed(wordAt(NEXT_CODES, length) + rank, length);
    store<u32>(wordAt(STARTS, length) + 4 * rank, symbol | (bits << 16));
  }
}

/** Adds an entry for each two literals whose codes together have this length. */
function pairLiterals(length: u32): void {
  for (let firstLength: u32 = 1; firstLength < length; firstLength++) {
    const seconds = wordAt(STARTS, length - firstLength);
    const secondsEnd = wordAt(LITERAL_ENDS, length - firstLength);
    const firstsEnd = seconds < secondsEnd ? wordAt(LITERAL_ENDS, firstLength) : 0;
    for (let first = wordAt(STARTS, firstLength); first < firstsEnd; first += 4) {
      const entry = ((<u32>load<u16>(first)) << 16) | (2 * ONE_LITERAL) | (firstLength << 8) | length;
      const table = LITERAL_TABLE + 4 * <u32>load<u16>(first, 2);
      for (let second = seconds; second < secondsEnd; second += 4)
        store<u32>(table + ((<u32>load<u16>(second, 2)) << (firstLength + 2)), entry | (load<u32>(second) << 24));
    }
  }
}

/** For a code that is longer than the table's index. */
function link(table: usize, indexBits: u32, bits: u32, length: u32, entry: u32): void {
  const linkBits = longest - indexBits;
  // Long codes are the highest, so those that need a subtable have the starts from this one on.
  const firstLinked = wordAt(NEXT_CODES, indexBits + 1) >> 1;
  const start = lowBits(bits, indexBits);
  const subtable = (1 << indexBits) + ((reversed(start, indexBits) - firstLinked) << linkBits);
  store<u32>(table + 4 * start, (subtable << 16) | LINK | (linkBits << 8));
  for (let index = bits >> indexBits; index < (<u32>1) << linkBits; index += 1 << (length - indexBits))
    store<u32>(table + 4 * (subtable + index), entry);
}

/**
 * False if the lengths make no code. One that is not complete may have no symbol, or with `mayBeSingle` one of one bit.
 * The table grows a bit of index at a time: it is doubled, and then each code of that length takes one entry.
 */
function build(table: usize, indexBits: u32, lengths: usize, count: u32, meaning: Meaning, mayBeSingle: bool): bool {
  const unused = assignCodes(lengths, count);
  if (unused < 0 || (unused > 0 && longest > <u32>mayBeSingle)) return false;
  sortSymbols(lengths, count);
  store<u32>(table, STOP | (1 << 8) | 1);
  for (let length: u32 = 1; length <= max(longest, indexBits); length++) {
    if (length <= indexBits) copyForwards(table + (2 << length), table, 2 << length);
    let literalsEnd = wordAt(STARTS, length);
    for (let at = literalsEnd; at < wordAt(STARTS, length + 1); at += 4) {
      const entry = meaning(load<u16>(at)) + (length << 8) + length;
      if (length <= indexBits) store<u32>(table + 4 * <u32>load<u16>(at, 2), entry);
      else link(table, indexBits, load<u16>(at, 2), length, entry);
      if (entry & LITERALS) literalsEnd = at + 4;
    }
    store<u32>(LITERAL_ENDS + 4 * length, literalsEnd);
    if (table == LITERAL_TABLE && length <= indexBits) pairLiterals(length);
  }
  return true;
}

// Each of these takes its lengths from CODE_LENGTHS.

export function buildLengthsTable(count: u32): bool {
  return build(LENGTHS_TABLE, LENGTHS_INDEX_BITS, CODE_LENGTHS, count, (symbol) => symbol << 16, false);
}

export function buildLiteralTable(count: u32): bool {
  return build(LITERAL_TABLE, LITERAL_INDEX_BITS, CODE_LENGTHS, count, literalMeaning, true);
}

export function buildDistanceTable(first: u32, count: u32): bool {
  return build(DISTANCE_TABLE, DISTANCE_INDEX_BITS, CODE_LENGTHS + first, count, distanceMeaning, true);
}
