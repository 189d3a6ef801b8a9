// Unpacks gzip (RFC 1952) and the deflate within it (RFC 1951). It accepts just what zlib accepts.
//
// Plainly: a file is members, each a header, blocks and a trailer. A block is stored as it is, or has two Huffman codes:
// one for literal bytes, lengths and the block's end, and one for distances. A length and a distance make a match,
// which repeats earlier output.
//
//   gzip.ts      members, and the phase that each call goes on in
//   blocks.ts    a block's header, and stored blocks
//   symbols.ts   a coded block, a symbol at a time
//
// For speed:
//   tables.ts    a code is read by looking up its bits, and one entry may hold two literals
//   matches.ts   a match is copied a vector at a time
//   fast.ts      while input and output both have slack, symbols are read with no check of either
//
// A call can stop anywhere. Each step reads all that it needs before it changes the state, so one that finds the input
// short has done nothing, and is taken again. The caller keeps the bytes from `position` on, which are never many.
// The CRC is the caller's too: WebAssembly has no carry-less multiplication.

import { HISTORY_BYTES, InflateStop } from '../contract';
import { copyStored, readBlockHeader } from './blocks';
import {
  AFTER_MEMBER,
  BLOCK_HEADER,
  bytesLeft,
  CODED_BLOCK,
  copyForwards,
  EXTRA_FIELD,
  GO_ON,
  HEADER,
  HEADER_FIELDS,
  nextByte,
  skipBytes,
  state,
  STORED_BLOCK,
  TRAILER,
  ZERO_PADDING,
} from './state';
import { readSymbols } from './symbols';

const MAGIC: u16 = 0x8b1f;
const DEFLATE = 8;
const HEADER_BYTES: usize = 10;
const TRAILER_BYTES: usize = 8;
const CRC_POLYNOMIAL = <i32>0xedb88320;

// A header's flags.
const HAS_CRC = 2;
const HAS_EXTRA = 4;
const HAS_NAME = 8;
const HAS_COMMENT = 16;
const RESERVED = 0xe0;

function passHeaderBytes(count: usize): void {
  let crc = state().headerCrc;
  for (let at = nextByte(), end = at + count; at < end && state().fields & HAS_CRC; at++) {
    crc ^= <i32>load<u8>(at);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  }
  state().headerCrc = crc;
  skipBytes(count);
}

function readHeader(): i32 {
  const at = nextByte();
  if (bytesLeft() >= 2 && load<u16>(at) != MAGIC) return InflateStop.BAD_MAGIC;
  if (bytesLeft() >= 4 && <i32>load<u8>(at, 2) != DEFLATE) return InflateStop.BAD_METHOD;
  if (bytesLeft() >= 4 && load<u8>(at, 3) & RESERVED) return InflateStop.BAD_HEADER_FLAGS;
  if (bytesLeft() < HEADER_BYTES) return InflateStop.NEEDS_INPUT;
  state().fields = load<u8>(at, 3);
  state().headerCrc = -1;
  state().history = state().out;
  state().phase = HEADER_FIELDS;
  passHeaderBytes(HEADER_BYTES);
  return GO_ON;
}

/** Reads the next of the optional fields, or a byte of it. */
function readHeaderField(): i32 {
  const fields = state().fields;
  const at = nextByte();
  if (fields & HAS_EXTRA) {
    if (bytesLeft() < 2) return InflateStop.NEEDS_INPUT;
    state().left = load<u16>(at);
    state().fields ^= HAS_EXTRA;
    state().phase = EXTRA_FIELD;
    passHeaderBytes(2);
  } else if (fields & (HAS_NAME | HAS_COMMENT)) {
    if (bytesLeft() < 1) return InflateStop.NEEDS_INPUT;
    if (load<u8>(at) == 0) state().fields ^= fields & HAS_NAME ? HAS_NAME : HAS_COMMENT;
    passHeaderBytes(1);
  } else {
    if (fields & HAS_CRC) {
      if (bytesLeft() < 2) return InflateStop.NEEDS_INPUT;
      if (load<u16>(at) != <u16>~state().headerCrc) return InflateStop.BAD_HEADER_CRC;
      skipBytes(2);
    }
    state().phase = BLOCK_HEADER;
  }
  return GO_ON;
}

function passExtraField(): i32 {
  const count = min(state().left, bytesLeft());
  passHeaderBytes(count);
  state().left -= count;
  if (state().left) return InflateStop.NEEDS_INPUT;
  state().phase = HEADER_FIELDS;
  return GO_ON;
}

function readTrailer(): i32 {
  if (bytesLeft() < TRAILER_BYTES) return InflateStop.NEEDS_INPUT;
  state().statedCrc = load<i32>(nextByte());
  state().statedLength = load<i32>(nextByte(), 4);
  state().phase = AFTER_MEMBER;
  skipBytes(TRAILER_BYTES);
  return InflateStop.MEMBER_ENDED;
}

function lookAfterMember(): i32 {
  if (bytesLeft() == 0) return InflateStop.BETWEEN_MEMBERS;
  state().phase = load<u8>(nextByte()) ? HEADER : ZERO_PADDING;
  return GO_ON;
}

/** Tapes and some servers pad a file with zeros. Anything after those would be lost in silence. */
function passPadding(): i32 {
  for (; bytesLeft() > 0; skipBytes(1)) if (load<u8>(nextByte())) return InflateStop.DATA_AFTER_PADDING;
  return InflateStop.BETWEEN_MEMBERS;
}

function step(): i32 {
  switch (state().phase) {
    case HEADER:
      return readHeader();
    case HEADER_FIELDS:
      return readHeaderField();
    case EXTRA_FIELD:
      return passExtraField();
    case BLOCK_HEADER:
      return readBlockHeader();
    case STORED_BLOCK:
      return copyStored();
    case CODED_BLOCK:
      return readSymbols();
    case TRAILER:
      return readTrailer();
    case AFTER_MEMBER:
      return lookAfterMember();
    default:
      return passPadding();
  }
}

/** Unpacks from `position` to `out`, moves both on, and says why it stopped. */
export function inflate(): i32 {
  let stop = GO_ON;
  while (stop == GO_ON) stop = step();
  return stop;
}

/** Has the output go on at `target`, for about `size` bytes, and puts the history before that. */
export function moveOutput(target: usize, size: usize): void {
  const kept = min(state().out - state().history, <usize>HISTORY_BYTES);
  copyForwards(target - kept, state().out - kept, kept);
  state().history = target - kept;
  state().out = target;
  state().limit = target + size;
}

/** The bytes of input that it has not passed yet start here. */
export function unreadInput(): usize {
  return state().position >> 3;
}

/** Moves them to `target`, which lies before them. */
export function moveInput(target: usize): void {
  const length = state().inputEnd - unreadInput();
  copyForwards(target, unreadInput(), length);
  state().position = 8 * target + (state().position & 7);
  state().inputEnd = target + length;
}
