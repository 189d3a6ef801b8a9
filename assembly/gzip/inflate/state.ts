// The state, and the input's bits. Nothing lasts in a global: any thread may make the next call, with its own instance.

import { Inflation, INFLATION } from '../contract';

/** In place of a reason to stop. */
export const GO_ON = 0;

// Phases.
export const HEADER = 0;
export const HEADER_FIELDS = 1;
export const EXTRA_FIELD = 2;
export const BLOCK_HEADER = 3;
export const STORED_BLOCK = 4;
export const CODED_BLOCK = 5;
export const TRAILER = 6;
export const AFTER_MEMBER = 7;
export const ZERO_PADDING = 8;

export function state(): Inflation {
  return changetype<Inflation>(<usize>INFLATION);
}

/** At least 57 bits from a position on. Those past the input's end are rubbish: see `hasBitsUpTo`. */
export function peek(position: usize): u64 {
  return load<u64>(position >> 3) >> (<u64>(position & 7));
}

export function lowBits(bits: u64, count: u32): u32 {
  return (<u32>bits) & ((1 << count) - 1);
}

/** Whatever was read counts, as a value or as a fault, only if this holds for the position after it. */
export function hasBitsUpTo(position: usize): bool {
  return position <= 8 * state().inputEnd;
}

/** The address of the next whole byte of input. */
export function nextByte(): usize {
  return (state().position + 7) >> 3;
}

export function bytesLeft(): usize {
  return state().inputEnd - nextByte();
}

export function skipBytes(count: usize): void {
  state().position = 8 * (nextByte() + count);
}

/** `memory.copy` moves shared memory a word at a time. This writes up to 15 bytes too many. */
export function copyForwards(target: usize, from: usize, length: usize): void {
  for (let done: usize = 0; done < length; done += 16) v128.store(target + done, v128.load(from + done));
}
