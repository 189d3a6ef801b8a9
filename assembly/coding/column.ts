// Codes values that lie one after another, as in Apache Arrow, each alone.

import { NOT_FOUND } from '../contract';
import { IF_NOT_UTF8, Pass } from './contract';
import { toUtf16, validUtf8Length } from './utf8';
import { codeValue, hasFailed, preparePass } from './value';

/** Returns the result's end, or 0 if the value fails a check of the pass. */
export function codeChecked(pass: Pass, value: usize, end: usize, target: usize): usize {
  if (pass.isEncoding && pass.checks & IF_NOT_UTF8 && validUtf8Length(value, end - value) < end - value) return 0;
  target = inline.always(codeValue(pass, value, end, target));
  return hasFailed ? 0 : target;
}

/**
 * `offsets` has `count + 1` words, and value `i` lies from `data + offsets[i]`. Each word after the first becomes the
 * end of the result before it, counted from `target`. Returns how many values were coded: fewer
 * than `count` if the next fails a check of the pass.
 */
export function codeColumn(pass: Pass, data: usize, offsets: usize, count: usize, target: usize): usize {
  const origin = target;
  preparePass(pass);
  let value = data + load<usize>(offsets);
  for (let index: usize = 0; index < count; index++) {
    const end = data + load<usize>(offsets + 4 * index, 4);
    target = inline.always(codeChecked(pass, value, end, target));
    if (!target) return index;
    store<usize>(offsets + 4 * index, target - origin, 4);
    value = end;
  }
  return count;
}

/**
 * Converts the results of `codeColumn`, which start at `data`, to UTF-16LE, and their ends to code units. Returns how
 * many it converted: fewer than `count` if the next is not UTF-8.
 */
export function widenColumn(data: usize, offsets: usize, count: usize, target: usize): usize {
  let start: usize = 0;
  let written: usize = 0;
  for (let index: usize = 0; index < count; index++) {
    const end = load<usize>(offsets + 4 * index, 4);
    const size = toUtf16(data + start, end - start, target + written);
    if (size == NOT_FOUND) return index;
    written += size;
    store<usize>(offsets + 4 * index, written / 2, 4);
    start = end;
  }
  return count;
}
