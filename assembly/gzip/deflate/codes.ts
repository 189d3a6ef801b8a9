// A block's two codes, one for literals and lengths and one for distances, and the header that describes them.

import { END_SYMBOL, LENGTHS_ORDER, LONGEST_CODE } from '../format';
import { putBits } from './bits';
import { addTo, makeCode, setWord, wordAt } from './huffman';
import { DISTANCE_COUNTS, FIRST_MATCH, INDEX_COUNTS, INDEXES } from './matches';

export const LITERAL_SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;
const LENGTH_SYMBOLS: u32 = 19;
const LONGEST_LENGTH_CODE: u32 = 7;
// The header's symbols beyond the lengths themselves: the last length 3 to 6 times, 3 to 10 zeros, and 11 to 138.
const REPEAT: u32 = 16;
const FEW_ZEROS: u32 = 17;
const MANY_ZEROS: u32 = 18;

const LITERAL_COUNTS = memory.data(4 * LITERAL_SYMBOLS, 4);
export const LITERAL_CODES = memory.data(4 * LITERAL_SYMBOLS, 4);
export const LITERAL_LENGTHS = memory.data(LITERAL_SYMBOLS);
/** These two also have a 0 for NO_DISTANCE. */
export const DISTANCE_CODES = memory.data(4 * 32, 4);
export const DISTANCE_LENGTHS = memory.data(32);

/** The lengths of both codes in a row, as far as each has symbols in use. */
const LISTED = memory.data(LITERAL_SYMBOLS + DISTANCE_SYMBOLS);
/** That list as the header has it. Each item is a symbol, and above its byte the value of its extra bits. */
const ITEMS = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS), 4);
const LENGTH_COUNTS = memory.data(4 * LENGTH_SYMBOLS, 4);
const LENGTH_CODES = memory.data(4 * LENGTH_SYMBOLS, 4);
const LENGTH_LENGTHS = memory.data(LENGTH_SYMBOLS);

// The sizes of the header that `makeCodes` last planned.
let literalsListed: u32 = 0;
let distancesListed: u32 = 0;
let items: u32 = 0;

/** After the first eight, each four symbols for a match's length have one more extra bit. The longest has its own. */
export function extraBitsOfIndex(index: u32): u32 {
  return index < FIRST_MATCH || index == INDEXES - 1 ? 0 : 29 - clz((index - FIRST_MATCH) | 4);
}

export function symbolOfIndex(index: u32): u32 {
  if (index < FIRST_MATCH) return index;
  const extraBits = extraBitsOfIndex(index);
  return index == INDEXES - 1
    ? LITERAL_SYMBOLS - 1
    : END_SYMBOL + 1 + 4 * extraBits + ((index - FIRST_MATCH) >> extraBits);
}

export function extraBitsOfDistance(symbol: u32): u32 {
  return symbol < 2 || symbol >= DISTANCE_SYMBOLS ? 0 : (symbol >> 1) - 1;
}

function extraBitsOfItem(symbol: u32): u32 {
  return symbol < REPEAT ? 0 : symbol == REPEAT ? 2 : symbol == FEW_ZEROS ? 3 : 7;
}

function addItem(symbol: u32, extra: u32): void {
  setWord(ITEMS, items++, symbol | (extra << 8));
  addTo(LENGTH_COUNTS, symbol, 1);
}

/** Appends a code's lengths to LISTED, without the zeros at their end, and returns how many that is. */
function list(at: u32, lengths: usize, count: u32): u32 {
  while (!load<u8>(lengths + count - 1)) count--;
  memory.copy(LISTED + at, lengths, count);
  return count;
}

function planHeader(): void {
  literalsListed = list(0, LITERAL_LENGTHS, LITERAL_SYMBOLS);
  distancesListed = list(literalsListed, DISTANCE_LENGTHS, DISTANCE_SYMBOLS);
  const listed = literalsListed + distancesListed;
  items = 0;
  memory.fill(LENGTH_COUNTS, 0, 4 * LENGTH_SYMBOLS);
  for (let at: u32 = 0; at < listed;) {
    const length = load<u8>(LISTED + at);
    const most: u32 = !length ? 138 : at > 0 && length == load<u8>(LISTED + at - 1) ? 6 : 1;
    let run: u32 = 1;
    while (run < most && at + run < listed && load<u8>(LISTED + at + run) == length) run++;
    if (run < 3) {
      addItem(length, 0);
      run = 1;
    } else if (run > 10) addItem(MANY_ZEROS, run - 11);
    else addItem(length ? REPEAT : FEW_ZEROS, run - 3);
    at += run;
  }
  makeCode(LENGTH_COUNTS, LENGTH_SYMBOLS, LONGEST_LENGTH_CODE, LENGTH_LENGTHS, LENGTH_CODES);
}

/** Makes the codes for the tokens that were last found. Returns the bits that the header and all tokens will take. */
export function makeCodes(): u32 {
  let bits: u32 = 5 + 5 + 4 + 3 * LENGTH_SYMBOLS;
  memory.fill(LITERAL_COUNTS, 0, 4 * LITERAL_SYMBOLS);
  for (let index: u32 = 0; index < INDEXES; index++) {
    addTo(LITERAL_COUNTS, symbolOfIndex(index), wordAt(INDEX_COUNTS, index));
    bits += wordAt(INDEX_COUNTS, index) * extraBitsOfIndex(index);
  }
  setWord(LITERAL_COUNTS, END_SYMBOL, 1);
  makeCode(LITERAL_COUNTS, LITERAL_SYMBOLS, LONGEST_CODE, LITERAL_LENGTHS, LITERAL_CODES);
  makeCode(DISTANCE_COUNTS, DISTANCE_SYMBOLS, LONGEST_CODE, DISTANCE_LENGTHS, DISTANCE_CODES);
  planHeader();
  for (let symbol: u32 = 0; symbol < LITERAL_SYMBOLS; symbol++)
    bits += wordAt(LITERAL_COUNTS, symbol) * load<u8>(LITERAL_LENGTHS + symbol);
  for (let symbol: u32 = 0; symbol < DISTANCE_SYMBOLS; symbol++)
    bits += wordAt(DISTANCE_COUNTS, symbol) * (load<u8>(DISTANCE_LENGTHS + symbol) + extraBitsOfDistance(symbol));
  for (let symbol: u32 = 0; symbol < LENGTH_SYMBOLS; symbol++)
    bits += wordAt(LENGTH_COUNTS, symbol) * (load<u8>(LENGTH_LENGTHS + symbol) + extraBitsOfItem(symbol));
  return bits;
}

export function putCodes(): void {
  putBits(literalsListed - (END_SYMBOL + 1), 5);
  putBits(distancesListed - 1, 5);
  putBits(LENGTH_SYMBOLS - 4, 4);
  for (let place: u32 = 0; place < LENGTH_SYMBOLS; place++)
    putBits(load<u8>(LENGTH_LENGTHS + load<u8>(LENGTHS_ORDER + place)), 3);
  for (let item: u32 = 0; item < items; item++) {
    const symbol = wordAt(ITEMS, item) & 0xff;
    putBits(wordAt(LENGTH_CODES, symbol), load<u8>(LENGTH_LENGTHS + symbol));
    putBits(wordAt(ITEMS, item) >> 8, extraBitsOfItem(symbol));
  }
}
