// Finds the strings of JSON that are to be masked for the name that they stand under.
//
//   "password": "S"       "name": "Cookie", "value": "S"       \"token\":\"S\"
//                ^                                    ^                     ^
//
// Plainly: at the quote that opens a string, read backwards. So a member may be cut between any two of its tokens, as
// long as the next piece is given the text before the cut: see `memberStart`.
//
// In JSON within a string, all quotes of a member are spelled alike. A `Quote` is such a spelling, as a span in one word.
import { Byte, ChosenPairs, Search } from '../../contract';
import { CASE_BIT, each, equals, LANES } from '../../simd/lanes';
import { byteAt, endsWith, fillSet, findInSet, isAmong, isLineEnd, isSame, lowered } from '../../simd/scan';
import { wordOf } from '../../simd/words';
import { mayEndMaskedName } from '../../urls/name-sieve';
import { REACH } from './breaks';
import { findUnquoted, isChosenWord, LONGEST_NAME, looseEnd, looseStart, setLooseValue } from './loose-pairs';
import { afterBackslashes } from './spellings';

type Quote = u64;

const VALUE_STOPS = fillSet(memory.data(16, 16), '"\\&\r\n');
/** What starts with one of these lies between two strings, and is not the inside of one. */
const AFTER_STRINGS = fillSet(memory.data(16, 16), ',:]}');
const SPELLED_SPACES = fillSet(memory.data(16, 16), 'nrt');
const RAW_QUOTE = memory.data<u8>([0x22]);
/** `"name"`, `:`, the name, `,`, `"value"` and `:`. */
const MOST_TOKENS = 6;
/** That of the word `value`. */
const VALUE_LENGTH: usize = 5;
/** Its last four letters, as they lie in memory. */
const END_OF_VALUE: u32 = 0x65756c61;
const CASE_BITS: u32 = CASE_BIT * 0x01010101;

export function masksMembers(search: Search): bool {
  return search.masked != 0 && changetype<ChosenPairs>(search.masked).masksMembers != 0;
}

function quoteOf(start: usize, end: usize): Quote {
  return ((<u64>(end - start)) << 32) | (<u64>start);
}

function lengthOf(quote: Quote): usize {
  return <usize>(quote >> 32);
}

function endsWithQuote(end: usize, quote: Quote): bool {
  const start = end - lengthOf(quote);
  return inline.always(isSame(start, <usize>quote, lengthOf(quote))) && byteAt(start - 1) != Byte.BACKSLASH;
}

/** The place after the last token before `at`. */
function afterToken(floor: usize, at: usize): usize {
  while (at > floor) {
    const byte = byteAt(at - 1);
    if (byte <= Byte.SPACE) at--;
    else if (byteAt(at - 2) != Byte.BACKSLASH || !isAmong(SPELLED_SPACES, byte)) break;
    else for (at--; at > floor && byteAt(at - 1) == Byte.BACKSLASH;) at--;
  }
  return at;
}

/** The end of the inside of the string that stands before `at`, with `sign` between them; 0 if there is none. */
function stringEndBefore(floor: usize, at: usize, sign: i32, quote: Quote): usize {
  at = inline.always(afterToken(floor, at));
  if (at <= floor || byteAt(at - 1) != sign) return 0;
  at = inline.always(afterToken(floor, at - 1));
  return at > floor + lengthOf(quote) && inline.always(endsWithQuote(at, quote)) ? at - lengthOf(quote) : 0;
}

/** The start of the inside of a short string that ends at `end`; 0 if there is none. */
function stringStart(floor: usize, end: usize, quote: Quote): usize {
  const earliest = max(floor + lengthOf(quote), end - LONGEST_NAME);
  for (let at = end; at >= earliest && byteAt(at - 1) >= Byte.SPACE; at--) {
    if (endsWithQuote(at, quote)) return at;
    if (byteAt(at - 1) == Byte.QUOTE) break;
  }
  return 0;
}

/** Whether the inside of a string that ends at `end` is this word, in any case. */
function isWord(floor: usize, end: usize, word: string, quote: Quote): bool {
  const start = end - word.length;
  for (let index = word.length - 1; index >= 0; index--)
    if (lowered(byteAt(start + index)) != word.charCodeAt(index)) return false;
  return start >= floor + lengthOf(quote) && endsWithQuote(start, quote);
}

/** The quote that opens the string which ends at `end`, if that is a chosen name; else 0. */
function chosenString(search: Search, floor: usize, end: usize, quote: Quote): usize {
  const sieve = changetype<ChosenPairs>(search.masked).sieve;
  if (!inline.always(mayEndMaskedName(sieve, end))) return 0;
  const start = stringStart(floor, end, quote);
  if (!start) return 0;
  let first = start;
  while (byteAt(first) == Byte.SPACE) first++;
  return !isAmong(AFTER_STRINGS, byteAt(first)) && isChosenWord(search, start, end) ? start - lengthOf(quote) : 0;
}

