import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { expect, test } from 'vitest';
import { editQuery, formatPath, formatQuery, inspect, normalizeUrl, parsePath, parseQuery } from '../../src/index.ts';
import { anyString, textOf } from '../support/arbitraries.js';
import { scaled } from '../support/seed.js';
import { urlmill } from '../support/command.js';
import { binaryOf, bytesOf, reference } from '../support/reference.js';

const pairs = fc.array(fc.tuple(anyString, anyString));
const wellFormed = (all) => all.map((pair) => pair.map((text) => text.toWellFormed()));

test("parseQuery equals the URL Standard's form parser", () => {
  const query = fc.array(fc.oneof(anyString, fc.constantFrom('&', '=', '?', '&&'))).map((parts) => parts.join(''));
  fc.assert(
    fc.property(query, (text) => {
      // Escaping non-ASCII text changes no result, and avoids Node.js's misreading it beside a bad escape.
      const ascii = text.toWellFormed().replace(/\P{ASCII}/gu, encodeURIComponent);
      expect(parseQuery(text)).toEqual([...new URLSearchParams(ascii)]);
    }),
    { numRuns: 3000 },
  );
});

test("formatQuery equals the URL Standard's serialiser", () => {
  fc.assert(
    fc.property(pairs, (all) => {
      expect(formatQuery(all)).toBe(new URLSearchParams(all).toString());
    }),
  );
});

test('a query reads back in any set and with any separator', () => {
  const options = fc.record({
    set: fc.constantFrom('uri', 'url', 'whatwg-c0', 'rfc3986'),
    separator: fc.constantFrom('&', ';', '*', '$'),
  });
  fc.assert(
    fc.property(pairs, options, (all, { set, separator }) => {
      expect(parseQuery(`?${formatQuery(all, { set, separator })}`, { separators: `&${separator}` })).toEqual(
        wellFormed(all),
      );
    }),
  );
});

test('records, arrays, charsets and __proto__', () => {
  expect(formatQuery({ a: [1, true], b: [], c: '' })).toBe('a=1&a=true&c=');
  expect(formatQuery(new Map([['中', '†']]), { charset: 'big5' })).toBe('%A4%A4=%26%238224%3B');
  expect(parseQuery('%D6%D0=a+b', { charset: 'gbk' })).toEqual([['中', 'a b']]);
  expect(parseQuery('__proto__=1')).toEqual([['__proto__', '1']]);
  const record = JSON.parse('{"__proto__": "x"}');
  expect([formatQuery(record), editQuery('?__proto__=1&constructor=2', { replace: record })]).toEqual([
    '__proto__=x',
    '?__proto__=x&constructor=2',
  ]);
  expect(() => formatQuery({ a: null })).toThrow(/"a" must be a string/);
  expect(() => formatQuery(['a=1'])).toThrow(/pair/);
  expect(() => parseQuery('a', { separator: ';' })).toThrow(/unknown option/);
});

test.each([
  ['/p#f?x', { add: { a: '1' } }, '/p?a=1#f?x'],
  ['/p?', { add: { a: '1' } }, '/p?a=1'],
  ['/p?x&', { add: [['a', ['1', '2']]] }, '/p?x&a=1&a=2'],
  ['/p?', { remove: 'a' }, '/p?'],
  ['/p?a&', { remove: 'a' }, '/p'],
  ['/p?x=%7e&&a+b=1&y', { remove: ['a b'] }, '/p?x=%7e&&y'],
  ['/p?%61=1&b&a=2', { replace: { a: ['x', 'y'] } }, '/p?%61=x&%61=y&b'],
  ['/p?a=1&b=2', { remove: 'a', replace: { a: 3 }, add: { a: 4 } }, '/p?b=2&a=3&a=4'],
  ['/p?a=1;b=2&c=3', { remove: 'a', add: { d: ';' }, separators: ';&' }, '/p?b=2&c=3;d=%3B'],
])('editQuery %s %j', (url, edits, expected) => expect(editQuery(url, edits)).toBe(expected));

test('editQuery does to the pairs what URLSearchParams does', () => {
  const name = fc.constantFrom('a', 'b', ' ', '');
  const query = textOf(['a', 'b', '%61', '+', '=', '=1', '&', '&'], 12);
  fc.assert(
    fc.property(query, fc.constantFrom('a', 'b'), name, name, (text, removed, replaced, added) => {
      const expected = new URLSearchParams(text);
      expected.delete(removed);
      expected.set(replaced, 'r&');
      expected.append(added, 'é');
      const edited = new URL(
        editQuery(`http://a.example/?${text}#f`, { remove: removed, replace: [[replaced, 'r&']], add: [[added, 'é']] }),
      );
      expect([[...edited.searchParams], edited.hash]).toEqual([[...expected], '#f']);
    }),
  );
});

