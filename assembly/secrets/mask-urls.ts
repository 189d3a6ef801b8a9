// Plainly: a pair starts after every `?`, `#`, `&` and `;`. Replace the value of each chosen one. Decode every other
// value, and do the same to that.
//
// Decoding would respell the values that it passes through, so they are read in place instead, by the levels of
// nesting.ts. Each level remembers where its current name started, and a pair ends those at deeper levels.
//
//   /in?next=%2Fa%3Ftoken%3DS%26n%3D1&m=2
//      0          1         ^ 1       0       the levels at which pairs start; the value at ^ ends at level 1
//
// A matching name that starts no pair, as in `/a/token=S` or `?cookie=token=S`, is masked too.
//
// For speed:
// - Only the pairs in which sieve.ts finds a suspect place are read.
// - Passwords are few, so they are looked for only where there is an `@`.

import { Byte, Cell, CellFlag } from '../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../formats/cell';
import { holdsUrl, isPlainlyUrl, startsAsUrl } from '../formats/shape';
import { isIn } from '../simd/lanes';
import { reserve } from '../simd/room';
import { afterLast, byteAt, copy, fillSet, find, findInSet, isAmong, lowered, put, runBefore } from '../simd/scan';
import { DEEPEST_NESTING } from '../urls/contract';
import { lastPairFaults } from '../urls/last-value';
import { mayEndMaskedName } from '../urls/name-sieve';
import { hasValue, NAME_BYTES, PAIR_ENDS, setName } from '../urls/names';
import { after, findNested, level, readNested } from '../urls/nesting';
import { frontEnd } from '../urls/split';
import { beforeBrackets, isMasked } from './brackets';
import { LISTED_LOOK, LISTED_PAIR, Masker } from './contract';
import { findLook, lookIndex, lookStart } from './looks';
import { maskUsers } from './mask-users';
import { putMask } from './mask-value';
import { nextLiteral, startScan } from './scan';
import { isMask, isMaskBefore, secret } from './secret';
import { findSuspect } from './sieve';
import { isPlainWord } from './words';

const LEVELS = DEEPEST_NESTING + 1;
/** For each level: where its name started, and the byte before that. */
const NAME_STARTS = memory.data(4 * LEVELS);
const OPENERS = memory.data(LEVELS);
/** What starts a pair, and the other signs that have to be read. */
const TELLING = fillSet(memory.data(16, 16), '?#&;=@%');
const AT_SIGNS = fillSet(memory.data(16, 16), '@');
// What ends the value of a pair, that of one after a `;`, and one in a path that is no pair's.
const VALUE_ENDS = fillSet(memory.data(16, 16), '#&');
const AFTER_SEMICOLON = fillSet(memory.data(16, 16), '#&;?');
const PATH_PAIR_ENDS = fillSet(memory.data(16, 16), '#&;,|/?');
const LEFT_IN_TEXT = fillSet(memory.data(16, 16), ' ,.;:!?');

// The call in progress.
let masker = changetype<Masker>(0);
// The cell in progress.
/** A bit for each level whose name has not met its `=`. */
let openNames = 0;
let faults = 0;
let hasAtSign = false;
/** The output has the text up to `copied`, and ends at `target`. */
let target: usize = 0;
let copied: usize = 0;
/** The end of the last value that was no pair's, and the URL's `?` once that has been looked for. */
let strayFrom: usize = 0;
let front: usize = 0;

function isChosenName(start: usize, end: usize, nameLevel: i32, scratch: usize, isPair: bool): bool {
  // An escape of a deeper level is longer than the sieve looks back.
  if (!mayEndMaskedName(masker.sieve, end) && (!nameLevel || find(start, end, Byte.PERCENT) == end)) return false;
  reserve(scratch, end - start);
  let name = scratch;
  for (let at = start; at < end;) {
    let byte = byteAt(at);
    if (byte == Byte.PERCENT || byte == Byte.PLUS) {
      byte = readNested(at, end, nameLevel + 1);
      if (byte == Byte.PLUS && level <= nameLevel) byte = Byte.SPACE;
      at = after;
    } else {
      at++;
    }
    name = put(name, lowered(byte));
  }
  setName(scratch, name);
  return isMasked(masker, isPair);
}

