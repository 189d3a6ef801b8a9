// Finds the URLs of a text, as plainly as possible: it spells the text out, and then tries each character in turn. It knows
// nothing of tags, requests, passwords or scripts, and shares no code with the product.

const NAMED = { amp: '&', quot: '"', apos: "'", lt: '<', gt: '>', nbsp: '\xa0' };
const REFERENCE = /^(?:(amp|quot|apos|lt|gt|nbsp)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/;
const BACKSLASHED =
  /^(?:\\+(?:([/:?=#;!$()[]|\*(?!\/)|\](?!\]>)|&(?!(?:quot|apos|lt|gt|nbsp|#(?!0*38;)\d{1,7}|#x(?!0*26;)[\da-f]{1,6});))|x([0-7][\da-f])|u(d[89ab]..)\\u(d[c-f]..)|u((?!d[89a-f])[\da-f]{4}))|(?:\\\\)*\\(")|\\(\\))/i;
/** These keep their meaning when they are spelled, but are no punctuation. */
const SPELLED_SIGNS = { '?': '¿', '(': '⟨', ')': '⟩', '[': '⟦', ']': '⟧' };
const BRACKETS = { '⟨': '(', '⟩': ')', '⟦': '[', '⟧': ']' };
const OPENERS = { ')': '(', ']': '[', '}': '{' };

/** The character at the text's start, and how it is written. */
function firstOf(text) {
  const [backslashed, slash, ...rest] = BACKSLASHED.exec(text) ?? [];
  const units = rest.slice(0, 4).flatMap((digits) => (digits ? parseInt(digits, 16) : []));
  let written = backslashed ?? String.fromCodePoint(text.codePointAt(0));
  let char = backslashed ? (slash ?? rest[4] ?? rest[5] ?? String.fromCharCode(...units)) : written;
  for (let depth = backslashed ? 1 : 0; char === '&' && depth < 4; depth++) {
    const [reference, name, decimal, hex] = REFERENCE.exec(text.slice(written.length)) ?? [];
    if (!reference) break;
    written += reference;
    char = NAMED[name] ?? String.fromCodePoint(decimal ? Number(decimal) : parseInt(hex, 16));
  }
  return { char, written, isRaw: char === written };
}

function spelledOut(text) {
  const chars = [];
  for (let start = 0; start < text.length; start += chars.at(-1).written.length)
    chars.push({ ...firstOf(text.slice(start)), start });
  return chars;
}

const isEnder = (char) => /[\0- "<>`\\\x7f]/.test(char) || (char > '\x7f' && /[\p{Z}\p{Cc}\p{P}]/u.test(char));
const valueOf = (chars) => chars.map(({ char }) => char).join('');
/** A character for each. A space stands for all that end a URL, and `^` for a spelling that cannot be a name's or a separator. */
const shapeOf = (chars) =>
  chars
    .map(({ char, isRaw }) =>
      isEnder(char) ? ' ' : !isRaw && /[^&=/#']/.test(char) ? (SPELLED_SIGNS[char] ?? '^') : char > '\x7f' ? 'é' : char,
    )
    .join('');

const NAME = String.raw`[\w.%[\]$+:é-]+=`;
const SCHEME = /^[a-z][a-z\d+.-]{0,31}:\/\//i;
const SHOWS_URL = new RegExp(String.raw`[?¿]|%[\da-f]{2}|#${NAME}|^//[^@]*:[^@]*@`, 'i');
const FOLLOWS_STRING = /^(?:[,;.+)\]}|]|[.,;:!?*_~]*(?: |$))/;

function startsListedUrl(shape) {
  const [path] = /^\/[^ ,;|]*/.exec(shape) ?? [];
  return path
    ? SHOWS_URL.test(path.replace(/\?$/, ''))
    : /^[^ ]/.test(shape.slice(SCHEME.exec(shape)?.[0].length ?? Infinity));
}

/** The index at which a bracket that was not opened, or `ends`, stops it. */
function stopIn(shape, ends) {
  const open = { '(': 0, '[': 0, '{': 0 };
  for (const [i, sign] of [...shape].entries()) {
    const char = BRACKETS[sign] ?? sign;
    if (char in open) open[char]++;
    if (char === ' ' || (OPENERS[char] && --open[OPENERS[char]] < 0)) return i;
    if (ends(char, i, Object.values(open).some(Boolean))) return i;
  }
  return shape.length;
}

function endsAtSeparator(rest, isColumns) {
  const reach = rest.slice(
    0,
    stopIn(rest, (char, i) => char === "'" && FOLLOWS_STRING.test(rest.slice(i + 1))),
  );
  const sign = [...rest.matchAll(new RegExp(String.raw`[?¿](?=[^ ])|&(?=${NAME})`, 'g'))].find(
    ({ index }) => index < reach.length,
  );
  if (sign?.[0] === '&') return false;
  const starts = [...reach.slice(0, sign?.index).matchAll(/[,;|]/g)].filter(({ index }) =>
    startsListedUrl(rest.slice(index + 1)),
  );
  return starts[0]?.index === 0 || (isColumns && (!sign || starts.length > 0));
}

/** The characters of the URL that starts a list of them, and the index at which the search stopped. */
function readUrl(chars, shape, before, marks) {
  function stopOf(keepsApostrophes) {
    let apostrophes = 0;
    return stopIn(shape, (char, i, inBrackets) => {
      if (/[,;|]/.test(char))
        return endsAtSeparator(shape.slice(i), !inBrackets && before.char === char && before.written.endsWith(char));
      if (char !== "'" || keepsApostrophes) return false;
      if (before.char === "'" && (chars[i].isRaw || !before.isRaw)) return true;
      return apostrophes++ % 2 === 0 && before.written !== "'" && FOLLOWS_STRING.test(shape.slice(i + 1));
    });
  }
  const isString = before.char === '"' && chars[stopOf(true)]?.char === '"';
  const stop = stopOf(isString);
  const url = chars.slice(0, stop);
  const isOwnQuote = before.char === "'" && chars[stop]?.char === "'";
  if (isString || isOwnQuote || (before.char === '`' && chars[stop]?.char === '`')) return { url, stop, isOwnQuote };
  const text = chars.map(({ written }) => written).slice(0, stop + 2);
  if (['-->', ']]>'].includes(text.slice(stop - 2, stop + 1).join(''))) url.length -= 2;
  else if (text.slice(stop - 1).join('') === ']]>') url.length -= 1;
  for (let unclosed = marks.length; url.length > 0; url.pop()) {
    const last = url.at(-1).written;
    const isDoubled =
      last === '*' && [url.at(-2), chars.slice(0, stop)[url.length]].some((one) => one?.written === '*');
    if (/^[.,;:!?]$/.test(last) || isDoubled) continue;
    if (!(marks.includes(last) && unclosed-- > 0)) break;
  }
  return { url, stop, isOwnQuote };
}

/** Whether a text has what may be a regular expression, a comment, a placeholder or a password in brackets. */
export function mayHaveCode(text) {
  const hasPattern = /(?:^|[(,=:[!&|?{};+]|=>)[ \t]*\/(?!\/).*\/[a-z]*(?:[),;\]}: \t]|&&|\|\||$)/m.test(text);
  return hasPattern || /(?<![:"'`/])\/\/|(?<![a-z]):\/\/|\\\w{1,5}:\/\/|\/\*|\*\/|[{$]\{|\{% |:.*[:)\]}].*@/.test(text);
}

export function referenceUrls(text) {
  const chars = spelledOut(text);
  const shape = shapeOf(chars);
  const urls = [];
  for (let at = 0, pathsFrom = 0; at < chars.length;) {
    const { start } = chars[at];
    const afterEscape = /\\[nrt]$/.test(text.slice(0, start));
    const before = afterEscape ? { char: ' ' } : (chars[at - 1] ?? { char: '\n' });
    const isDigit = [...text.matchAll(/%(?:25)*[\da-f]{2}/gi)].some(
      ({ 0: all, index }) => index < start && start < index + all.length,
    );
    const isEscape = isDigit || (text[start - 1] === '\\' && /[bfnrt]/.test(text[start]));
    const [scheme] =
      (!isEscape && !/^[^:]*(?:\.\.|--|\+\+)/.test(shape.slice(at)) && SCHEME.exec(shape.slice(at))) || [];
    const atSlash = shape[at] === '/' && at >= pathsFrom && /[ \t\n\v\f\r"'`=(>:[,;|<]/.test(before.char);
    const [marks] = /[*_~]{0,8}$/.exec(text.slice(0, start));
    const { url, stop, isOwnQuote } = scheme || atSlash ? readUrl(chars.slice(at), shape.slice(at), before, marks) : {};
    const escaped = url?.findIndex(({ written }) => /^\\+[?=&#;!$*()[\]]/.test(written));
    const counts =
      url && (scheme ? url.length > scheme.length : SHOWS_URL.test(shapeOf(escaped < 0 ? url : url.slice(0, escaped))));
    if (counts) urls.push({ start, value: valueOf(url), written: url.map(({ written }) => written).join('') });
    else if (atSlash && !isOwnQuote) pathsFrom = at + stop;
    at += counts ? stop : scheme ? scheme.indexOf(':') + 2 : 1;
  }
  return urls;
}
