// Plainly: in a URL's query and fragment, replace the value of each chosen pair. Decode every other value, and do the same
// to the URL in it, if it holds one.
//
// That would respell the values that it passes through, so they are read in place instead, by the levels of nesting.ts.
// A `?` or `#` opens a query at the first depth, from its level on, that has none open. A separator starts a pair in the
// query at its level, and ends all deeper ones. Each open query remembers where its current name started.
//
//   /in?next=%2Fa%3Ftoken%3DS%26n%3D1&m=2
//      0          1         ^ 1       0       the depths at which pairs start; the value at ^ ends at level 1
//
// Passwords are few, so they are looked for in a second pass, and only where there is an `@`.

import {
  AT_SIGN,
  BARE_QUERY,
  Cell,
  ChosenPairs,
  COLON,
  DEEPEST_NESTING,
  EQUALS,
  HASH,
  PERCENT,
  PLUS,
  QUESTION,
  SLASH,
  SPACE,
} from '../contract';
import { isIn } from '../lanes';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../records/cell';
import { reserve } from '../room';
import { byteAt, copy, fillSet, findInSet, lowered, put, putSpan, spanAt } from '../scan';
import { noteLastPair } from './edit';
import { isChosen, setName } from './names';
import { after, level, readNested } from './nesting';

const DEPTHS = DEEPEST_NESTING + 1;
/** For each depth: where its name started, and the level of the character before the name. */
const NAME_STARTS = memory.data(4 * DEPTHS);
const NAME_LEVELS = memory.data(4 * DEPTHS);
const TELLING = fillSet(memory.data(16, 16), '?#=@%');

// The call in progress.
let chosen = changetype<ChosenPairs>(0);
let separators = i8x16.splat(0);
// The cell in progress. A bit for each depth.
let openQueries = 0;
let openNames = 0;
let hasAtSign = false;

function isSeparator(byte: i32): bool {
  return inline.always(isIn(separators, byte));
}

function startPair(depth: i32, name: usize, nameLevel: i32): void {
  const outer = (1 << depth) - 1;
  openQueries = (openQueries & outer) | (1 << depth);
  openNames = (openNames & outer) | (1 << depth);
  store<usize>(NAME_STARTS + 4 * depth, name);
  store<i32>(NAME_LEVELS + 4 * depth, nameLevel);
}

function isChosenName(start: usize, end: usize, depth: i32, scratch: usize): bool {
  const firsts = v128.load(chosen.firstBytes);
  if (start < end && byteAt(start) < 0x80 && !inline.always(isIn(firsts, byteAt(start)))) return false;
  reserve(scratch, end - start);
  let target = scratch;
  for (let at = start; at < end;) {
    let byte = byteAt(at);
    if (byte == PERCENT || byte == PLUS) {
      byte = readNested(at, end, depth + 1);
      if (byte == PLUS && level <= depth) byte = SPACE;
      at = after;
    } else {
      at++;
    }
    target = put(target, lowered(byte));
  }
  setName(scratch, target);
  return isChosen(chosen);
}

/** An `=` ends the names at its level and deeper. Returns the level of the value if one of them is chosen, and else -1. */
function endNames(equals: usize, equalsLevel: i32, scratch: usize): i32 {
  let ended = (openNames >> equalsLevel) << equalsLevel;
  openNames ^= ended;
  for (; ended; ended &= ended - 1) {
    const depth = ctz(ended);
    if (isChosenName(load<usize>(NAME_STARTS + 4 * depth), equals, depth, scratch))
      return max(load<i32>(NAME_LEVELS + 4 * depth), equalsLevel);
  }
  return -1;
}

/** The first separator or `#` up to the value's level. */
function valueEnd(at: usize, end: usize, valueLevel: i32, telling: v128): usize {
  for (; (at = inline.always(findInSet(at, end, telling))) < end; at = after) {
    const byte = readNested(at, end, valueLevel);
    if (byte == HASH || isSeparator(byte)) break;
  }
  return at;
}

function putMask(target: usize, copied: usize, value: usize, valueLevel: i32): usize {
  return putSpan(copy(target, copied, value), spanAt(chosen.masks, valueLevel));
}

