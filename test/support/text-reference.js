// Finds the URLs of a text, as plainly as possible: at each place in turn, a character at a time. It knows nothing of
// tags, and shares no code with the product.

const NAMED = { amp: '&', quot: '"', apos: "'", lt: '<', gt: '>', nbsp: '\xa0' };
const REFERENCE = /&(?:(amp|quot|apos|lt|gt|nbsp)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/;
const UNITS = /u(d[89ab]..)\\u(d[c-f]..)|u((?!d[89a-f])[\da-f]{4})/;
const SPELLING = new RegExp(`^(?:${REFERENCE.source}|\\\\{1,3}(?:(/)|${UNITS.source}))`);
const OPENERS = { ')': '(', ']': '[', '}': '{' };

/** The character at the text's start, and how it is written. */
function firstOf(text) {
  const [written, name, decimal, hex, slash, ...units] = SPELLING.exec(text) ?? [];
  if (!written) return Array(2).fill(String.fromCodePoint(text.codePointAt(0)));
  const points = decimal ? [Number(decimal)] : [hex, ...units].filter(Boolean).map((digits) => parseInt(digits, 16));
  return [NAMED[name] ?? slash ?? String.fromCodePoint(...points), written];
}

function lastOf(text) {
  const reference = new RegExp(`${REFERENCE.source}$`).exec(text);
  if (reference) return firstOf(reference[0])[0];
  return /\\[nrt]$/.test(text) ? ' ' : (text.at(-1) ?? '\n');
}

const isEnder = (char) => /[\0- "<>`\\\x7f]/.test(char) || (char > '\x7f' && /[\p{Z}\p{Cc}\p{P}]/u.test(char));

/** The URL that starts at an index: its characters as `[character, spelling]`, and where it stopped. */
function readUrl(text, start) {
  const before = text.slice(0, start);
  const chars = [];
  const count = (wanted) => chars.filter(([char]) => char === wanted).length;
  let stop = start;
  while (stop < text.length) {
    const [char, written] = firstOf(text.slice(stop));
    if (isEnder(char) || (OPENERS[char] && count(char) === count(OPENERS[char]))) break;
    if (char === "'" && lastOf(before) === "'" && (written === "'" || before.endsWith(';'))) break;
    chars.push([char, written]);
    stop += written.length;
  }
  if (['-->', ']]>'].includes(text.slice(stop - 2, stop + 1))) chars.length -= 2;
  if (text.slice(stop - 1, stop + 2) === ']]>') chars.length -= 1;
  while (/^[.,;:!?]$/.test(chars.at(-1)?.[1])) chars.pop();
  return { stop, value: chars.map(([char]) => char).join(''), written: chars.map(([, written]) => written).join('') };
}

export function referenceUrls(text) {
  const urls = [];
  for (let at = 0; at < text.length;) {
    const [rest, before] = [text.slice(at), text.slice(0, at)];
    const escape = before.endsWith('\\') && /^(?:[bfnrt]|u[\da-f]{4}|x[\da-f]{2})/.exec(rest);
    const scheme = /^(?![^:]*(?:\.\.|--|\+\+))[a-zA-Z][a-zA-Z\d+.-]{0,31}:\\{0,3}\/\\{0,3}\//.exec(rest);
    const atSlash = /^\\{0,3}\//.test(rest) && /[ \t\n\v\f\r"'`=(>]/.test(lastOf(before));
    const url = !escape && (scheme || atSlash) && readUrl(text, at);
    const counts = url && (scheme ? url.written.length > scheme[0].length : /\?|%[\da-f]{2}/i.test(url.written));
    if (counts) urls.push({ start: at, ...url });
    at = counts ? url.stop : at + (escape ? escape[0].length : scheme ? rest.indexOf(':') : 1);
  }
  return urls;
}