/**
 * An `=` ends the names at its level and deeper. Some encoders leave `?` alone, so the first `=` after the latest name
 * is tried for that too. Returns the level of the first that is masker, or -1.
 */
function chosenLevel(sign: usize, signLevel: i32, latest: i32, scratch: usize): i32 {
  let ended = (openNames >> signLevel) << signLevel;
  openNames ^= ended;
  for (ended |= latest; ended; ended &= ended - 1) {
    const nameLevel = ctz(ended);
    if (isChosenName(load<usize>(NAME_STARTS + 4 * nameLevel), sign, max(nameLevel, signLevel), scratch, true))
      return nameLevel;
  }
  return -1;
}

function endsAfter(opener: i32): v128 {
  return v128.load(opener == Byte.SEMICOLON ? AFTER_SEMICOLON : VALUE_ENDS);
}

/** For an `=` that ends no chosen name: the end of its value if that is to be masked all the same, and else `value`. */
function strayValueEnd(cell: Cell, word: usize, sign: usize, value: usize, valueLevel: i32, scratch: usize): usize {
  const run = runBefore(word, beforeBrackets(word, sign), v128.load(NAME_BYTES));
  if (sign < strayFrom || run == sign || !isChosenName(run, sign, DEEPEST_NESTING, scratch, false)) return value;
  const end = latestEnd(cell);
  front = front ? front : frontEnd(cell, latestText(cell), end);
  strayFrom = findNested(value, end, valueLevel, v128.load(sign > front ? PAIR_ENDS : PATH_PAIR_ENDS));
  // A link without a query is left to the rules for text, which end a value at a space.
  if (cell.flags & CellFlag.IN_TEXT && front == end) strayFrom = find(value, strayFrom, Byte.SPACE);
  // The rules for text leave the punctuation or the space after their mask, and a second run must too.
  const isDone = isMask(masker, value, strayFrom, valueLevel) || isMaskBefore(masker, value, strayFrom, LEFT_IN_TEXT);
  return hasValue(value, strayFrom) && !isDone ? strayFrom : value;
}

function startName(at: usize, nameLevel: i32, opener: i32): i32 {
  const bit = 1 << nameLevel;
  openNames = (openNames & (bit - 1)) | bit;
  store<usize>(NAME_STARTS + 4 * nameLevel, at);
  store<u8>(OPENERS + nameLevel, opener);
  return bit;
}

/** Reads on from `at`, where no name is open but that of a bare query, and returns the first raw `&` after `suspect`. */
function maskStretch(cell: Cell, at: usize, suspect: usize, end: usize, telling: v128): usize {
  /** The bit of the latest name, until an `=` comes. */
  let latest = openNames;
  /** The end of the last sign; 0 if that was an escape within a name. */
  let word = at;
  while (at < end && (at = inline.always(findInSet(at, end, telling))) < end) {
    const sign = at;
    let byte = byteAt(at++);
    let signLevel = 0;
    if (byte == Byte.AMPERSAND && sign > suspect) return sign;
    if (byte == Byte.PERCENT) {
      byte = readNested(sign, end, DEEPEST_NESTING);
      signLevel = level;
      at = after;
    }
    if (byte == Byte.EQUALS) {
      const nameLevel = inline.always(chosenLevel(sign, signLevel, latest, target));
      const valueLevel = max(nameLevel, signLevel);
      let stop = at;
      latest = 0;
      if (nameLevel >= 0) stop = inline.always(findNested(at, end, valueLevel, endsAfter(byteAt(OPENERS + nameLevel))));
      else if (word) stop = strayValueEnd(cell, word, sign, at, valueLevel, target);
      // The rules for text have then taken an escape that would have ended the value here.
      if (nameLevel > signLevel && isMaskBefore(masker, at, stop, LEFT_IN_TEXT)) stop = at;
      if (stop > at) {
        if (stop == end || byteAt(stop) == Byte.HASH)
          faults |= inline.always(lastPairFaults(cell, signLevel ? at : sign, stop));
        // The `@` may end a password that starts before the pair.
        if (inline.always(findNested(at, stop, DEEPEST_NESTING, v128.load(AT_SIGNS))) < stop) hasAtSign = true;
        target = putMask(copy(target, copied, at), masker, at, stop, valueLevel, LISTED_PAIR);
        copied = at = stop;
      }
    } else if (byte == Byte.AT_SIGN) {
      hasAtSign = true;
    } else if (byte < 0x80 && byte != Byte.PERCENT && (!signLevel || isIn(telling, byte))) {
      latest = inline.always(startName(at, signLevel, byte));
    }
    if (byte != Byte.OPEN_BRACKET && byte != Byte.CLOSE_BRACKET) word = signLevel && isAmong(NAME_BYTES, byte) ? 0 : at;
  }
  return end;
}

