// Where the kernel does a job's common case itself, it never disagrees with the slow way or the reference.

import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { expect, test, vi } from 'vitest';
import { createCoder, decode, encode } from '../../src/index.ts';
import { chunkSizes, chunksOf, nearlyNormal, selection, textOf } from '../support/arbitraries.js';
import { coreModule } from '../../src/kernel/core-module.ts';
import { streamOutcome } from '../support/outcome.js';
import { quoted } from '../support/records.js';
import { binaryOf, bytesOf, reference, withRegionsClosed } from '../support/reference.js';
import { referenceItem } from '../support/url-reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const binary = (text) => binaryOf(Buffer.from(text));
const escaped = (bytes) => Buffer.from(bytes).toString('hex').replace(/../g, '%$&');
const FILLER = 'a plain line\n'.repeat(30);

function agreesWithSlowWay(kind, pieces, options) {
  const property = fc.property(textOf(pieces, 40), options, fc.boolean(), chunkSizes, (text, chosen, strict, sizes) => {
    const [bytes, all] = [bytesOf(`\n${text}`), { ...chosen, strict }];
    const slow = streamOutcome(kind, [bytes], all, { shortcut: undefined });
    expect(streamOutcome(kind, [bytes], all)).toEqual(slow);
    expect(streamOutcome(kind, chunksOf(bytes, [500, ...sizes]), all)).toEqual(slow);
  });
  fc.assert(property, { numRuns: 2 * RUNS });
}

test('--nfc', () => {
  const characters = [
    'e',
    'é',
    '\u0301',
    '\u0323',
    'и',
    '\u0306',
    'か',
    '\u3099',
    '가',
    '\u11a8',
    'Å',
    '\u{2f800}',
    '🚀',
  ];
  const pieces = [...characters.map(binary), '\xcc', '\xff', '\n', '\r\n', '\0', '\t', '/?a=', '%41', ' ', FILLER];
  const options = fc.constantFrom({}, { part: 'values' }, { field: 2 }, { set: 'url' }, { null: true }, { raw: true });
  agreesWithSlowWay(
    'encode',
    pieces,
    options.map((chosen) => ({ ...chosen, nfc: true })),
  );
});

test('--nfc passes no character that the platform would change, after any other', () => {
  const all = Array.from({ length: 0x3_0000 }, (_, point) => String.fromCodePoint(point)).filter(
    (char) => char.isWellFormed() && char > '\x7f',
  );
  // Each character alone, and each that decomposes taken apart at its last mark.
  const apart = all.map((char) => [...char.normalize('NFD')]).filter((parts) => parts.length > 1);
  const texts = [...all, ...apart.map((parts) => parts.slice(0, -1).join('').normalize() + parts.at(-1))];
  const coder = createCoder('encode', { nfc: true });
  const changing = texts.filter((text) => text.normalize() !== text);
  expect(changing.length).toBeGreaterThan(12_000);
  expect(changing.filter((text) => coder.run(text) !== encodeURIComponent(text.normalize()))).toEqual([]);
});

test('--nfc leaves composed text to the kernel', () => {
  const text = 'Привет 東京 한국 café Ελλάς かな Việt\n';
  encode(text, { nfc: true });
  const normalize = vi.spyOn(String.prototype, 'normalize');
  expect([encode(text, { nfc: true }), normalize.mock.calls]).toEqual([encodeURIComponent(text), []]);
  normalize.mockRestore();
});

test('--fallback-charset', () => {
  const pieces = [
    '%C3%A9',
    '%E9',
    '%25',
    'E9',
    '%0A',
    '%',
    '+',
    '\xe9',
    '\xc3\xa9',
    '\xc3',
    '%A9',
    '\n',
    '\r\n',
    FILLER,
  ];
  const options = fc.constantFrom({}, { plus: true }, { rounds: 2 }, { rounds: 'auto' }, { keepControls: true });
  agreesWithSlowWay(
    'decode',
    [...pieces, `%${'25'.repeat(100)}41`],
    options.map((chosen) => ({ ...chosen, fallbackCharset: 'latin1' })),
  );
});

test('--fallback-charset takes for UTF-8 just what Node.js does, in every lane', () => {
  const seconds = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc2];
  const lines = Array.from({ length: 128 }, (_, i) => 0x80 + i).flatMap((first) =>
    seconds.flatMap((second) => [0, 1, 2, 3, 4].map((size) => [first, second, 0x80, 0xbf, 0x80].slice(0, size + 1))),
  );
  const texts = lines.map((bytes, i) => Buffer.from([...Buffer.alloc(i % 19, 'a'), ...bytes]));
  const koi8 = new TextDecoder('koi8-r');
  const coder = createCoder('decode', { fallbackCharset: 'koi8-r', lines: true });
  expect(texts.map((bytes) => coder.run(escaped(bytes)))).toEqual(
    texts.map((bytes) => (isUtf8(bytes) ? bytes.toString() : koi8.decode(bytes))),
  );
});

