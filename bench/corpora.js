// Input made from a seed. A corpus is one block, which a file repeats.

import { closeSync, openSync, readSync } from 'node:fs';

export const MIB = 2 ** 20;
/** Far more than a branch predictor can learn. */
const BLOCK_BYTES = 4 * MIB;
const MOST_OWN_BYTES = 16 * MIB;

/** Whole numbers below a bound, by xorshift. */
function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

export function lineMakers(seed) {
  const below = randomFrom(seed);
  const pick = (items) => items[below(items.length)];
  const some = (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make);
  const word = () => some(4, 14, () => pick('abcdefghijklmnopqrstuvwxyzeaiost0123')).join('');
  const han = () => some(2, 8, () => String.fromCharCode(0x4e00 + below(20_000))).join('');
  const site = () => `https://${pick(['www.', 'www.', 'm.', ''])}${word()}.example`;
  const page = () => `${site()}/${some(1, 3, word).join('/')}${pick(['', '/', '.html', '-index.html'])}`;
  const phrase = () => some(1, 3, word).join(pick([' ', ' ', '/', ', ']));
  const pairs = (value) => some(1, 3, () => `${pick(['q', 'id', 'page', 'utm_source'])}=${value()}`).join('&');
  const url = () => page() + (below(5) === 0 ? `?${pairs(word)}` : '');
  return {
    urls: url,
    cjk: () => `${site()}/${han()}?${pairs(() => `${han()} ${han()}`)}`,
    clean: () => some(3, 8, word).join(pick('-._')),
    regions: () => `${page()}?q=;;;${phrase()};;;&page=${below(100)}`,
    queries: () => `${page()}?${pairs(phrase)}`,
    valid: () => `${page()}?${pairs(() => encodeURIComponent(below(8) ? phrase() : han()).replaceAll('%20', '+'))}`,
    table: () => `${1_700_000_000 + below(1e8)}\t${url()}\t${pick([200, 200, 304, 404])}`,
  };
}

export function generate(name, seed) {
  if (name === 'random') {
    const below = randomFrom(seed);
    return Buffer.from(Uint8Array.from({ length: BLOCK_BYTES }, () => below(256)));
  }
  const make = lineMakers(seed)[name];
  const lines = [];
  for (let size = 0; size < BLOCK_BYTES; size += Buffer.byteLength(lines.at(-1))) lines.push(`${make()}\n`);
  return Buffer.from(lines.join(''));
}

/** The start of the user's list, as the line-by-line peers need it: no byte-order mark, and LF after every line. */
export function readOwnList(path) {
  const buffer = Buffer.alloc(MOST_OWN_BYTES);
  const fd = openSync(path);
  const size = readSync(fd, buffer);
  closeSync(fd);
  const text = buffer.toString('latin1', 0, size < buffer.length ? size : buffer.lastIndexOf('\n'));
  if (text.trim() === '') throw new Error(`${path} has no lines`);
  return Buffer.from(
    text
      .replace(/^\xef\xbb\xbf/, '')
      .replace(/\r\n?/g, '\n')
      .replace(/\n?$/, '\n'),
    'latin1',
  );
}