function followsChosenKey(search: Search, opener: usize, quote: Quote): bool {
  const floor = max(search.first, opener - REACH);
  const keyEnd = inline.always(stringEndBefore(floor, opener, Byte.COLON, quote));
  if (!keyEnd) return false;
  const key = inline.always(chosenString(search, floor, keyEnd, quote));
  // `a ? "password" : "text"` is a script's.
  if (key) return byteAt(key - 1 - <usize>(byteAt(key - 1) == Byte.SPACE)) != Byte.QUESTION;
  if (!isWord(floor, keyEnd, 'value', quote)) return false;
  const nameEnd = stringEndBefore(floor, keyEnd - VALUE_LENGTH - lengthOf(quote), Byte.COMMA, quote);
  const name = nameEnd ? chosenString(search, floor, nameEnd, quote) : 0;
  const firstKeyEnd = name ? stringEndBefore(floor, name, Byte.COLON, quote) : 0;
  return firstKeyEnd != 0 && isWord(floor, firstKeyEnd, 'name', quote);
}

/**
 * Each level of JSON doubles the backslashes within it, and puts one more before a quote. So of those before a quote, as
 * many are its own as their count has ones at its low end.
 */
function ownBackslashes(count: usize): usize {
  return ((count + 1) & ~count) - 1;
}

/** The string ends at its own quote, or with the string that holds it. False if its line ends first. */
function findStringEnd(search: Search, opener: usize, start: usize): bool {
  const letters = afterBackslashes(opener);
  const depth = letters - opener;
  let at = start;
  while (true) {
    at = findInSet(at, search.end, v128.load(VALUE_STOPS));
    const letter = afterBackslashes(at);
    const own = ownBackslashes(letter - at);
    search.seen = max(search.seen, letter);
    if (isLineEnd(byteAt(letter))) return false;
    // nginx spells a backslash as it does a quote.
    const isEscaped = endsWith(at, '\\x5C') && !endsWith(at, '\\x5C\\x5C') && byteAt(letters) != Byte.QUOTE;
    const closes = own == depth && !isEscaped && isSame(letter, letters, start - letters);
    if (closes || (byteAt(letter) == Byte.QUOTE && own < max(depth, 1))) {
      setLooseValue(search, start, letter - own, closes ? letter + (start - letters) : letter - own);
      return true;
    }
    at = letter + <usize>(letter == at || byteAt(letter) == Byte.QUOTE);
  }
}

/** A quote is spelled from `opener` to `start`. It is set as a loose value if it opens a string that is to be masked. */
export function findMember(search: Search, opener: usize, start: usize): bool {
  if (opener < search.pairsFrom || !inline.always(followsChosenKey(search, opener, quoteOf(opener, start))))
    return false;
  if (!findStringEnd(search, opener, start)) findUnquoted(search, start, 0, true);
  return looseEnd > looseStart;
}

/** The lanes with a raw quote that may open the string of a member: one after a colon, or after white space and more. */
function openersIn(at: usize): v128 {
  const space = each(Byte.SPACE);
  const last = v128.load(at - 1);
  const earlier = v128.load(at - 2);
  const isSpaced = v128.and(i8x16.le_u(last, space), v128.or(equals(earlier, Byte.COLON), i8x16.le_u(earlier, space)));
  return v128.and(equals(v128.load(at), Byte.QUOTE), v128.or(equals(last, Byte.COLON), isSpaced));
}

/** Most members are spelled `"key":"` or `"key": "`, and the end of the key shows that it is neither chosen nor `value`. */
function followsOtherKey(sieve: usize, opener: usize): bool {
  const keyEnd = opener - 2 - <usize>(byteAt(opener - 1) == Byte.SPACE);
  if (byteAt(keyEnd) != Byte.QUOTE || byteAt(keyEnd + 1) != Byte.COLON) return false;
  return !inline.always(mayEndMaskedName(sieve, keyEnd)) && (load<u32>(keyEnd - 4) | CASE_BITS) != END_OF_VALUE;
}

/** A bit for each byte of a word at which a string may open that is to be masked. Only the first is sieved. */
export function memberOpeners(search: Search, at: usize): u64 {
  const sieve = changetype<ChosenPairs>(search.masked).sieve;
  let openers = inline.always(
    wordOf(openersIn(at), openersIn(at + LANES), openersIn(at + 2 * LANES), openersIn(at + 3 * LANES)),
  );
  while (openers && inline.always(followsOtherKey(sieve, at + <usize>ctz(openers)))) openers &= openers - 1;
  return openers;
}

/**
 * For a place at a line's start or at a break's quote: from where on the text has to be seen again, for a member that
 * starts before the place and may be masked after it. It is the place itself if there is none.
 */
export function memberStart(search: Search, place: usize): usize {
  const floor = max(search.first, place - REACH);
  const quote = quoteOf(RAW_QUOTE, RAW_QUOTE + 1);
  let at = place;
  let isPending = false;
  for (let tokens = 0; tokens < MOST_TOKENS; tokens++) {
    const end = afterToken(floor, at) - 1;
    const start: usize = end < floor ? 0 : byteAt(end) == Byte.QUOTE ? stringStart(floor, end, quote) : end + 1;
    if (!start || (start > end && byteAt(end) != Byte.COLON && byteAt(end) != Byte.COMMA)) break;
    if (start <= end && (isChosenWord(search, start, end) || (tokens < 2 && isWord(floor, end, 'name', quote))))
      isPending = true;
    at = start - 1;
  }
  // With the two bytes that may show a script.
  return isPending ? max(search.first, at - 2) : place;
}
