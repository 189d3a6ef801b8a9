// Masks every password of a value, and each user name that is long enough to be a token.

import { Byte, Cell, CellFault, CellFlag } from '../contract';
import { latestEnd, latestText, setResult } from '../formats/cell';
import { zeros } from '../simd/lanes';
import { copy, fillSet, isAmong, lowered } from '../simd/scan';
import { DEEPEST_NESTING } from '../urls/contract';
import { after, level, readNested } from '../urls/nesting';
import { NO_SCHEME, splitUrl, url } from '../urls/split';
import {
  mayBePort,
  nameEnd,
  nextAuthority,
  password,
  prepareUserinfo,
  readUserinfo,
  userinfoEnd,
} from '../urls/userinfo';
import { LISTED_PASSWORD, LISTED_USER, Masker } from './contract';
import { putMask } from './mask-value';

const SHORTEST_TOKEN = 16;
// The last bytes before a `//`, the latest lowest.
const HTTP: u64 = 0x687474703a;
const HTTPS: u64 = 0x68747470733a;
const FILE: u64 = 0x66696c653a;
const FIVE_BYTES: u64 = 0xffffffffff;
const SIX_BYTES: u64 = 0xffffffffffff;
const BEFORE_AUTHORITIES = fillSet(memory.data(16, 16), ':=,;| ');
/** With one of these, what stands before an `@` is a host and other text. */
const NOT_IN_TOKENS = fillSet(memory.data(16, 16), ',;| ');
/** Within a query, what ends the value that holds a URL: a raw one, and one that is encoded. */
const RAW_VALUE_ENDS = fillSet(memory.data(16, 16), '&');
const VALUE_ENDS = fillSet(memory.data(16, 16), '&#');

/** The level of the two slashes at `at`, after which `after` stands; -1 if there are none. */
function slashesLevel(at: usize, end: usize): i32 {
  if (at >= end || readNested(at, end, DEEPEST_NESTING) != Byte.SLASH) return -1;
  const first = level;
  return after < end && readNested(after, end, DEEPEST_NESTING) == Byte.SLASH ? max(first, level) : -1;
}

function isToken(at: usize, end: usize, ownLevel: i32): bool {
  let length = 0;
  for (; at < end; at = after, length++) if (isAmong(NOT_IN_TOKENS, readNested(at, end, ownLevel))) return false;
  return length >= SHORTEST_TOKEN;
}

/** Returns the results' end. */
export function maskUsers(cell: Cell, result: usize, masker: Masker): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  let target = result;
  let copied = start;
  let inQuery = (cell.flags & CellFlag.BARE_QUERY) != 0;
  let recent: u64 = 0;
  splitUrl(cell, start, end, NO_SCHEME, false);
  // After a special scheme, the URL's own authority may follow any slashes.
  const afterScheme: usize = url.authority && url.schemeEnd > start ? url.schemeEnd + 1 : 0;
  for (let at = start, before = Byte.COLON, beforeLevel = 0; at < end;) {
    const slashes = at == afterScheme ? 0 : isAmong(BEFORE_AUTHORITIES, before) ? slashesLevel(at, end) : -1;
    const ownLevel = max(slashes, beforeLevel);
    const isWeb = (recent & FIVE_BYTES) == HTTP || (recent & SIX_BYTES) == HTTPS;
    const mayHoldPath = before == Byte.COLON && (recent & FIVE_BYTES) != FILE;
    for (let user = slashes < 0 ? 0 : at == afterScheme ? url.authority : after; user; user = nextAuthority) {
      prepareUserinfo(end, ownLevel, inQuery ? v128.load(ownLevel ? VALUE_ENDS : RAW_VALUE_ENDS) : zeros());
      readUserinfo(user, mayHoldPath);
      at = max(user, userinfoEnd);
      if (isWeb && userinfoEnd && isToken(user, nameEnd, ownLevel)) {
        target = putMask(copy(target, copied, user), masker, user, nameEnd, ownLevel, LISTED_USER);
        copied = nameEnd;
      }
      if (password >= userinfoEnd) continue;
      if (mayBePort(password)) cell.faults |= CellFault.DOUBTFUL_END;
      target = putMask(copy(target, copied, password), masker, password, userinfoEnd, ownLevel, LISTED_PASSWORD);
      copied = userinfoEnd;
    }
    if (at == end) break;
    before = readNested(at, end, DEEPEST_NESTING);
    beforeLevel = level;
    recent = (recent << 8) | lowered(before);
    inQuery = inQuery || before == Byte.QUESTION || before == Byte.HASH;
    at = after;
  }
  return copied == start ? result : setResult(cell, result, copy(target, copied, end));
}
