// Names with brackets, as the forms of PHP and Rails have them. Masking also goes by a name's telling part: the last one
// that is not empty or a number.
//
//   user[password]      token[]      a[token][0]
//        '------'       '---'          '---'
import { Byte, NOT_FOUND } from '../contract';
import { byteAt, isDigit, lowered, runBefore } from '../simd/scan';
import { ChosenPairs, DEEPEST_NESTING, KEEP } from '../urls/contract';
import { isChosen, name, NAME_BYTES, nameLength, ruleFor, setName } from '../urls/names';
import { readNested } from '../urls/nesting';

const DIGIT_2 = 0x32;
const DIGIT_5 = 0x35;
const LETTER_D = 0x64;

/** Narrows the name that was last read to its telling part. False if it has no brackets at its end. */
function narrowToPart(): bool {
  const start = name;
  let end = name + nameLength;
  if (end == start || byteAt(end - 1) != Byte.CLOSE_BRACKET) return false;
  while (end > start && byteAt(end - 1) == Byte.CLOSE_BRACKET) {
    let part = end - 1;
    let isNumber = true;
    for (; part > start && byteAt(part - 1) != Byte.OPEN_BRACKET; part--)
      isNumber = isNumber && isDigit(byteAt(part - 1));
    if (part == start) return false;
    if (!isNumber) {
      setName(part, end - 1);
      return true;
    }
    end = part - 1;
  }
  setName(start, end);
  return true;
}

/** Whether the name that was last read is chosen, or its telling part is. */
export function isMasked(chosen: ChosenPairs, isInUrl: bool): bool {
  const kind = ruleFor(chosen, isInUrl);
  return kind == NOT_FOUND ? narrowToPart() && isChosen(chosen, isInUrl) : kind != KEEP;
}

/** Whether a name that ends here may end in a bracket, raw or escaped. Its first byte then says nothing. */
export function mayEndInBracket(end: usize): bool {
  const last = byteAt(end - 1);
  return last == Byte.CLOSE_BRACKET || (lowered(last) == LETTER_D && byteAt(end - 2) == DIGIT_5);
}

/** The start of the `]` that ends at `end`, raw or escaped; 0 if there is none. */
function closerBefore(end: usize): usize {
  if (!mayEndInBracket(end)) return 0;
  if (byteAt(end - 1) == Byte.CLOSE_BRACKET) return end - 1;
  let at = end - 2;
  for (let depth = 0; depth < DEEPEST_NESTING && byteAt(at - 2) == DIGIT_2 && byteAt(at - 1) == DIGIT_5; depth++)
    at -= 2;
  return byteAt(at - 1) == Byte.PERCENT ? at - 1 : 0;
}

/** For a name outside a URL: where the brackets at its end start, or `end` if it has none. They start after `floor`. */
export function beforeBrackets(floor: usize, end: usize): usize {
  for (let closer: usize; (closer = closerBefore(end)) > floor;) {
    const opener = runBefore(floor, closer, v128.load(NAME_BYTES)) - 1;
    if (opener < floor || readNested(opener, closer, DEEPEST_NESTING + 1) != Byte.OPEN_BRACKET) break;
    end = opener;
  }
  return end;
}
