// A host's registrable domain, by the algorithm of the Public Suffix List: the longest rule that matches is the public
// suffix, unless an exception matches, and the domain is that with one more label. A last label is always a suffix.
import { CLOSE_BRACKET, DOT, HAS_LONGER, HAS_WILDCARD, IS_EXCEPTION, IS_SUFFIX, Table } from '../contract';
import { equals, LANES } from '../simd/lanes';
import { byteAt, hexValue, isDigit } from '../simd/scan';
import { lookUpRow } from '../tables/rows';

/** As `0x` loads. */
const HEX_MARK: u16 = 0x7830;

function labelBefore(host: usize, end: usize): usize {
  for (; end > host; end -= LANES) {
    const dots = i8x16.bitmask(equals(v128.load(end - LANES), DOT));
    if (dots) return max(host, end + LANES - clz(dots));
  }
  return host;
}

/** To a browser, a host that ends in a number is an address. */
function isNumber(at: usize, end: usize): bool {
  const isHex = at + 2 <= end && load<u16>(at) == HEX_MARK;
  for (at += isHex ? 2 : 0; at < end; at++) if (isHex ? hexValue(byteAt(at)) < 0 : !isDigit(byteAt(at))) return false;
  return true;
}

/** For a host in lower case, with no dot at its end. One that has no domain is its own. */
export function domainStart(suffixes: Table, host: usize, end: usize): usize {
  let label = inline.always(labelBefore(host, end));
  if (byteAt(end - 1) == CLOSE_BRACKET || (isDigit(byteAt(label)) && isNumber(label, end))) return host;
  /** The start of the domain by the rules so far, and of the label before `label`. */
  let domain: usize = 0;
  for (let isSuffix = true; label > host;) {
    const next = inline.always(labelBefore(host, label - 1));
    const rule = inline.always(lookUpRow(suffixes, label, end));
    const flags = rule ? byteAt(rule - 1) : 0;
    if (flags & IS_EXCEPTION) return label;
    if (isSuffix || flags & IS_SUFFIX) domain = next;
    isSuffix = (flags & HAS_WILDCARD) != 0;
    if (!(flags & (HAS_LONGER | HAS_WILDCARD))) break;
    label = next;
    if (label > host) continue;
    // The whole host may be a suffix, and then it is its own all the same.
    const whole = domain == host ? 0 : lookUpRow(suffixes, host, end);
    if (isSuffix || (whole && byteAt(whole - 1) & (IS_SUFFIX | IS_EXCEPTION))) return host;
  }
  return domain && byteAt(domain) != DOT ? domain : host;
}