test('--iri', () => {
  const readable = (run) =>
    run.replace(/%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}/gi, (escapes, at) => {
      const bytes = Buffer.from(escapes.replaceAll('%', ''), 'hex');
      const size = [1, 2, 3, 4].find((length) => isUtf8(bytes.subarray(0, length)));
      const char = bytes.toString('utf8', 0, size ?? 0);
      const completes = /%[\da-f]{1,2}$/i.test(run.slice(Math.max(0, at - 2), at) + char);
      const shows = size === 1 ? /[\w.~-]/.test(char) && !completes : /[^\p{Z}\p{Cc}\p{Cf}\p{Co}]/u.test(char);
      return shows ? char + escapes.slice(3 * size) : escapes;
    });
  const pieces = [
    '%',
    '4',
    '%34',
    '%41',
    '%2F',
    '%C3',
    '%A9',
    '%c3%a9',
    '%ED%A0%80',
    '%E2%80%AE',
    '%F0%9F%9A%80',
    '%E4%B8',
    'é',
  ];
  const text = textOf([...pieces, 'a-stretch-of-over-thirty-two-bytes'], 12);
  const property = fc.property(fc.array(text, { maxLength: 4 }), (runs) => {
    expect(decode(runs.join(''), { iri: true })).toBe(readable(runs.join('')));
    const inRegions = runs.map((run, i) => (i % 2 ? readable(run) : run));
    expect(decode(withRegionsClosed(runs.join(';;;'), { region: true }), { iri: true, region: true })).toBe(
      inRegions.join('') + (runs.length % 2 || !runs.length ? '' : '_'),
    );
    const withNames = (values) => `/%41?${values.map((value) => `%41=${value}`).join('&')}`;
    expect(decode(withNames(runs), { iri: true, part: 'values' })).toBe(withNames(runs.map(readable)));
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('--part in a cell', () => {
  const url = textOf(
    ['a:', '//', '/', '?', '&', '=', '#', '+', ' ', '%', '%41', '%25', '%26', '%2F', '%23', '%0A', '%FF', ','],
    30,
  );
  const parts = selection.filter(({ part, field }) => part && !field);
  const more = fc.constantFrom({}, { plus: true }, { rounds: 3 }, { keepEscapes: true });
  const direction = fc.constantFrom('encode', 'decode');
  const property = fc.property(direction, url, parts, more, (kind, value, { part }, options) => {
    const row = (cell) => `\n1,${quoted(cell)}\n`;
    const { output } = streamOutcome(kind, [Buffer.from(row(value))], {
      ...options,
      part,
      format: 'csv',
      field: 2,
      separator: ',',
    });
    expect(output).toBe(row(reference(kind, value, { ...options, part, asText: true })));
  });
  fc.assert(property, { numRuns: 5 * RUNS });
});

test.each(['q', '!', 'é', 'a b', 'a+b', '%71', 'q=', 'q&q', 'q#', 'sixteen-letters-', 'seventeen-letters'])(
  'get param:%s',
  (name) => {
    const spellings = [binary(name), binary(name.slice(0, -1)), escaped(name)].flatMap((one) => [
      `&${one}`,
      `&${one}=`,
    ]);
    const others = ['&', '=', '#', '?', '!', ' ', '+', '%41', '%09', '\x01', '\x7f', 'x', 'sixteen-letters-'];
    const queries = fc.sample(textOf([...spellings, ...others], 12), 5 * RUNS);
    const urls = queries.map((query) => `/?${query.replace(/^&/, '')}`);
    for (const items of [[`param:${name}`], ['path', `param:${name}`]]) {
      for (const decodes of [true, false]) {
        const input = [bytesOf(`${urls.join('\n')}\n`)];
        const { output } = streamOutcome('get', input, { items, decode: decodes, format: 'lines' });
        const rows = urls.map((url) => items.map((item) => referenceItem(url, item, decodes)).join('\t'));
        expect(output.split('\n').slice(0, -1)).toEqual(rows);
      }
    }
  },
);

test.each(['&', '&;', '& '])('parse, between %j', (separators) => {
  const plain = (text) => bytesOf(reference('decode', text, { asText: true })).toString();
  function rowOf(url) {
    const { protocol, hostname, port, pathname, search, href } = URL.parse(url) ?? {};
    if (!href) return { url, error: 'not a URL' };
    const pairs = search
      .slice(1)
      .replaceAll('+', '%20')
      .split(new RegExp(`[${separators}]`));
    return {
      url,
      scheme: protocol.slice(0, -1),
      host: hostname,
      port: port ? Number(port) : null,
      path: pathname.slice(1).split('/').map(plain),
      query: pairs.filter(Boolean).map((pair) => /^([^=]*)=?(.*)/.exec(pair).slice(1).map(plain)),
      fragment: href.includes('#') ? plain(href.slice(href.indexOf('#') + 1)) : null,
    };
  }
  const urls = [
    ...fc.sample(nearlyNormal, 20 * RUNS).map((url) => url.trim()),
    `http://a.example?${'"&;'.repeat(5000)}`,
  ];
  const coder = createCoder('parse', { separators, format: 'lines' });
  expect(coder.run(urls.join('\n')).split('\n')).toEqual(urls.map((url) => JSON.stringify(rowOf(url))));
});

test('parse asks the platform only where it is unsure', () => {
  const parse = vi.spyOn(URL, 'parse');
  createCoder('parse', { format: 'lines' }).run(
    'https://a.example/é/%41?q=a+b&r#top\nhttps://a.example:81/\nhttp://a.example',
  );
  expect(parse.mock.calls.map(([text]) => text)).toEqual(['https://a.example:81/']);
  parse.mockRestore();
});

test('regions without marks, which only the whole kernel can encode so', () => {
  const text = fc.array(
    fc.constantFrom(';;;', ';', '{{', '}', 'a', 'a b', 'é中', '\n', 'x'.repeat(70), ' '.repeat(40)),
    { maxLength: 40, size: 'max' },
  );
  const region = fc.constantFrom(true, { left: '{{', right: '}' }, { left: 'x'.repeat(20), right: ';' });
  const property = fc.property(text, region, fc.boolean(), chunkSizes, (units, region, lower, sizes) => {
    const bytes = Buffer.from(`\n${units.join('')}`);
    const marked = streamOutcome('encode', [bytes], { region, lower }, { module: coreModule });
    expect(streamOutcome('encode', chunksOf(bytes, sizes), { region, lower })).toEqual(marked);
  });
  fc.assert(property, { numRuns: 5 * fc.readConfigureGlobal().numRuns });
});
