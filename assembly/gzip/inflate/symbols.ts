// A coded block, a symbol at a time, with every check: RFC 1951, section 3.2.3.

import { InflateStop } from '../contract';
import { endBlock } from './blocks';
import { readFast } from './fast';
import { copyMatch } from './matches';
import { GO_ON, hasBitsUpTo, peek, state } from './state';
import {
  amountOf,
  bitsIn,
  codeBitsIn,
  distanceEntry,
  LINK,
  linkedDistanceEntry,
  linkedLiteralEntry,
  literalEntry,
  LITERALS,
  STOP,
  valueOf,
} from './tables';

function readMatch(lengthEntry: u32, bits: u64): i32 {
  const length = amountOf(lengthEntry, bits);
  bits >>= bitsIn(lengthEntry);
  let entry = distanceEntry(bits);
  if (entry & LINK) entry = linkedDistanceEntry(entry, bits);
  const position = state().position + bitsIn(lengthEntry) + bitsIn(entry);
  if (!hasBitsUpTo(position)) return InflateStop.NEEDS_INPUT;
  if (entry & STOP) return InflateStop.BAD_DISTANCE;
  const distance = amountOf(entry, bits);
  if (distance > state().out - state().history) return InflateStop.TOO_FAR_BACK;
  copyMatch(state().out, distance, length);
  state().out += length;
  state().position = position;
  return GO_ON;
}

/** Reads what it can fast, and then one symbol: the one that the fast loop would not take. */
export function readSymbols(): i32 {
  readFast();
  if (state().out >= state().limit) return InflateStop.OUTPUT_FULL;
  // A length and a distance are 48 bits at most.
  const bits = peek(state().position);
  let entry = literalEntry(bits);
  if (entry & LINK) entry = linkedLiteralEntry(entry, bits);
  if (!(entry & (LITERALS | STOP))) return readMatch(entry, bits);

  const position = state().position + (entry & STOP ? bitsIn(entry) : codeBitsIn(entry));
  if (!hasBitsUpTo(position)) return InflateStop.NEEDS_INPUT;
  state().position = position;
  if (entry & STOP) return valueOf(entry) ? endBlock() : InflateStop.BAD_LITERAL;
  store<u8>(state().out++, valueOf(entry));
  return GO_ON;
}
