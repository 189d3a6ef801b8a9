// Writes a result in the spelling of the text that it replaces, so that what a job left alone keeps its bytes.
//
//   text      \/a?n=1\u0026token=S\u0026m=\u00e9
//   value      /a?n=1&token=S&m=é
//   result     /a?n=1        &m=é          each stretch from a `?`, `&`, `#` or `%` is held against the value's
//   output    \/a?n=1\u0026m=\u00e9        next one of the same name, and what they share is copied from the text
//
// Any spelling of a byte is as right as another, so a stretch that finds no partner is simply written anew.

import { Byte, Cell, CellFlag } from '../contract';
import { byteAt, copy, fillSet, find, findInSet, isAmong, isSame } from '../simd/scan';
import { TEXT } from './contract';
import { writeString } from './json-string';
import { afterSpelling, afterSpellings, spelledBytes } from './spelling';
import { endsUrl } from './text/spellings';
import { writeInText } from './text/write';

/** How many times over the value may be searched for partners. Sorting would else take quadratic time. */
const MOST_SEARCHES: usize = 4;
/** After that, partners are still looked for this near. */
const NEAR: usize = 128;

/** The last four follow a URL that stands in a request or a text. */
const STRETCH_STARTS = fillSet(memory.data(16, 16), '?&#% <")');
const RESPELLED = fillSet(memory.data(16, 16), "!#$&'()*/;<=>?[]");
/** For each of those, where the text first spells it with an escape, or 0. Likewise for what only a request can hold. */
const SPELLINGS = memory.data(4 * 128);
/** `&amp;` */
const MARKUP_AMPERSAND = memory.data<u8>([0x26, 0x61, 0x6d, 0x70, 0x3b]);

function stretchEnd(at: usize, end: usize): usize {
  return findInSet(at + 1, end, v128.load(STRETCH_STARTS));
}

function haveOneName(a: usize, aEnd: usize, b: usize, bEnd: usize): bool {
  const length = find(a, aEnd, Byte.EQUALS) - a;
  return length == find(b, bEnd, Byte.EQUALS) - b && (length <= 1 || isSame(a + 1, b + 1, length - 1));
}

function noteSpellings(format: i32, cell: Cell): void {
  memory.fill(SPELLINGS, 0, 4 * 128);
  for (let at = cell.start, value = cell.value; at < cell.end; value += spelledBytes) {
    const next = inline.always(afterSpelling(format, at));
    const byte = byteAt(value);
    // Only a few bytes are spelled for the format's sake. Another escape was its writer's whim.
    const isKept = (next > at + 1 && isAmong(RESPELLED, byte)) || (format == TEXT && byte < 0x80 && endsUrl(byte));
    if (isKept && !spellingOf(byte)) store<usize>(SPELLINGS + 4 * byte, at);
    at = next;
  }
  const end = cell.value + cell.length;
  if (cell.flags & CellFlag.IN_MARKUP && find(cell.value, end, Byte.AMPERSAND) == end)
    store<usize>(SPELLINGS + 4 * Byte.AMPERSAND, MARKUP_AMPERSAND);
}

function spellingOf(byte: i32): usize {
  return byte < 0x80 ? load<usize>(SPELLINGS + 4 * byte) : 0;
}

function writeAnew(format: i32, target: usize, at: usize, end: usize): usize {
  while (at < end) {
    let stop = at;
    while (stop < end && !spellingOf(byteAt(stop))) stop++;
    target = format == TEXT ? writeInText(target, at, stop) : writeString(target, at, stop);
    if (stop == end) break;
    const spelling = spellingOf(byteAt(stop));
    target = copy(target, spelling, afterSpelling(format, spelling));
    at = stop + 1;
  }
  return target;
}

function isWithinCharacter(at: usize): bool {
  return (byteAt(at) & 0xc0) == 0x80;
}

/** `text` is where the partner, from `value` to `valueEnd`, is spelled. */
function writeStretch(
  format: i32,
  target: usize,
  at: usize,
  end: usize,
  value: usize,
  valueEnd: usize,
  text: usize,
): usize {
  const most = min(end - at, valueEnd - value);
  let head: usize = 0;
  while (head < most && byteAt(at + head) == byteAt(value + head)) head++;
  while (head > 0 && value + head < valueEnd && isWithinCharacter(value + head)) head--;
  let tail: usize = 0;
  while (head + tail < most && byteAt(end - tail - 1) == byteAt(valueEnd - tail - 1)) tail++;
  while (tail > 0 && isWithinCharacter(valueEnd - tail)) tail--;
  const headEnd = afterSpellings(format, text, head);
  const tailStart = afterSpellings(format, headEnd, valueEnd - value - head - tail);
  target = writeAnew(format, copy(target, text, headEnd), at + head, end - tail);
  return copy(target, tailStart, afterSpellings(format, tailStart, tail));
}

/** For a cell that is CHANGED, and SPELLED or IN_MARKUP. */
export function respell(format: i32, target: usize, cell: Cell): usize {
  noteSpellings(format, cell);
  const end = cell.result + cell.resultLength;
  const valueEnd = cell.value + cell.length;
  let value = cell.value;
  let text = cell.start;
  let searched: usize = 0;
  for (let at = cell.result; at < end; at = stretchEnd(at, end)) {
    const stop = stretchEnd(at, end);
    const reach = searched < MOST_SEARCHES * cell.length ? valueEnd : min(value + NEAR, valueEnd);
    let partner = value;
    // What stands before the first of those has no name, and Java's properties spell only some of its colons.
    const isFront = at == cell.result && format == TEXT && find(cell.start, cell.end, Byte.BACKSLASH) < cell.end;
    while (!isFront && partner < reach && !haveOneName(at, stop, partner, stretchEnd(partner, reach)))
      partner = stretchEnd(partner, reach);
    searched += partner - value;
    if (partner == reach) {
      target = writeAnew(format, target, at, stop);
      continue;
    }
    text = afterSpellings(format, text, partner - value);
    value = stretchEnd(partner, valueEnd);
    target = writeStretch(format, target, at, stop, partner, value, text);
    text = afterSpellings(format, text, value - partner);
  }
  return target;
}