test('paths', () => {
  expect(['', '/', 'a+b/c', '//a%2Fb/'].map((path) => parsePath(path))).toEqual([
    [],
    [''],
    ['a+b', 'c'],
    ['', 'a/b', ''],
  ]);
  fc.assert(
    fc.property(fc.array(anyString), (segments) => {
      expect(parsePath(formatPath(segments))).toEqual(segments.map((segment) => segment.toWellFormed()));
    }),
  );
});

test('normalizeUrl', () => {
  expect(normalizeUrl('../b c', 'HTTP://Bücher.example:80/x/y/')).toBe('http://xn--bcher-kva.example/x/b%20c');
  expect(() => normalizeUrl('b c')).toThrow(
    expect.objectContaining({ code: 'invalid-url', message: '"b c" is not a URL' }),
  );
  expect(() => normalizeUrl('b', 'c')).toThrow(/base "c"/);
});

test('a line of very many parameters', async () => {
  const pairs = scaled(500_000);
  const input = `http://a.example/?${'a=b c&x=1&'.repeat(pairs)}z\n`;
  const output = async (...args) => (await urlmill(args, { input })).out;
  expect(await output('query', '--replace', 'a=1', '--remove', 'x')).toBe('http://a.example/?a=1&z\n');
  expect(JSON.parse(await output('parse')).query).toHaveLength(2 * pairs + 1);
  expect((await output('encode', '--part', 'values')) === input.replaceAll(' ', '%20')).toBe(true);
  expect((await output('decode', '--part', 'values', '--charset', 'gbk')) === input).toBe(true);
  expect(await output('check')).toMatch(/^-:1:22: unescaped.*\n$/);
});

test('inspect', () => {
  expect(inspect('%25C3%25A9?>')).toMatchObject({
    layers: ['%C3%A9?>', 'é?>'],
    sets: { form: '%2525C3%2525A9%3F%3E' },
    base64Decoded: null,
  });
  expect(['w6k=', 'w6k', 'Pz8-', 'test', 'a b', '6Q=='].map((text) => inspect(text).base64Decoded)).toEqual([
    'é',
    'é',
    '??>',
    null,
    null,
    null,
  ]);
  fc.assert(
    fc.property(anyString, (text) => {
      const bytes = Buffer.from(text);
      const { base64, base64url, hex } = inspect(text);
      expect([base64, base64url, hex]).toEqual(
        ['base64', 'base64url', 'hex'].map((encoding) => bytes.toString(encoding)),
      );
      expect(inspect(base64url).base64Decoded).toBe(text.toWellFormed());
    }),
  );
});

test('check finds what regular expressions find, in any lane', async () => {
  const line = textOf(
    ['%', '%25', '25', '4', 'f', '%41', '%C3', '%A9', '%C3%A9', ' ', 'é', '{', '/path', 'x'.repeat(13)],
    14,
  );
  const lines = fc
    .sample(line, 5000)
    .map((text) => text.trim())
    .filter(Boolean);
  const findings = (text) => {
    const binary = binaryOf(Buffer.from(text));
    const decodedFrom = (start) => bytesOf(reference('decode', binary.slice(start)));
    const starts = [...binary.matchAll(/%[0-9a-f]{2}|[^]/gi), { index: binary.length }].map(({ index }) => index);
    const validUpTo = starts.findLast((start) =>
      isUtf8(decodedFrom(0).subarray(0, decodedFrom(0).length - decodedFrom(start).length)),
    );
    return [
      [binary.search(/%(?![0-9a-f]{2})/i), 'malformed-escape'],
      [binary.search(/%25[0-9a-f]{2}/i), 'double-encoded'],
      [binary.search(/[ {\x80-\xff]/), 'unescaped'],
      [validUpTo < binary.length ? validUpTo : -1, 'invalid-utf8'],
    ]
      .filter(([index]) => index >= 0)
      .sort(([a], [b]) => a - b);
  };
  const expected = lines.flatMap((text, i) =>
    findings(text).map(([index, kind]) => `-:${i + 1}:${index + 1}: ${kind}`),
  );
  expect((await urlmill(['check'], { input: lines.join('\n') })).out.match(/^-:\d+:\d+: [\w-]+/gm)).toEqual(expected);
});

test.each(['https://', 'HTTPS:', ' ht\ttp:/\\u:p@', 'other://'])(
  'after %j, a host of over 4 KiB is no URL',
  (start) => {
    expect(normalizeUrl(`${start}${'a'.repeat(4096)}:81/${'a'.repeat(9000)}`)).toMatch(/a:81\/a{9000}$/);
    for (const host of ['a'.repeat(4097), '中'.repeat(1366)])
      expect(() => normalizeUrl(`${start}${host}/`)).toThrow(expect.objectContaining({ code: 'invalid-url' }));
  },
);

test('nor does the kernel pass such a host, and a long path is none', async () => {
  const input = `https://${'a'.repeat(4097)}/\ndata:,${'a'.repeat(9000)}\nfile:///${'a'.repeat(9000)}\n`;
  expect(await urlmill(['normalize'], { input })).toMatchObject({
    out: input,
    err: expect.stringMatching(/line 1.*1 such line/),
  });
});
