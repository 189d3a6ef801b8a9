// Tells from the first and last bytes of a name which of many rules it may match.
//
// A sieve has a table for each of those places, those from the start first. A table has an entry for the low five bits
// of a byte, which are the same in either letter case. Its 64 bits stand for the rules, counted round and round.
import { Byte } from '../contract';
import { byteAt } from '../simd/scan';
import { SIEVED_BYTES, SIEVED_VALUES } from './contract';

const ENTRY_BYTES = 8;

function rulesWith(sieve: usize, table: usize, at: usize): u64 {
  return load<u64>(sieve + ENTRY_BYTES * (table * SIEVED_VALUES + (byteAt(at) & (SIEVED_VALUES - 1))));
}

function rulesEndingAt(sieve: usize, end: usize): u64 {
  return (
    inline.always(rulesWith(sieve, SIEVED_BYTES, end - 1)) &
    inline.always(rulesWith(sieve, SIEVED_BYTES + 1, end - 2)) &
    inline.always(rulesWith(sieve, SIEVED_BYTES + 2, end - 3))
  );
}

/** Whether a text may end as a rule does. It looks at twice as many bytes, since most hosts share their last three. */
export function mayEndAsRule(sieve: usize, end: usize): bool {
  const earlier = sieve + ENTRY_BYTES * SIEVED_BYTES * SIEVED_VALUES;
  return (
    !sieve ||
    (inline.always(rulesEndingAt(sieve, end)) & inline.always(rulesEndingAt(earlier, end - SIEVED_BYTES))) != 0
  );
}

/** For a decoded name. Without a sieve, it may match any. */
export function candidateRules(sieve: usize, start: usize, end: usize): u64 {
  if (!sieve) return u64.MAX_VALUE;
  return (
    inline.always(rulesWith(sieve, 0, start)) &
    inline.always(rulesWith(sieve, 1, start + 1)) &
    inline.always(rulesWith(sieve, 2, start + 2)) &
    inline.always(rulesEndingAt(sieve, end))
  );
}

/** The first of those rules from an index on, of which there must be one. It may lie past the last rule. */
export function nextRule(candidates: u64, index: usize): usize {
  return index + <usize>ctz(rotr(candidates, <u64>index));
}

/** For a name as it is written, whose start is not known yet. An escape or a bracket may hide its true end. */
export function mayEndMaskedName(sieve: usize, end: usize): bool {
  if (!sieve || inline.always(rulesEndingAt(sieve, end)) != 0 || byteAt(end - 1) == Byte.CLOSE_BRACKET) return true;
  return byteAt(end - 3) == Byte.PERCENT || byteAt(end - 4) == Byte.PERCENT || byteAt(end - 5) == Byte.PERCENT;
}