/** Returns the output's end; 0 if nothing changes. */
function maskPairs(cell: Cell, result: usize, telling: v128): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  target = result;
  copied = strayFrom = start;
  faults = 0;
  front = 0;
  const sieve = masker.sieve;
  const clues = masker.clues;
  for (
    let at = start, suspect: usize;
    at < end && (suspect = inline.always(findSuspect(clues, sieve, at, end))) < end;
  ) {
    const pair = inline.always(afterLast(at, suspect, Byte.AMPERSAND, Byte.QUESTION));
    openNames = 0;
    if (pair == start && cell.flags & CellFlag.BARE_QUERY) startName(start, 0, Byte.QUESTION);
    at = inline.always(maskStretch(cell, max(at, pair - 1), suspect, end, telling));
  }
  return copied == start ? 0 : inline.always(copy(target, copied, end));
}

/** Returns the results' end. */
function maskLooks(cell: Cell, result: usize): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  const tables = masker.tables;
  target = result;
  copied = start;
  startScan(start);
  for (let at = start; (at = nextLiteral(tables, at, end)) < end; at++) {
    if (!findLook(masker, at, end) || lookStart < start || secret.start < copied || secret.start == secret.end)
      continue;
    const mask = copy(target, copied, secret.start);
    target = putMask(mask, masker, secret.start, secret.end, secret.level, LISTED_LOOK);
    if (masker.lists && target > mask + 1) store<u8>(mask + 1, 0x30 + lookIndex);
    at = max(at, (copied = secret.end) - 1);
  }
  return copied == start ? result : setResult(cell, result, copy(target, copied, end));
}

/** In a value such as `login token=S ok`, the secret ends where it would in a text. */
function isOnlyText(cell: Cell): bool {
  if (cell.flags & (CellFlag.IN_TEXT | CellFlag.TARGET | CellFlag.BARE_QUERY)) return false;
  const end = cell.value + cell.length;
  if (startsAsUrl(cell.value)) return false;
  return isPlainWord(cell.value, end) || (!isPlainlyUrl(cell.value, end) && !holdsUrl(cell.value, end));
}

/** Returns the results' end. */
export function maskCells(cells: usize, count: usize, result: usize, settings: Masker): usize {
  masker = settings;
  const telling = v128.load(TELLING);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell) || inline.always(isOnlyText(cell))) continue;
    hasAtSign = false;
    let end = inline.always(maskPairs(cell, result, telling));
    // A password may hold what looks like a pair, so it goes first, and the pairs are done again.
    if (hasAtSign) {
      result = maskUsers(cell, result, masker);
      end = maskPairs(cell, result, telling);
    }
    cell.faults |= faults;
    if (end) result = setResult(cell, result, end);
    const mayHoldLook = (cell.flags & (CellFlag.NOTED | CellFlag.SPELLED)) != 0 || !(cell.flags & CellFlag.IN_TEXT);
    if (mayHoldLook && masker.lookCount) result = maskLooks(cell, result);
  }
  return result;
}
