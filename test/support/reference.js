// The rules, written as plainly as possible and sharing no code with the product.
// Texts are "binary strings": a character for each byte.

import { isUtf8 } from 'node:buffer';

const ALPHANUMERIC = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const printableExcept = (chars) =>
  Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i))
    .filter((char) => !chars.includes(char))
    .join('');

export const KEPT = {
  rfc3986: `${ALPHANUMERIC}-._~`,
  component: `${ALPHANUMERIC}!'()*-._~`,
  uri: `${ALPHANUMERIC}!#$&'()*+,-./:;=?@_~`,
  url: `${ALPHANUMERIC}!#$&'()*+,-./:;=?@_~[\\]^|`,
  form: `${ALPHANUMERIC}*-._`,
  path: `${ALPHANUMERIC}!$&'()*+,-./:;=@_~`,
  'path-segment': `${ALPHANUMERIC}!$&'()*+,-.:;=@_~`,
  query: `${ALPHANUMERIC}!$&'()*+,-./:;=?@_~`,
  fragment: `${ALPHANUMERIC}!$&'()*+,-./:;=?@_~`,
  'query-param': `${ALPHANUMERIC}!$'()*,-./:;?@_~`,
  userinfo: `${ALPHANUMERIC}!$&'()*+,-.:;=_~`,
  all: '',
  'whatwg-c0': printableExcept(''),
  'whatwg-fragment': printableExcept(' "<>`'),
  'whatwg-query': printableExcept(' "#<>'),
  'whatwg-special-query': printableExcept(' "#<>\''),
  'whatwg-path': printableExcept(' "#<>?^`{}'),
  'whatwg-userinfo': printableExcept(' "#<>?^`{}/:;=@[\\]|'),
};

export const bytesOf = (binary) => Buffer.from(binary, 'latin1');
export const binaryOf = (bytes) => Buffer.from(bytes).toString('latin1');

function encodeSpan(text, options) {
  const { set = 'rfc3986', keep = '', escape = '', rounds = 1, lower, lines, plus = set === 'form' } = options;
  const { keepEscapes = set === 'url' && !keep.includes('%') } = options;
  const once = text.replace(/%[0-9a-f]{2}|[^]/gi, (found) => {
    if (found.length === 3 && keepEscapes && !escape.includes('%')) return found;
    return Array.from(found, (char) => {
      const forced = escape.includes(char) || (plus && char === '+') || (keepEscapes && char === '%');
      if (char === ' ' && plus && rounds === 1 && !forced && !keep.includes(char)) return '+';
      if (options.keepUnicode && char >= '\x80') return char;
      if (!forced && (KEPT[set] + keep + (lines ? '\r\n' : '')).includes(char)) return char;
      const digits = char.charCodeAt(0).toString(16).padStart(2, '0');
      return `%${lower ? digits : digits.toUpperCase()}`;
    }).join('');
  });
  return once.replaceAll('%', `%${'25'.repeat(rounds - 1)}`);
}

function decodeSpan(text, options, structure) {
  const { set, keep = '', keepControls, rounds = 1, plus = set === 'form' } = options;
  const left = keep + structure + (options.keepsLines ? '\r\n' : '') + (set === 'uri' ? '#$&+,/:;=?@' : '');
  if (plus && !structure.includes(' ')) text = text.replaceAll('+', ' ');
  function decodeRun(run) {
    const units = run.match(/%..|[^]/g);
    const bytes = units.map((unit) => (unit.length === 3 ? parseInt(unit.slice(1), 16) : unit.charCodeAt(0)));
    let result = '';
    for (let i = 0, size; i < units.length; i += size || 1) {
      size = bytes[i] < 0x80 || !options.asText ? 1 : [2, 3, 4].find((n) => isUtf8(Buffer.from(bytes.slice(i, i + n))));
      const decoded = String.fromCharCode(...bytes.slice(i, i + (size ?? 0)));
      const stays = !size || left.includes(decoded) || (keepControls && (bytes[i] < 0x20 || bytes[i] === 0x7f));
      result += stays ? units[i] : decoded;
    }
    return result;
  }
  for (let round = 0, before; round < (rounds === 'auto' ? 100 : rounds) && text !== before; round++)
    text = (before = text).replace(/(?:%[0-9a-f]{2}|[\x80-\xff])+/gi, decodeRun);
  return text;
}

const delimitersOf = ({ left, right }) => [left ?? right ?? ';;;', right ?? left ?? ';;;'];

/** The text with a last delimiter, if its last region would else never close. */
export function withRegionsClosed(text, { region }) {
  if (!region) return text;
  const [left, right] = delimitersOf(region).map((delimiter) => binaryOf(Buffer.from(delimiter)));
  for (let at = 0; (at = text.indexOf(left, at)) >= 0; at += right.length) {
    const start = at + left.length;
    if ((at = text.indexOf(right, start)) < 0) return withRegionsClosed(`${text}_${right}`, { region });
  }
  return text;
}

function inRegions(text, region, code) {
  const [[left, right], { keep }] = [delimitersOf(region), region];
  let result = '';
  for (let inside = false; ; inside = !inside) {
    const delimiter = binaryOf(Buffer.from(inside ? right : left));
    const at = text.indexOf(delimiter);
    const run = at < 0 ? text : text.slice(0, at);
    result += inside ? code(run, '') : run;
    if (at < 0) return result;
    if (keep) result += delimiter;
    text = text.slice(at + delimiter.length);
  }
}

function inParts(url, parts, code, plus) {
  const special = /^[ \t]*(?:https?|wss?|ftp):[/\\]*[^/\\?#]*\\?/i;
  const hostAndPort = /^[^:/?#.]*\.[^:/?#]*:\d+(?=[/?#]|$)/;
  const [front] = special.exec(url) ?? hostAndPort.exec(url) ?? /^(?:[^:/?#]+:)?(?:\/\/[^/?#]*)?/.exec(url);
  const [, path, query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(url.slice(front.length));
  let result = front + (parts.includes('path') ? path.replace(/[^/]+/g, (segment) => code(segment, '/?#')) : path);
  if (query !== undefined) {
    if (parts.includes('query')) result += `?${code(query, '#')}`;
    else if (!parts.includes('values')) result += `?${query}`;
    else result += `?${query.replace(/=([^&]*)/g, (_, value) => `=${code(value, plus ? '&#' : '&#+')}`)}`;
  }
  if (fragment !== undefined) result += `#${parts.includes('fragment') ? code(fragment, '') : fragment}`;
  return result;
}

function inLine(line, { part, field, separator = '\t', set, plus = set === 'form' }, code) {
  const guarded = (text, structure) => code(text, `${structure}\r\n${field ? separator : ''}`);
  const codeField = (text) => (part ? inParts(text, part, guarded, plus) : guarded(text, ''));
  if (!field) return codeField(line);
  return line
    .split(separator)
    .map((text, i) => (i + 1 === field ? codeField(text) : text))
    .join(separator);
}

/** `options.lines` says whether line ends pass through. With `asText`, escapes that are not UTF-8 stay, and with `keepsLines` those of line ends. */
export function reference(direction, text, options = {}) {
  const code = (span, structure) => (direction === 'encode' ? encodeSpan : decodeSpan)(span, options, structure);
  if (options.region) return inRegions(text, options.region, code);
  if (!options.part && !options.field) return code(text, '');
  return options.lines ? text.replace(/[^\r\n]+/g, (line) => inLine(line, options, code)) : inLine(text, options, code);
}

/** For work that throws and catches many errors, most of whose time would go to their traces. */
export function withoutTraces(work) {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
