// Finds the lines of Base64 that follow the marker of a private key. They are masked as they come, so a key that has lost
// its end is masked too.
import { Byte } from '../contract';
import { afterBackslashes, characterEnd, readCharacter } from '../formats/text/spellings';
import { byteAt, fillSet, isAlphanumeric, isAmong, isSpace, startsWith } from '../simd/scan';
import { afterAnyLineEnd, afterBlanks } from './patterns';
import { afterQuote } from './quotes';
import { SecretSearch, see, setSecret } from './secret';
import { hasLetter, isPlaceholder, NO_STOPS, wordEnd } from './words';

/** A shorter word is a part of the key only if it is all of its line, or the last before the closing marker. */
const SHORTEST_FREE_LINE: usize = 16;
const BASE64_SIGNS = fillSet(memory.data(16, 16), '+/');

/** The place after the marker whose label starts at `at`, if that is a private key's; else 0. */
export function afterKeyMarker(at: usize): usize {
  for (const limit = at + 24; at < limit && (isAlphanumeric(byteAt(at)) || byteAt(at) == Byte.SPACE); at++) {
    if (startsWith(at, 'PRIVATE KEY-----')) return at + 16;
    if (startsWith(at, 'PRIVATE KEY BLOCK-----')) return at + 22;
  }
  return 0;
}

function base64End(at: usize): usize {
  for (let point = readCharacter(at); point < 0x80 && (isAlphanumeric(point) || isAmong(BASE64_SIGNS, point));)
    point = readCharacter((at = characterEnd));
  for (let count = 0; count < 2 && readCharacter(at) == Byte.EQUALS; count++) at = characterEnd;
  return at;
}

/** An encrypted key has headers before its lines. */
function isHeader(at: usize): bool {
  return (
    startsWith(at, 'Proc-Type: ') ||
    startsWith(at, 'DEK-Info: ') ||
    startsWith(at, 'Version: ') ||
    startsWith(at, 'Comment: ')
  );
}

/** Between two lines there may be quotes, commas and a plus, as code has them around the parts of a string. */
function afterJoint(at: usize): usize {
  const isPlus = byteAt(at) == Byte.PLUS && (byteAt(at + 1) <= Byte.SPACE || afterQuote(at + 1) > at + 1);
  if (isPlus || byteAt(at) == Byte.COMMA || isSpace(byteAt(at))) return at + 1;
  const letter = afterBackslashes(at);
  return letter > at && byteAt(letter) <= Byte.SPACE ? letter : afterQuote(at);
}

/** `at` is the end of the marker or of the line before. No line starts from `limit` on. */
export function findKeyLine(search: SecretSearch, at: usize, limit: usize): bool {
  const isFirst = byteAt(at - 1) == Byte.DASH;
  let startsLine = false;
  while (see(search, at) < limit) {
    let next = afterAnyLineEnd(at);
    startsLine = startsLine || next > at;
    if (next == at) next = afterJoint(at);
    if (isHeader(at))
      while (afterBlanks(next) < wordEnd(search, afterBlanks(next), NO_STOPS))
        next = wordEnd(search, afterBlanks(next), NO_STOPS);
    if (next > at) {
      at = next;
      continue;
    }
    const end = see(search, base64End(at));
    const after = afterBlanks(end);
    const isLast = startsWith(after, '-----END ');
    const endsLine = afterAnyLineEnd(after) > after;
    const endsString = afterQuote(end) > end;
    const isWhole =
      end - at >= SHORTEST_FREE_LINE
        ? endsLine || endsString || after > end
        : (startsLine && endsLine) || (!isFirst && endsString);
    // A number or a `null` may be the next element of a JSON array.
    return (
      end > at && (isLast || (isWhole && hasLetter(at, end) && !isPlaceholder(at, end))) && setSecret(at, end, end)
    );
  }
  return false;
}
