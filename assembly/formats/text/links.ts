// Markup tells of some texts that they are URLs, whatever they start with, and of others that they are none.
//
//   <a href="b.html">    url(/a.png)    [text](../a)    [label]: /a      links
//   xmlns="http://www.w3.org/2000/svg"    <!DOCTYPE a SYSTEM "http://a.example/a.dtd">      names
import { Byte, CellFlag } from '../../contract';
import {
  byteAt,
  endsWith,
  fillSet,
  findOutside,
  hexPair,
  isAmong,
  isLetter,
  isLineEnd,
  isSpace,
  runBefore,
  startsInAnyCase,
  startsWith,
} from '../../simd/scan';
import { NAME_BYTES } from '../../urls/names';
import { hostOf, isInScheme } from '../../urls/split';
import { knownStart, REACH } from './breaks';
import { findEnd, PLAIN_IN_URLS, stop, urlEnd, urlFlags } from './ends';
import { found } from './find';
import { AT_TAG_START, IN_ATTRIBUTES, placeAmongTags, startsClosingTag, tagStart, valueSign } from './markup';
import { startsComment } from './scripts';
import { TextSearch } from './search';
import { characterEnd, endsUrl, readCharacter } from './spellings';
import { afterScheme, afterSlashes } from './starts';

/** A fragment alone, a placeholder, the end of a string of code, or nothing at all. */
const NO_LINK_STARTS = fillSet(memory.data(16, 16), '#{$<[@\'"`>\\+');
const MOST_SPACES: usize = 8;

function beforeSpaces(at: usize): usize {
  for (const floor = at - MOST_SPACES; at > floor && isSpace(byteAt(at - 1));) at--;
  return at;
}

function afterSpaces(at: usize): usize {
  for (const limit = at + MOST_SPACES; at < limit && isSpace(byteAt(at));) at++;
  return at;
}

function isQuote(point: i32): bool {
  return point == Byte.QUOTE || point == Byte.APOSTROPHE;
}

/** The start of the attribute whose `=` is at `sign`, if that holds a link; else 0. */
function linkAttribute(sign: usize): usize {
  const end = beforeSpaces(sign);
  // Its last four bytes in lower case, as they load.
  const last = load<u32>(end - 4) | 0x20202020;
  let name: usize = 0;
  if (last == 0x66657268) name = end - (endsWith(end - 4, 'xlink:') ? 10 : 4);
  else if (last >> 8 == 0x637273) name = end - 3;
  else if (last == 0x6e6f6974 ? startsInAnyCase(end - 6, 'ac') : last == 0x72657473 && startsInAnyCase(end - 6, 'po'))
    name = end - 6;
  return name && (byteAt(name - 1) <= Byte.SPACE || isQuote(byteAt(name - 1))) ? name : 0;
}

function mayStartLink(start: usize): bool {
  const first = byteAt(start);
  if (first == Byte.PERCENT) return hexPair(start + 1) >= 0;
  if (first <= Byte.SPACE || (isAmong(NO_LINK_STARTS, first) && readCharacter(start) != Byte.SLASH)) return false;
  let at = start;
  while (isInScheme(byteAt(at))) at++;
  return byteAt(at) != Byte.COLON || afterScheme(start) != 0;
}

/** A value in quotes goes on past spaces. Gives its closing quote, or 0 if a sign of code comes first. */
function closerAfterSpaces(search: TextSearch, at: usize, quote: i32): usize {
  for (const limit = at + REACH; at < limit; at = characterEnd) {
    search.seen = max(search.seen, (at = findOutside(at, v128.load(PLAIN_IN_URLS))));
    const point = readCharacter(at);
    if (point == quote) return at;
    if (isQuote(point) || point == Byte.OPEN_BRACE || (point < 0x80 && point != Byte.SPACE && endsUrl(point))) break;
  }
  return 0;
}

