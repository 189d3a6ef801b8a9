// Finds the header of a mail's part in quoted-printable, whose URLs are broken over lines.

import { Byte, NOT_FOUND } from '../../contract';
import { CASE_BIT, each, LANES } from '../../simd/lanes';
import { byteAt, isSpace, startsInAnyCase } from '../../simd/scan';
import { WORD } from '../../simd/words';

const NAME = 'content-transfer-encoding:';
const VALUE = 'quoted-printable';
const MOST_SPACES: usize = 8;

/** The lanes with a `q` that has a dash where the value has it. */
function mayStart(at: usize, caseBit: v128, letter: v128, dash: v128): v128 {
  return v128.and(i8x16.eq(v128.or(v128.load(at), caseBit), letter), i8x16.eq(v128.load(at, 6), dash));
}

/** The index of the first such header from `from` on, or NOT_FOUND. The caller checks that it starts a line. */
export function findQuotedPrintable(source: usize, length: usize, from: usize): i32 {
  const caseBit = each(CASE_BIT);
  const letter = each(0x71);
  const dash = each(Byte.DASH);
  const end = source + length;
  for (let at = source + from + NAME.length; at < end; at += WORD) {
    const low = v128.or(
      inline.always(mayStart(at, caseBit, letter, dash)),
      inline.always(mayStart(at + LANES, caseBit, letter, dash)),
    );
    const high = v128.or(
      inline.always(mayStart(at + 2 * LANES, caseBit, letter, dash)),
      inline.always(mayStart(at + 3 * LANES, caseBit, letter, dash)),
    );
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let value = at; value < at + WORD && value + VALUE.length <= end; value++) {
      if (!startsInAnyCase(value, VALUE)) continue;
      let name = value - NAME.length;
      while (
        name > source + from &&
        value - name < MOST_SPACES + <usize>NAME.length &&
        isSpace(byteAt(name + NAME.length - 1))
      )
        name--;
      if (startsInAnyCase(name, NAME)) return <i32>(name - source);
    }
  }
  return NOT_FOUND;
}
