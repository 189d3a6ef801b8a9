// Removes lanes from a block, closing the gaps.
//
//   lanes    a % 4 1 b c d e      drop mask 0b00001100
//   entry    0 1 4 5 6 7 . .
//   result   a % b c d e . .

import { HALF, lookUp } from './lanes';

/** Out of a swizzle's range, so that it gives zero there. */
const ZERO_LANE: u8 = 0x80;
const TABLE_SIZE = 256 * 8;
/** For each 8-bit drop mask, the lanes that stay: of a block's first half, then of its second. */
const LOW_TABLE = memory.data(TABLE_SIZE, 64);
const HIGH_TABLE = memory.data(TABLE_SIZE, 64);
let built = false;

export function prepareSqueeze(): void {
  if (built) return;
  built = true;
  memory.fill(LOW_TABLE, ZERO_LANE, TABLE_SIZE);
  memory.fill(HIGH_TABLE, ZERO_LANE, TABLE_SIZE);
  for (let mask: usize = 0; mask < 256; mask++) {
    let slot = mask * HALF;
    for (let lane: usize = 0; lane < HALF; lane++) {
      if ((mask >> lane) & 1) continue;
      store<u8>(LOW_TABLE + slot, lane);
      store<u8>(HIGH_TABLE + slot, lane + HALF);
      slot++;
    }
  }
}

export function squeezeOrder(drop: u32): v128 {
  const low = v128.load64_zero((drop & 0xff) * HALF, LOW_TABLE);
  return v128.load64_lane((drop >> 8) * HALF, low, 1, HIGH_TABLE);
}

/** Writes the lanes that stay, and up to 8 bytes of rubbish after them. */
export function storeSqueezed(target: usize, bytes: v128, order: v128, drop: u32): void {
  const squeezed = lookUp(bytes, order);
  v128.store64_lane(target, squeezed, 0);
  v128.store64_lane(target + HALF - popcnt(drop & 0xff), squeezed, 1);
}