/** Returns the results' end. */
function maskPairs(cell: Cell, result: usize, telling: v128): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  let target = result;
  let copied = start;
  openQueries = openNames = 0;
  if (cell.flags & BARE_QUERY) startPair(0, start, 0);
  for (let at = start; at < end && (at = inline.always(findInSet(at, end, telling))) < end;) {
    const sign = at;
    let byte = byteAt(at++);
    let signLevel = 0;
    if (byte == PERCENT) {
      byte = readNested(sign, end, DEEPEST_NESTING);
      signLevel = level;
      at = after;
    }
    if (byte == EQUALS) {
      const valueLevel = inline.always(endNames(sign, signLevel, target));
      const stop = valueLevel < 0 ? at : valueEnd(at, end, valueLevel, telling);
      if (stop == at) continue;
      if (stop == end || byteAt(stop) == HASH) noteLastPair(cell, at, stop);
      target = putMask(target, copied, at, valueLevel);
      copied = at = stop;
    } else if (byte == HASH) {
      startPair(signLevel, at, signLevel);
    } else if (isSeparator(byte) && openQueries & (1 << signLevel)) {
      startPair(signLevel, at, signLevel);
    } else if (byte == QUESTION) {
      startPair(min(signLevel + ctz(~openQueries >> signLevel), DEEPEST_NESTING), at, signLevel);
    } else if (byte == AT_SIGN) {
      hasAtSign = true;
    }
  }
  return copied == start ? result : setResult(cell, result, copy(target, copied, end));
}

/** The level of the two slashes at `at`, after which `after` stands; -1 if there are none. */
function slashesLevel(at: usize, end: usize): i32 {
  if (at >= end || readNested(at, end, DEEPEST_NESTING) != SLASH) return -1;
  const first = level;
  return after < end && readNested(after, end, DEEPEST_NESTING) == SLASH ? max(first, level) : -1;
}

// What `readAuthority` last found. It has no password if the first is not before the second.
let password: usize = 0;
let passwordEnd: usize = 0;

/** Returns its end. Within a query, the value that holds it may end first. */
function readAuthority(at: usize, end: usize, ownLevel: i32, inQuery: bool): usize {
  password = end;
  passwordEnd = 0;
  for (; at < end; at = after) {
    const byte = readNested(at, end, ownLevel);
    if (byte == SLASH || byte == QUESTION || byte == HASH || (inQuery && level < max(ownLevel, 1) && isSeparator(byte)))
      break;
    if (byte == COLON) password = min(password, after);
    if (byte == AT_SIGN) passwordEnd = at;
  }
  return at;
}

/** Returns the results' end. */
function maskPasswords(cell: Cell, result: usize): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  let target = result;
  let copied = start;
  let inQuery = (cell.flags & BARE_QUERY) != 0;
  // An authority follows a scheme, or starts a URL or a value.
  for (let at = start, before = COLON, beforeLevel = 0; at < end;) {
    const slashes = before == COLON || before == EQUALS ? slashesLevel(at, end) : -1;
    if (slashes >= 0) {
      const ownLevel = max(slashes, beforeLevel);
      at = readAuthority(after, end, ownLevel, inQuery);
      if (password < passwordEnd) {
        target = putMask(target, copied, password, ownLevel);
        copied = passwordEnd;
      }
    }
    if (at == end) break;
    before = readNested(at, end, DEEPEST_NESTING);
    beforeLevel = level;
    inQuery = inQuery || before == QUESTION || before == HASH;
    at = after;
  }
  return copied == start ? result : setResult(cell, result, copy(target, copied, end));
}

/** Returns the results' end. */
export function maskCells(cells: usize, count: usize, target: usize, pairs: ChosenPairs): usize {
  chosen = pairs;
  separators = v128.load(pairs.separators);
  const telling = v128.or(separators, v128.load(TELLING));
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell)) continue;
    hasAtSign = false;
    target = inline.always(maskPairs(cell, target, telling));
    if (hasAtSign) target = maskPasswords(cell, target);
  }
  return target;
}