/** Whether the `=` at `sign` is that of a link in a tag. It then sets `found`. */
export function findLink(search: TextSearch, sign: usize): bool {
  const name = inline.always(linkAttribute(sign));
  if (!name || sign < search.urlsFrom) return false;
  const value = afterSpaces(sign + 1);
  const quote = isQuote(readCharacter(value)) ? readCharacter(value) : 0;
  const start = quote ? afterSpaces(characterEnd) : value;
  // Most are found by their scheme, with less work.
  if (hostOf(start) && byteAt(inline.always(findOutside(start, v128.load(PLAIN_IN_URLS)))) != Byte.SPACE) return false;
  if (!mayStartLink(start)) return false;
  const place = placeAmongTags(search.first, name);
  if ((place != AT_TAG_START && place != IN_ATTRIBUTES) || valueSign) return false;
  findEnd(search, start, max(afterScheme(start), afterSlashes(start)), quote ? quote : Byte.EQUALS);
  search.seen = max(search.seen, stop);
  found.start = start;
  found.end = urlEnd;
  found.stop = stop;
  found.flags = urlFlags;
  if (!quote || urlFlags & CellFlag.TEMPLATE || readCharacter(stop) == quote) return urlEnd > start;
  found.stop = closerAfterSpaces(search, stop, quote);
  found.end = found.stop ? beforeSpaces(found.stop) : 0;
  found.flags = CellFlag.IN_TEXT | CellFlag.SPELLED;
  return found.end > start;
}

/** Whether the target of a link of Markdown or CSS may start at a place. */
export function opensLink(start: usize): bool {
  const quoted = start - <usize>(isQuote(byteAt(start - 1)) || byteAt(start - 1) == Byte.LESS);
  const at = beforeSpaces(quoted - <usize>(quoted < start && byteAt(quoted - 1) == Byte.BACKSLASH));
  // A page that shows code in colours has `url(</span>`.
  if (byteAt(at - 1) != Byte.OPEN_PARENTHESIS || startsClosingTag(start - 1)) return false;
  if (byteAt(at - 2) == Byte.CLOSE_BRACKET) return !isQuote(byteAt(start - 1));
  return endsWith(at, 'url(') && !isAmong(NAME_BYTES, byteAt(at - 5));
}

/** Markdown's `[label]: /a` is all of its line, but for a title. */
function definesLink(search: TextSearch, start: usize): bool {
  if (!endsWith(start, ']: ') || byteAt(knownStart(search.first, start)) != Byte.OPEN_BRACKET) return false;
  const end = findOutside(start, v128.load(PLAIN_IN_URLS));
  return isLineEnd(byteAt(end)) || byteAt(end) >= 0x80 || startsWith(end, ' "');
}

/** The start of such a target whose first slash this is; 0 if there is none. */
export function linkStart(search: TextSearch, slash: usize): usize {
  // Most paths follow a method and a space.
  if (byteAt(slash - 1) == Byte.SPACE && isLetter(byteAt(slash - 2))) return 0;
  const start = slash - (byteAt(slash - 1) != Byte.DOT ? 0 : byteAt(slash - 2) == Byte.DOT ? 2 : 1);
  return (opensLink(start) || definesLink(search, start)) && !startsComment(slash) ? start : 0;
}

function endsNamingAttribute(sign: usize): bool {
  const end = beforeSpaces(sign);
  const prefix = runBefore(end - REACH / 16, end, v128.load(NAME_BYTES));
  return endsWith(end, 'xmlns') || endsWith(prefix, 'xmlns:') || endsWith(end, 'chemaLocation');
}

/** Whether the URL that starts at a place only names a namespace, a schema or a type of document. */
export function isName(search: TextSearch, start: usize, hasTags: bool): bool {
  const before = byteAt(start - 1);
  const isEscaped = endsWith(start, '%22') || endsWith(start, '%27');
  if (isQuote(before) || isEscaped) {
    const sign = start - 2 - (isEscaped ? 2 : <usize>(byteAt(start - 2) == Byte.BACKSLASH));
    if (byteAt(sign) == Byte.EQUALS) return endsNamingAttribute(sign);
  }
  if (!hasTags || (!isQuote(before) && before > Byte.SPACE)) return false;
  const place = placeAmongTags(search.first, start);
  return valueSign ? endsNamingAttribute(valueSign) : place == AT_TAG_START && startsInAnyCase(tagStart, '<!doctype');
}
