// Widens the lanes that are to be escaped, eight lanes at a time, through a table of shuffles.
//
//   text      a     /     b    ...    escape mask 0b010
//   pairs     a 1   2 F   b 2  ...    the byte or its first hex digit, then its second digit
//   entry     0  %  2  3  4    ...    a lane of the pairs, or LITERAL plus a character
//   result    a  %  2  F  b    ...

import { Byte } from '../contract';
import { each, HALF, LANES, lookUp } from '../simd/lanes';

/** The most rounds that have a table. */
export const TABLE_ROUNDS: usize = 2;

/** Out of a swizzle's range, so that it gives zero there. */
const LITERAL = 0x80;
const DIGITS_25: u16 = 0x3532;
// Eight lanes grow to at most 24 bytes as `%XX`, and to 40 as `%25XX`.
const ONE_ROUND_TABLE = memory.data(256 * 32, 64);
const TWO_ROUND_TABLE = memory.data(256 * 64, 64);
let builtRounds: usize = 0;

function tableOf(rounds: usize): usize {
  return rounds == 1 ? ONE_ROUND_TABLE : TWO_ROUND_TABLE;
}

function entryOffset(mask: usize, rounds: usize): usize {
  return mask * 2 * LANES * rounds;
}

export function prepareExpand(rounds: usize): void {
  if (rounds > TABLE_ROUNDS || builtRounds & rounds) return;
  builtRounds |= rounds;
  for (let mask: usize = 0; mask < 256; mask++) {
    let slot = tableOf(rounds) + entryOffset(mask, rounds);
    for (let lane: usize = 0; lane < HALF; lane++) {
      const escaped = (mask >> lane) & 1;
      if (escaped) store<u8>(slot++, LITERAL | Byte.PERCENT);
      if (escaped && rounds == 2) {
        store<u8>(slot++, LITERAL | (DIGITS_25 & 0xff));
        store<u8>(slot++, LITERAL | (DIGITS_25 >> 8));
      }
      store<u8>(slot++, 2 * lane);
      if (escaped) store<u8>(slot++, 2 * lane + 1);
    }
  }
}

/**
 * What the pairs must be XORed with. In one round every literal is `%`, so a second XOR with `%` both
 * restores the pairs and turns the swizzle's zeros into literals.
 */
export function pairBias(rounds: usize): v128 {
  return each(rounds == 1 ? Byte.PERCENT : 0);
}

/** What `expand` makes the literals of an entry with. */
export function literalMaker(rounds: usize): v128 {
  return each(rounds == 1 ? Byte.PERCENT : LITERAL);
}

/** The `index`th vector of the output. Each table address is a constant, which saves an addition. */
function vectorOf(pairs: v128, offset: usize, rounds: usize, maker: v128, index: usize): v128 {
  const at = offset + index * LANES;
  const entry = rounds == 1 ? v128.load(at, ONE_ROUND_TABLE) : v128.load(at, TWO_ROUND_TABLE);
  const literals = rounds == 1 ? maker : i8x16.sub_sat_u(entry, maker);
  return v128.xor(lookUp(pairs, entry), literals);
}

/**
 * Writes eight lanes' output and returns its length. Where escapes are `sparse` the last vector is
 * seldom needed, and a branch is cheaper than writing it.
 */
export function expand(target: usize, pairs: v128, mask: usize, rounds: usize, maker: v128, sparse: bool): usize {
  const offset = inline.always(entryOffset(mask, rounds));
  const length = HALF + 2 * rounds * popcnt(mask);
  v128.store(target, inline.always(vectorOf(pairs, offset, rounds, maker, 0)));
  if (rounds == 2) v128.store(target, inline.always(vectorOf(pairs, offset, rounds, maker, 1)), LANES);
  if (!sparse || length > rounds * LANES) {
    v128.store(target + rounds * LANES, inline.always(vectorOf(pairs, offset, rounds, maker, rounds)));
  }
  return length;
}

/** Writes a `%` as it stands after all rounds, `%2525...`, and returns its end. */
export function putPercent(target: usize, rounds: usize): usize {
  store<u8>(target, Byte.PERCENT);
  const end = target + 2 * rounds - 1;
  for (let at = target + 1; at < end; at += LANES) v128.store(at, i16x8.splat(DIGITS_25));
  return end;
}
