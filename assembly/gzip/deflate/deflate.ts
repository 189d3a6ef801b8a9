// The kernel that packs: https://www.rfc-editor.org/rfc/rfc1951. Plainly: turn some text into tokens (matches.ts), make
// Huffman codes for them (codes.ts), and write the codes and the tokens as a block, or the text itself if that is shorter.
//
// A call's output ends on a whole byte and depends only on its text and history. So the outputs of many threads join
// into one stream, which is the same whichever thread made which.

import { DEFLATE_BYTES, DEFLATE_SLACK, HISTORY_BYTES } from '../contract';
import { DYNAMIC, END_SYMBOL, STORED } from '../format';
import { alignToByte, moveTo, out, putBits, taken } from './bits';
import {
  DISTANCE_CODES,
  DISTANCE_LENGTHS,
  DISTANCE_SYMBOLS,
  extraBitsOfDistance,
  extraBitsOfIndex,
  LITERAL_CODES,
  LITERAL_LENGTHS,
  makeCodes,
  putCodes,
  symbolOfIndex,
} from './codes';
import { setWord, wordAt } from './huffman';
import { DISTANCE_SHIFT, EXTRA_SHIFT, findTokens, INDEXES, NO_DISTANCE, startText, TOKENS, tokensEnd } from './matches';

const LONGEST_STORED: usize = 0xffff;
/** A search for a match's end reads so far past the text. */
const OVERREAD: usize = 64;

/** The caller puts the text here, and its history just before. */
export const TEXT = memory.data(HISTORY_BYTES + DEFLATE_BYTES + OVERREAD, 64) + HISTORY_BYTES;
export const OUTPUT = memory.data(DEFLATE_BYTES + DEFLATE_SLACK, 64);

// For each index of a token: its code with its extra bits, and how many bits those are. Each is a word.
const INDEX_BITS = memory.data(4 * INDEXES, 64);
const INDEX_SIZES = memory.data(4 * INDEXES, 64);
/** For each symbol of a distance: the bits of its code and its extra bits. */
const DISTANCE_SIZES = memory.data(32);

function putStored(at: usize, end: usize, isLast: bool): void {
  do {
    const length = min(end - at, LONGEST_STORED);
    putBits((<u32>(isLast && at + length == end)) | (STORED << 1), 3);
    alignToByte();
    putBits(length | (~length << 16), 32);
    memory.copy(out, at, length);
    moveTo(out + length, 0);
    at += length;
  } while (at < end);
}

function prepareTokens(): void {
  for (let index: u32 = 0; index < INDEXES; index++) {
    const symbol = symbolOfIndex(index);
    const length = <u32>load<u8>(LITERAL_LENGTHS + symbol);
    const extraBits = extraBitsOfIndex(index);
    setWord(INDEX_BITS, index, wordAt(LITERAL_CODES, symbol) | ((index & ((1 << extraBits) - 1)) << length));
    setWord(INDEX_SIZES, index, length + extraBits);
  }
  for (let symbol: u32 = 0; symbol < DISTANCE_SYMBOLS; symbol++)
    store<u8>(DISTANCE_SIZES + symbol, load<u8>(DISTANCE_LENGTHS + symbol) + extraBitsOfDistance(symbol));
}

/** It is `putBits` with its state in registers. A token is 48 bits at most, so one store takes it. */
function putTokens(end: usize): void {
  let at = out;
  let count = <u64>taken;
  let bits = <u64>load<u8>(at);
  for (let next: usize = TOKENS; next < end; next += 4) {
    const token = load<u32>(next);
    const place = token & ((1 << DISTANCE_SHIFT) - 1);
    const distance = (token >> DISTANCE_SHIFT) & NO_DISTANCE;
    const distanceBits =
      load<u32>(4 * distance, DISTANCE_CODES) | ((token >> EXTRA_SHIFT) << load<u8>(distance, DISTANCE_LENGTHS));
    const size = <u64>load<u32>(place, INDEX_SIZES);
    bits |= (load<u32>(place, INDEX_BITS) | ((<u64>distanceBits) << size)) << count;
    count += size + load<u8>(distance, DISTANCE_SIZES);
    store<u64>(at, bits);
    at += <usize>(count >> 3);
    bits >>= count & ~7;
    count &= 7;
  }
  moveTo(at, <u32>count);
}

/**
 * Packs `length` bytes at TEXT, which may refer to the `historyLength` bytes before them, and returns the length of
 * OUTPUT. No block is longer than it would be if it were stored, which bounds the output.
 */
export function deflate(historyLength: usize, length: usize, isLast: bool): usize {
  if (historyLength > <usize>HISTORY_BYTES || length > <usize>DEFLATE_BYTES) unreachable();
  const history = TEXT - historyLength;
  const end = TEXT + length;
  moveTo(OUTPUT, 0);
  startText(history, TEXT, end);
  let at: usize = TEXT;
  do {
    const start = at;
    at = findTokens(history, start, end);
    if (<usize>makeCodes() >= 8 * (at - start)) putStored(start, at, isLast && at == end);
    else {
      putBits((<u32>(isLast && at == end)) | (DYNAMIC << 1), 3);
      putCodes();
      prepareTokens();
      putTokens(tokensEnd);
      putBits(wordAt(LITERAL_CODES, END_SYMBOL), load<u8>(LITERAL_LENGTHS + END_SYMBOL));
    }
  } while (at < end);
  // An empty stored block ends on a whole byte.
  if (taken && !isLast) putStored(end, end, false);
  alignToByte();
  return out - OUTPUT;
}
