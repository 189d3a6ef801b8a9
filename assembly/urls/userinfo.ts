// Finds the user name and the password of an authority, at any level of nesting.ts.
//
//   //name:password@host      up to the last `@` before the path, as URL parsers have it
//   //name:p/w#d@host         or, where there is none, up to the next `@`: people do not escape their passwords
//   //host:8080/a@b           but not after a port or a placeholder

import { Byte } from '../contract';
import { isIn, zeros } from '../simd/lanes';
import { byteAt, fillSet, find, isAmong, isCapital, isDigit, startsWith } from '../simd/scan';
import { after, level, readNested } from './nesting';

const END = -1;
const PORT_ENDS = fillSet(memory.data(16, 16), '/?#;');
const LONGEST_PLACEHOLDER: usize = 64;

// The text that is read.
let end: usize = 0;
let ownLevel = 0;
/** Within a query, these end the value that holds the URL. */
let outerEnds = i8x16.splat(0);

// What `readUserinfo` last found. It has no password if `password` is not before `userinfoEnd`.
export let nameEnd: usize = 0;
export let password: usize = 0;
/** The `@`; 0 if there is none. */
export let userinfoEnd: usize = 0;
/** Where the next authority starts, as in `a:b@one.example,c:d@two.example`; or 0. */
export let nextAuthority: usize = 0;

export function prepareUserinfo(textEnd: usize, urlLevel: i32, valueEnds: v128): void {
  end = textEnd;
  ownLevel = urlLevel;
  outerEnds = valueEnds;
}

/** The character at `at`, or END. `after` is its end. */
function read(at: usize): i32 {
  if (at >= end) return END;
  const byte = readNested(at, end, ownLevel);
  return level < max(ownLevel, 1) && byte < 0x80 && isIn(outerEnds, byte) ? END : byte;
}

function endsAuthority(byte: i32): bool {
  return byte == END || byte == Byte.SLASH || byte == Byte.QUESTION || byte == Byte.HASH;
}

function endsPort(at: usize): bool {
  const byte = read(at);
  return byte == END || isAmong(PORT_ENDS, byte);
}

/** The first character that is no digit. */
export function afterDigits(at: usize): usize {
  while (isDigit(read(at))) at = after;
  return at;
}

/** Digits, and then the authority's end or a list of further hosts with ports. */
function isPort(start: usize): bool {
  let at = afterDigits(start);
  if (at == start || endsPort(at)) return at > start;
  if (read(at) != Byte.COMMA) return false;
  let hasColon = false;
  for (let byte: i32; !endsAuthority((byte = read(at))); at = after) {
    if (byte == Byte.AT_SIGN) return false;
    if (byte == Byte.COLON) hasColon = true;
  }
  return hasColon;
}

/** `${PORT}`, `{{port}}`, `<port>`, `$PORT` or `%d`, where a port would stand. */
function isPlaceholder(start: usize): bool {
  const first = read(start);
  let at = after;
  if (first == Byte.PERCENT && (read(at) == 0x64 || read(at) == 0x73)) return endsPort(after);
  if (first == Byte.DOLLAR && read(at) != Byte.OPEN_BRACE) {
    for (let byte: i32; isCapital((byte = read(at))) || byte == Byte.UNDERSCORE;) at = after;
    return endsPort(at);
  }
  if (first != Byte.OPEN_BRACE && first != Byte.LESS && read(at) != Byte.OPEN_BRACE) return false;
  for (let byte: i32; at < start + LONGEST_PLACEHOLDER && (byte = read(at)) != END;) {
    at = after;
    if ((byte == Byte.CLOSE_BRACE || byte == Byte.GREATER) && endsPort(at)) return true;
  }
  return false;
}

/** Reads up to the path. It stops at a port, and at the next host of a list. */
function readAuthority(at: usize): usize {
  let hasHost = false;
  for (let byte: i32; !endsAuthority((byte = read(at)));) {
    const next = after;
    if (byte == Byte.COLON && password == end) {
      if (isPort(next)) return 0;
      nameEnd = at;
      password = next;
    } else if (byte == Byte.AT_SIGN) {
      userinfoEnd = at;
      // The colons of an IPv6 address start no password.
      if (password == end && read(next) == Byte.OPEN_BRACKET) return 0;
      hasHost = false;
    } else if (byte == Byte.DOT || byte == Byte.COLON) {
      hasHost = userinfoEnd != 0;
    } else if (
      hasHost &&
      (password < userinfoEnd || password == end) &&
      (byte <= Byte.SPACE || byte == Byte.COMMA || byte == Byte.SEMICOLON || byte == Byte.BAR)
    ) {
      nextAuthority = byte == Byte.COMMA ? next : 0;
      return 0;
    }
    at = next;
  }
  return at;
}

/** The next `@`; 0 if white space or another URL comes first. */
function findAtSign(at: usize): usize {
  for (
    let byte: i32, before = read(at) == Byte.SLASH ? byteAt(at - 1) : 0;
    (byte = read(at)) > Byte.SPACE;
    before = byte
  ) {
    const next = after;
    if (byte == Byte.AT_SIGN) return at;
    if (before == Byte.COLON && byte == Byte.SLASH && read(next) == Byte.SLASH) break;
    at = next;
  }
  return 0;
}

/** `start` is the place after the `//`. With `mayHoldPath`, a password may go on past the authority's end. */
export function readUserinfo(start: usize, mayHoldPath: bool): void {
  nameEnd = password = end;
  userinfoEnd = nextAuthority = 0;
  const stop = read(start) == Byte.OPEN_BRACKET ? 0 : readAuthority(start);
  // In `git@host:owner/name@v1`, the colon starts a path.
  const isOpen = stop != 0 && mayHoldPath && password < end && userinfoEnd < password && !startsWith(start, 'git@');
  const sign = isOpen && !isPlaceholder(password) ? findAtSign(stop) : 0;
  if (sign) readAuthority(sign);
  if (userinfoEnd < password) nameEnd = userinfoEnd;
}

/** For the format `text`: whether `at` lies in a password that ends at the `@` at `sign`. */
export function isInPassword(authority: usize, at: usize, sign: usize): bool {
  prepareUserinfo(sign + 1, 0, zeros());
  readUserinfo(authority, true);
  return (
    userinfoEnd == sign &&
    password <= at &&
    find(password, at, Byte.AT_SIGN) == at &&
    (password == at || afterDigits(password) < at)
  );
}

/** In `https://host:8080,bob@example.com`, the password may as well be a port and the next column. */
export function mayBePort(start: usize): bool {
  const at = afterDigits(start);
  return at > start && (byteAt(at) == Byte.COMMA || byteAt(at) == Byte.BAR);
}
