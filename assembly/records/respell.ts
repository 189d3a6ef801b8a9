// Writes a result in the spelling of the text that it replaces, so that what a job left alone keeps its bytes.
//
//   text      \/a?n=1\u0026token=S\u0026m=\u00e9
//   value      /a?n=1&token=S&m=é
//   result     /a?n=1        &m=é          each stretch from a `?`, `&` or `#` is held against the value's
//   output    \/a?n=1\u0026m=\u00e9        next one of the same name, and what they share is copied from the text
//
// Any spelling of a byte is as right as another, so a stretch that finds no partner is simply written anew.

import { AMPERSAND, Cell, EQUALS, HASH, QUESTION } from '../contract';
import { byteAt, copy, find, findAny, isSame } from '../scan';
import { writeString } from './json-string';
import { afterSpelling, afterSpellings, spelledBytes } from './spelling';

/** How many times over the value may be searched for partners. Sorting would else take quadratic time. */
const MOST_SEARCHES: usize = 4;

/** For each ASCII byte, where the text first spells it with an escape, or 0. */
const SPELLINGS = memory.data(4 * 128);

function stretchEnd(at: usize, end: usize): usize {
  return findAny(at + 1, end, QUESTION, AMPERSAND, HASH);
}

function haveOneName(a: usize, aEnd: usize, b: usize, bEnd: usize): bool {
  const length = find(a, aEnd, EQUALS) - a;
  return length == find(b, bEnd, EQUALS) - b && (length <= 1 || isSame(a + 1, b + 1, length - 1));
}

function noteSpellings(format: i32, cell: Cell): void {
  memory.fill(SPELLINGS, 0, 4 * 128);
  for (let at = cell.start, value = cell.value; at < cell.end; value += spelledBytes) {
    const next = inline.always(afterSpelling(format, at));
    const slot = SPELLINGS + 4 * byteAt(value);
    if (next > at + 1 && byteAt(value) < 0x80 && !load<usize>(slot)) store<usize>(slot, at);
    at = next;
  }
}

function writeAnew(format: i32, target: usize, at: usize, end: usize): usize {
  for (; at < end; at++) {
    const spelling = byteAt(at) < 0x80 ? load<usize>(SPELLINGS + 4 * byteAt(at)) : 0;
    target = spelling ? copy(target, spelling, afterSpelling(format, spelling)) : writeString(target, at, at + 1);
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

/** For a cell that is SPELLED and CHANGED. */
export function respell(format: i32, target: usize, cell: Cell): usize {
  noteSpellings(format, cell);
  const end = cell.result + cell.resultLength;
  const valueEnd = cell.value + cell.length;
  let value = cell.value;
  let text = cell.start;
  let searched: usize = 0;
  for (let at = cell.result, stop = at; at < end; at = stop) {
    stop = stretchEnd(at, end);
    let partner = searched < MOST_SEARCHES * cell.length ? value : valueEnd;
    const from = partner;
    while (partner < valueEnd && !haveOneName(at, stop, partner, stretchEnd(partner, valueEnd)))
      partner = stretchEnd(partner, valueEnd);
    searched += partner - from;
    if (partner == valueEnd) {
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
