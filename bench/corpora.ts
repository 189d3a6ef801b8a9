// Input made from a seed. A corpus is one block, which a file repeats.

import { spawnSync } from 'node:child_process';
import { unescape } from 'node:querystring';
import { ours, quoted } from './peers.js';

export const MIB = 2 ** 20;
/** Far more than a branch predictor can learn. */
const BLOCK_BYTES = 4 * MIB;
const MOST_OWN_BYTES = 16 * MIB;
const SITES = 20_000;

/** Whole numbers below a bound, by xorshift. */
export function randomFrom(seed: number): (bound: number) => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

export type Corpus =
  | ('urls' | 'cjk' | 'clean' | 'regions' | 'values' | 'valid' | 'table' | 'queries' | 'csv' | 'jsonl')
  | ('events' | 'access' | 'pages');
export const CSV_HEADER = 'id,title,url,n\n';

/** With the user's own URLs, every kind of line that has a URL in it has the next of those. */
function lineMakers(seed: number, own: string[] | undefined): Record<Corpus, () => string> {
  const below = randomFrom(seed);
  const pick = <Item>(items: ArrayLike<Item>): Item => items[below(items.length)] as Item;
  const some = (least: number, most: number, make: () => string): string[] =>
    Array.from({ length: least + below(most - least + 1) }, make);
  const word = (): string => some(4, 14, () => pick('abcdefghijklmnopqrstuvwxyzeaiost0123')).join('');
  const han = (): string => some(2, 8, () => String.fromCharCode(0x4e00 + below(20_000))).join('');
  const site = (): string => `https://${pick(['www.', 'www.', 'm.', ''])}${word()}.example`;
  const page = (): string => `${site()}/${some(1, 3, word).join('/')}${pick(['', '/', '.html', '-index.html'])}`;
  const phrase = (): string => some(1, 3, word).join(pick([' ', ' ', '/', ', ']));
  const pairs = (value: () => string): string =>
    some(1, 3, () => `${pick(['q', 'id', 'page', 'utm_source'])}=${value()}`).join('&');
  const url = (): string => page() + (below(5) === 0 ? `?${pairs(word)}` : '');

  // The formats' rules for odd bytes have their tests. Here each peer's output must be comparable.
  const plain = own?.filter((line) => /^https?:\/\/[\w.-]+\/[\w./~-]*$/.test(line));
  let next = 0;
  let sites: string[] | undefined;
  const withQuery = (): string => {
    const query = [
      ...some(0, 1, () => `${pick(['id', 'page', 'ref'])}=${below(100_000)}`),
      ...(below(5) < 3 ? [`q=${encodeURIComponent(some(1, 2, word).join(' '))}`] : []),
      ...(below(5) < 2 ? [`utm_source=${word()}`, 'utm_medium=email'] : []),
    ];
    return `${plain?.[next++ % plain.length] ?? page()}?${(below(2) ? query : query.reverse()).join('&') || 'id=1'}`;
  };
  const withToken = (): string => withQuery() + (below(2) ? `&token=${word()}${word()}` : '');
  const logLine = (target: string): string =>
    `192.0.2.${below(255)} - - [20/Dec/2026:10:00:00 +0000] "GET /${target.split('/').slice(3).join('/')} HTTP/1.1" 200 ${below(9999)} "-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0"`;
  return {
    urls: url,
    cjk: () => `${site()}/${han()}?${pairs(() => `${han()} ${han()}`)}`,
    clean: () => some(3, 8, word).join(pick('-._')),
    regions: () => `${page()}?q=;;;${phrase()};;;&page=${below(100)}`,
    values: () => `${page()}?${pairs(phrase)}`,
    valid: () => `${page()}?${pairs(() => encodeURIComponent(below(8) ? phrase() : han()).replaceAll('%20', '+'))}`,
    table: () => `${1_700_000_000 + below(1e8)}\t${url()}\t${pick([200, 200, 304, 404])}`,
    queries: withQuery,
    csv: () => `${below(1e6)},"${word()}, ${word()}",${encodeURIComponent(withQuery())},${below(1000)}`,
    jsonl: () =>
      JSON.stringify({ id: below(1e6), title: word(), url: encodeURIComponent(withQuery()), n: below(1000) }),
    events: () =>
      JSON.stringify({
        id: below(1e6),
        level: 'info',
        msg: some(2, 5, word).join(' '),
        url: withToken(),
        n: below(1000),
      }),
    pages: () =>
      plain?.[next++ % plain.length] ?? `${pick((sites ??= some(SITES, SITES, site)))}/${some(1, 2, word).join('/')}`,
    access: () => logLine(withToken()),
  };
}

export function linesOf(block: Buffer): string[] {
  return block.toString().split('\n').slice(0, -1);
}

function generate(name: Corpus, seed: number, ownList: Buffer | undefined): Buffer {
  if (name === 'urls' && ownList) return ownList;
  const make = lineMakers(seed, ownList && linesOf(ownList))[name];
  const lines: string[] = [];
  for (let size = 0; size < BLOCK_BYTES; size += Buffer.byteLength(lines.at(-1) ?? '')) lines.push(`${make()}\n`);
  return Buffer.from(lines.join(''));
}

/** Gives each corpus's block, and the same one each time. */
export function corpora(seed: number, ownList: Buffer | undefined): (name: Corpus) => Buffer {
  const blocks = new Map<Corpus, Buffer>();
  return (name) => {
    const block = blocks.get(name) ?? generate(name, seed, ownList);
    blocks.set(name, block);
    return block;
  };
}

/** The start of the user's input in UTF-8, with LF after every line. urlmill reads it, so it may be anything that urlmill takes. */
export function readOwnList(path: string): Buffer {
  const command = `${ours('urlmill')} encode --format lines -- ${quoted(path)} | head -c ${MOST_OWN_BYTES}`;
  const { stdout } = spawnSync('sh', ['-c', command], { stdio: ['inherit', 'pipe', 'inherit'], maxBuffer: Infinity });
  const lines = stdout.toString().split(/\r\n?|\n/);
  if (stdout.length === MOST_OWN_BYTES) lines.pop();
  // Bytes that are not UTF-8 become U+FFFD, since some peers take only text.
  const text = lines.flatMap((line) => (line === '' ? [] : `${unescape(line)}\n`)).join('');
  if (text === '') throw new Error(`no line could be read from ${path}`);
  return Buffer.from(text);
}
