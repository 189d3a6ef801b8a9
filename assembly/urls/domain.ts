// A host's registrable domain, by the algorithm of the Public Suffix List: the longest rule that matches is the public
// suffix, unless an exception matches, and the domain is that with one more label. A last label is always a suffix.
import { Byte } from '../contract';
import { equals, LANES, SMALL_A } from '../simd/lanes';
import { byteAt, hexValue, isDigit } from '../simd/scan';
import { Table } from '../tables/contract';
import { quickHashOf } from '../tables/hash';
import { lookUpRow, mayHave } from '../tables/rows';
import { HAS_LONGER, HAS_WILDCARD, IS_EXCEPTION, IS_SUFFIX } from './contract';

/** As `0x` loads. */
const HEX_MARK: u16 = 0x7830;

function dotsBefore(end: usize): u32 {
  return (
    i8x16.bitmask(equals(v128.load(end - 2 * LANES), Byte.DOT)) |
    (i8x16.bitmask(equals(v128.load(end - LANES), Byte.DOT)) << 16)
  );
}

function labelBefore(host: usize, end: usize): usize {
  let dots: u32;
  while ((<i32>!(dots = inline.always(dotsBefore(end)))) & (<i32>(end > host + 2 * LANES))) end -= 2 * LANES;
  return max(host, end - clz(dots));
}

/** To a browser, a host that ends in a number is an address. */
function isNumber(at: usize, end: usize): bool {
  const isHex = at + 2 <= end && load<u16>(at) == HEX_MARK;
  for (at += isHex ? 2 : 0; at < end; at++) if (isHex ? hexValue(byteAt(at)) < 0 : !isDigit(byteAt(at))) return false;
  return true;
}

/** Those of the rule for a suffix, or 0. */
function flagsOf(suffixes: Table, at: usize, end: usize): i32 {
  const rule = inline.always(lookUpRow(suffixes, quickHashOf(at, end), at, end));
  return rule ? byteAt(rule - 1) : 0;
}

/** `label` is the last but one. */
function startByRules(suffixes: Table, host: usize, label: usize, end: usize, isSuffix: bool): usize {
  let domain = label;
  while (label > host) {
    const next = inline.always(labelBefore(host, label - 1));
    const flags = inline.always(flagsOf(suffixes, label, end));
    if (flags & IS_EXCEPTION) return label;
    if (isSuffix || flags & IS_SUFFIX) domain = next;
    isSuffix = (flags & HAS_WILDCARD) != 0;
    if (!(flags & (HAS_LONGER | HAS_WILDCARD)) || domain == host) return domain;
    label = next;
  }
  // The whole host may be a suffix, and then it is its own all the same.
  return isSuffix || flagsOf(suffixes, host, end) & (IS_SUFFIX | IS_EXCEPTION) ? host : domain;
}

/** For a host in lower case, with no dot at its end. One that has no domain is its own. */
export function domainStart(suffixes: Table, host: usize, end: usize): usize {
  const last = inline.always(labelBefore(host, end));
  if (last == host || byteAt(end - 1) == Byte.CLOSE_BRACKET || (isDigit(byteAt(last)) && isNumber(last, end)))
    return host;
  // For a last label with a wildcard, the table has that label after a dot.
  const isWild = inline.always(flagsOf(suffixes, last - 1, end)) != 0;
  const domain = startByRules(suffixes, host, inline.always(labelBefore(host, last - 1)), end, isWild);
  return byteAt(domain) == Byte.DOT ? host : domain;
}

/**
 * The same for a host of letters, digits, dots and dashes that has at most 32 bytes. Most have their last two labels, and the
 * table's filter is enough to tell.
 */
export function shortDomainStart(suffixes: Table, host: usize, end: usize): usize {
  const dots = inline.always(dotsBefore(end));
  const lastBytes = clz(dots);
  const last = end - lastBytes;
  const domain = max(host, end - clz(dots & ~(0x80000000 >>> lastBytes)));
  const isOdd = (<i32>(byteAt(last) < SMALL_A)) | (<i32>(byteAt(domain) == Byte.DOT));
  const mayBeWild = inline.always(mayHave(suffixes, quickHashOf(last - 1, end)));
  const mayHaveRule = inline.always(mayHave(suffixes, quickHashOf(domain, end)));
  if (!((<i32>(domain > host)) & (mayHaveRule | mayBeWild | isOdd))) return domain;
  if (mayBeWild | isOdd) return domainStart(suffixes, host, end);
  const start = inline.always(startByRules(suffixes, host, domain, end, false));
  return byteAt(start) == Byte.DOT ? host : start;
}
