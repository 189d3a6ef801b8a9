// A block's header, and stored blocks: RFC 1951, sections 3.2.3 to 3.2.7.

import { InflateStop } from '../contract';
import { DYNAMIC, END_SYMBOL, FIXED, LENGTHS_ORDER, STORED } from '../format';
import {
  BLOCK_HEADER,
  bytesLeft,
  CODED_BLOCK,
  copyForwards,
  GO_ON,
  hasBitsUpTo,
  lowBits,
  nextByte,
  peek,
  skipBytes,
  state,
  STORED_BLOCK,
  TRAILER,
} from './state';
import {
  bitsIn,
  buildDistanceTable,
  buildLengthsTable,
  buildLiteralTable,
  CODE_LENGTHS,
  lengthsEntry,
  valueOf,
} from './tables';

const MOST_LITERAL_CODES: u32 = 286;
const MOST_DISTANCE_CODES: u32 = 30;
const FIXED_LITERAL_CODES: u32 = 288;
const FIXED_DISTANCE_CODES: u32 = 32;
const LENGTHS_CODES: u32 = 19;
const REPEAT_LAST: u32 = 16;
const FEW_ZEROS: u32 = 17;

function startStored(position: usize): i32 {
  const at = (position + 7) >> 3;
  if (!hasBitsUpTo(8 * (at + 4))) return InflateStop.NEEDS_INPUT;
  if (load<u16>(at) != <u16>~load<u16>(at, 2)) return InflateStop.BAD_STORED_LENGTH;
  state().left = load<u16>(at);
  state().position = 8 * (at + 4);
  state().phase = STORED_BLOCK;
  return GO_ON;
}

function setLengths(from: u32, to: u32, length: u32): void {
  for (; from < to; from++) store<u8>(CODE_LENGTHS + from, length);
}

function startFixed(position: usize): i32 {
  if (!state().hasFixedCodes) {
    setLengths(0, FIXED_LITERAL_CODES, 8);
    setLengths(144, 256, 9);
    setLengths(256, 280, 7);
    setLengths(FIXED_LITERAL_CODES, FIXED_LITERAL_CODES + FIXED_DISTANCE_CODES, 5);
    buildLiteralTable(FIXED_LITERAL_CODES);
    buildDistanceTable(FIXED_LITERAL_CODES, FIXED_DISTANCE_CODES);
    state().hasFixedCodes = 1;
  }
  state().position = position;
  state().phase = CODED_BLOCK;
  return GO_ON;
}

/** The position after the lengths that `readLengths` last read. */
let afterLengths: usize = 0;

function readLengths(position: usize, count: u32): i32 {
  for (let done: u32 = 0; done < count;) {
    const bits = peek(position);
    const entry = lengthsEntry(bits);
    const symbol = valueOf(entry);
    const extraBits: u32 = symbol < REPEAT_LAST ? 0 : symbol == REPEAT_LAST ? 2 : symbol == FEW_ZEROS ? 3 : 7;
    position += bitsIn(entry) + extraBits;
    if (!hasBitsUpTo(position)) return InflateStop.NEEDS_INPUT;
    const least: u32 = symbol < REPEAT_LAST ? 1 : symbol <= FEW_ZEROS ? 3 : 11;
    const next = done + least + lowBits(bits >> bitsIn(entry), extraBits);
    if (next > count || (symbol == REPEAT_LAST && done == 0)) return InflateStop.BAD_REPEAT;
    setLengths(
      done,
      next,
      symbol < REPEAT_LAST ? symbol : symbol == REPEAT_LAST ? load<u8>(CODE_LENGTHS + done - 1) : 0,
    );
    done = next;
  }
  afterLengths = position;
  return GO_ON;
}

function startDynamic(position: usize): i32 {
  const bits = peek(position);
  const literalCodes: u32 = 257 + lowBits(bits, 5);
  const distanceCodes: u32 = 1 + lowBits(bits >> 5, 5);
  const lengthsCodes: u32 = 4 + lowBits(bits >> 10, 4);
  position += 14;
  if (!hasBitsUpTo(position)) return InflateStop.NEEDS_INPUT;
  if (literalCodes > MOST_LITERAL_CODES || distanceCodes > MOST_DISTANCE_CODES) return InflateStop.TOO_MANY_SYMBOLS;
  if (!hasBitsUpTo(position + 3 * lengthsCodes)) return InflateStop.NEEDS_INPUT;
  for (let index: u32 = 0; index < LENGTHS_CODES; index++) {
    const length = index < lengthsCodes ? lowBits(peek(position + 3 * index), 3) : 0;
    store<u8>(CODE_LENGTHS + load<u8>(LENGTHS_ORDER + index), length);
  }
  if (!buildLengthsTable(LENGTHS_CODES)) return InflateStop.BAD_LENGTHS_CODE;
  const stop = readLengths(position + 3 * lengthsCodes, literalCodes + distanceCodes);
  if (stop != GO_ON) return stop;
  if (!load<u8>(CODE_LENGTHS + END_SYMBOL)) return InflateStop.NO_END_OF_BLOCK;
  state().hasFixedCodes = 0;
  if (!buildLiteralTable(literalCodes)) return InflateStop.BAD_LITERAL_CODE;
  if (!buildDistanceTable(literalCodes, distanceCodes)) return InflateStop.BAD_DISTANCE_CODE;
  state().position = afterLengths;
  state().phase = CODED_BLOCK;
  return GO_ON;
}

export function readBlockHeader(): i32 {
  const bits = peek(state().position);
  const position = state().position + 3;
  if (!hasBitsUpTo(position)) return InflateStop.NEEDS_INPUT;
  state().isLastBlock = lowBits(bits, 1);
  const type = <i32>lowBits(bits >> 1, 2);
  if (type == STORED) return startStored(position);
  if (type == FIXED) return startFixed(position);
  return type == DYNAMIC ? startDynamic(position) : InflateStop.BAD_BLOCK_TYPE;
}

export function endBlock(): i32 {
  state().phase = state().isLastBlock ? TRAILER : BLOCK_HEADER;
  return GO_ON;
}

export function copyStored(): i32 {
  if (state().left == 0) return endBlock();
  if (state().out >= state().limit) return InflateStop.OUTPUT_FULL;
  const count = min(min(state().left, bytesLeft()), state().limit - state().out);
  copyForwards(state().out, nextByte(), count);
  skipBytes(count);
  state().out += count;
  state().left -= count;
  return count ? GO_ON : InflateStop.NEEDS_INPUT;
}
