// Where CSV may be cut. Plainly: follow the quotes from the start, and note each line end outside them.
//
// For speed, the text's tail is tried first. After a quote with an ordinary byte before it and no quote behind
// it, we are outside quotes whatever came earlier: it either closed a cell, or was data in an unquoted one.

import { Byte } from '../contract';
import { byteAt, find, isLineEnd } from '../simd/scan';
import { CSV_UNQUOTED } from './contract';

// What the text so far ends in. `csvRecordEnd` gives it in the lowest two bits.
const CELL_START = 0;
const UNQUOTED = CSV_UNQUOTED;
const IN_QUOTES = 2;
/** A quote within quotes: the closing one, or the first of two. */
const AFTER_QUOTE = 3;

const TAIL: usize = 16 * 1024;

function startsCell(before: i32, separator: i32): bool {
  return before == separator || isLineEnd(before);
}

/** The address after the last line end of an unquoted stretch, or `otherwise`. */
function afterLastLineEnd(from: usize, to: usize, otherwise: usize): usize {
  for (; to > from; to--) if (isLineEnd(byteAt(to - 1))) return to;
  return otherwise;
}

function follow(source: usize, at: usize, end: usize, phase: i32, separator: i32): usize {
  let cut = source;
  while (at < end) {
    const quote = inline.always(find(at, end, Byte.QUOTE));
    if (phase != IN_QUOTES && quote > at) {
      cut = afterLastLineEnd(at, quote, cut);
      phase = startsCell(byteAt(quote - 1), separator) ? CELL_START : UNQUOTED;
    }
    if (quote < end && phase != UNQUOTED) phase = phase == IN_QUOTES ? AFTER_QUOTE : IN_QUOTES;
    at = quote + 1;
  }
  return 4 * (cut - source) + phase;
}

/** Four times the index after the last record's end, or 0, plus the phase at the text's end. */
export function csvRecordEnd(source: usize, length: usize, phase: i32, separator: i32): usize {
  const end = source + length;
  if (length > TAIL) {
    for (let quote = end - TAIL; (quote = find(quote + 1, end, Byte.QUOTE)) + 1 < end;) {
      const before = byteAt(quote - 1);
      if (before == Byte.QUOTE || startsCell(before, separator) || byteAt(quote + 1) == Byte.QUOTE) continue;
      const found = follow(source, quote + 1, end, UNQUOTED, separator);
      if (found >= 4) return found;
      break;
    }
  }
  return follow(source, source, end, phase, separator);
}
