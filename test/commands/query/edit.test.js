// The kernel's work on URLs, against the naive reference and the platform's parser.

import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { decode, editQuery } from '../../../src/index.ts';
import { anyString, chunkSizes, chunksOf, nearlyNormal, selection, textOf } from '../../support/arbitraries.js';
import { fileOutcome, jobOf, streamOutcome } from '../../support/outcome.js';
import { urlmill } from '../../support/command.js';
import { scratch } from '../../support/process.js';
import { binaryOf, bytesOf } from '../../support/reference.js';
import { referenceEdit, referenceItem } from '../../support/url-reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const binary = (text) => binaryOf(Buffer.from(text));

/** The lines that a command gives for binary lines. */
function commandOn() {
  const path = join(scratch(), 'in');
  return async (kind, options, lines) => {
    writeFileSync(path, bytesOf(`first line of text\n${lines.join('\n')}\n`));
    const { output, warnings } = await fileOutcome(jobOf(kind, { ...options, format: 'lines' }), path, { jobs: 1 });
    return { lines: output.split('\n').slice(1, -1), warnings };
  };
}

const PAIRS = [
  'a',
  'a',
  'b',
  'B',
  'ab',
  '*',
  '%61',
  '%2a',
  '+',
  '%20',
  '%',
  '%6',
  '=',
  '=1',
  '&',
  '&',
  '&',
  ';',
  'é',
  '%C3%A9',
  'the-quick-brown-fox',
];
const query = textOf(PAIRS, 14);
const urlWithQuery = fc
  .oneof(
    fc
      .tuple(fc.constantFrom('', '/p', 'https://example.com/a/longer/path'), query, fc.constantFrom('', '#', '#a=1&b'))
      .map(([a, b, c]) => `${a}?${b}${c}`),
    // Others would be titles, or have spaces around them.
    textOf([...PAIRS, '?', '#']).map((text) => `/${text}`),
  )
  .map((url) => url.trimEnd());
const name = fc.constantFrom('a', 'b', 'ab', '', ' ', '*', 'é', '%', 'the-quick-brown-fox');
const few = (item) => fc.array(item, { maxLength: 3 });
const pattern = textOf(['*', '*', 'a', 'b', '\\*', ' ', 'é', 'quick', '%', '\\a'], 4).filter((text) => text.trim());
const parameters = few(
  fc.tuple(
    name.filter((text) => text !== '*'),
    few(fc.constantFrom('', '1', 'x &;')),
  ),
);
const edits = fc.record(
  {
    remove: few(pattern),
    keepMatching: few(pattern),
    replace: parameters,
    add: parameters,
    sort: fc.boolean(),
    separators: fc.constantFrom('&', ';&', '&;'),
  },
  { requiredKeys: [] },
);

test('editQuery equals the reference', () => {
  const property = fc.property(urlWithQuery, edits, (url, all) => {
    expect(binary(editQuery(url, all))).toBe(referenceEdit(binary(url), all));
  });
  fc.assert(property, { numRuns: 15 * RUNS });
});

test('so does query, on many lines at once', () => {
  const run = commandOn();
  const urls = fc.array(urlWithQuery.filter((url) => url !== '').map(binary), { minLength: 30, maxLength: 60 });
  const property = fc.asyncProperty(urls, edits, async (lines, all) => {
    expect((await run('query', all, lines)).lines).toEqual(lines.map((url) => referenceEdit(url, all)));
  });
  return fc.assert(property, { numRuns: RUNS / 2 });
});

test('editQuery leaves a lone surrogate as it is', () => {
  fc.assert(
    fc.property(anyString, (text) => {
      const value = text.replace(/[&#]/g, '');
      expect(editQuery(`?a=1&b=${value}#${text}`, { remove: 'a' })).toBe(`?b=${value}#${text}`);
    }),
  );
});

test('a pattern of many stars, on a long name that nearly fits', () => {
  const url = `?${'a'.repeat(100_000)}`;
  expect(editQuery(url, { remove: `${'*a'.repeat(200)}*b*` })).toBe(url);
  expect(editQuery(url, { remove: '*a'.repeat(200) })).toBe('');
});

test('a line of a million pairs is sorted, and its last is found', async () => {
  const input = `/?${'b=1&a=2&'.repeat(500_000)}c=%41\n`;
  expect(
    (await urlmill(['query', '--sort'], { input })).out ===
      `/?${'a=2&'.repeat(500_000)}${'b=1&'.repeat(500_000)}c=%41\n`,
  ).toBe(true);
  expect((await urlmill(['get', 'param:c'], { input })).out).toBe('A\n');
});

test('get equals the reference', () => {
  const run = commandOn();
  const front = textOf(
    [
      'HTTP:',
      '//',
      '//',
      '/',
      ':',
      ':80',
      '@',
      '[',
      ']',
      '[::1]',
      'Example.COM',
      '%2F',
      '%41',
      '%0a',
      '+',
      '\x01',
      '\x7f',
      '\xc9',
      'a-longer-stretch-of-text',
    ],
    8,
  );
  const url = fc.tuple(front, fc.oneof(urlWithQuery.map(binary), front)).map((parts) => parts.join(''));
  const items = fc.array(
    fc.oneof(
      fc.constantFrom('scheme', 'host', 'port', 'path', 'query', 'fragment'),
      name.filter((text) => text !== '*').map((text) => `param:${text}`),
    ),
    { minLength: 1 },
  );
  const property = fc.asyncProperty(
    fc.array(url, { minLength: 30, maxLength: 60 }),
    items,
    fc.boolean(),
    async (lines, all, decodes) => {
      const rows = lines.map((line) => all.map((item) => referenceItem(line, item, decodes)).join('\t'));
      expect((await run('get', { items: all.join(), decode: decodes }, lines)).lines).toEqual(rows);
    },
  );
  return fc.assert(property, { numRuns: RUNS / 2 });
});

test.each([
  ['example.com', 'https://example.com/'],
  ['Bücher.example?q', 'https://xn--bcher-kva.example/?q'],
  ['192.0.2.1:8080', 'https://192.0.2.1:8080/'],
  ['[::1]:81/a', 'https://[::1]:81/a'],
  ['LocalHost:3000', 'https://localhost:3000/'],
  ['intranet:8080/a', 'https://intranet:8080/a'],
  ...['url', 'docs/a.html', '../a.b', '/a.b', 'tel:5550100', 'a@example.com', 'soap.beep://example.com/'].map(
    (line) => [line, line],
  ),
])('--default-scheme: %s', async (line, url) => {
  const output = async (...args) => (await urlmill([...args, '--default-scheme', 'https', '-t', line])).out;
  expect(await output('normalize')).toBe(`${url}\n`);
  expect(JSON.parse(await output('parse')).host).toBe(URL.parse(url)?.hostname);
  if (!line.includes('ü'))
    expect(await output('get', 'scheme,host')).toBe((await urlmill(['get', 'scheme,host', '-t', url])).out);
});

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)).filter(
  (char) => !'\t\r\n'.includes(char),
);
test("normalize is the platform's parser, and asks it only where it is unsure", async () => {
  const run = commandOn();
  const slid = ['https://a.example/a?b#c', 'http://www.a-longer-name.example/a/longer/path/of/it'].flatMap((url) =>
    ASCII.flatMap((char) => Array.from({ length: url.length + 1 }, (_, at) => url.slice(0, at) + char + url.slice(at))),
  );
  const urls = [...slid, ...fc.sample(nearlyNormal, 100 * RUNS)].map((url) => url.replace(/^ +| +$/g, ''));
  const hrefs = urls.map((url) => URL.parse(url)?.href);
  const { lines, warnings } = await run('normalize', {}, urls.map(binary));
  expect(lines).toEqual(urls.map((url, i) => binary(hrefs[i] ?? url)));
  expect(warnings).toHaveLength(1);
  // A line that is no URL would be copied by either, so the count shows that the kernel passed none.
  const counted = (await urlmill(['normalize', '--format', 'lines'], { input: `first\n${urls.join('\n')}` })).err;
  expect(counted).toContain(`(${hrefs.filter((href) => href === undefined).length + 1} such lines)`);

  const parse = vi.spyOn(URL, 'parse');
  await run('normalize', {}, [
    'https://www.example.com/a/b.html?q=a%2Fb&r#top',
    'http://example.com/',
    'http://example.com?q=é "',
  ]);
  expect(parse.mock.calls.map(([text]) => text)).toEqual(['first line of text']);
  parse.mockRestore();
});

test('--canonical keeps the URL, and leaves nothing more to do', async () => {
  const run = commandOn();
  const urls = [...fc.sample(nearlyNormal, 20 * RUNS), 'http://a.example/%%34%31%4%31'].filter(
    (url) => URL.canParse(url) && url === url.trim(),
  );
  const { lines } = await run('normalize', { canonical: true }, urls.map(binary));
  expect(lines.map((line) => binaryOf(decode(bytesOf(line))))).toEqual(
    urls.map((url) => binaryOf(decode(bytesOf(new URL(url).href)))),
  );
  const isLeft = (line) =>
    /%[a-f][\da-fA-F]|%[\dA-F][a-f]/.test(line) ||
    (!/%(?![\da-f]{2})/i.test(line) && /%(?:2[DE]|3\d|[46][1-9A-F]|[57][\dA]|5F|7E)/.test(line));
  expect(lines.filter(isLeft)).toEqual([]);
  expect((await run('normalize', { canonical: true }, lines)).lines).toEqual(lines);
});

test('--iri decodes exactly the visible characters', () => {
  const chars = Array.from({ length: 0x2_0000 }, (_, point) => String.fromCodePoint(point))
    .concat('\u{e0001}', '\u{10ffff}')
    .filter((char) => char.isWellFormed());
  const escaped = (char) => Buffer.from(char).toString('hex').replace(/../g, '%$&');
  const shown = (char) => (char < '\x80' ? /[\w.~-]/ : /[^\p{Cc}\p{Cf}\p{Co}\p{Zs}\p{Zl}\p{Zp}]/u).test(char);
  const results = decode(chars.map(escaped).join('/'), { iri: true }).split('/');
  expect(chars.filter((char, i) => results[i] !== (shown(char) ? char : escaped(char)))).toEqual([]);
});

test('--iri gives the same URL, in any chunks', () => {
  const text = textOf(
    [
      '%',
      '%4',
      '%34',
      '%31',
      '%25',
      '%C3',
      '%A9',
      '%c3%a9',
      '%ED%A0%80',
      '%C0%80',
      '%E4%B8',
      '%2F',
      '%3B',
      'é',
      '/?a=',
      ';;;',
      '\n',
      '\t',
    ],
    20,
  );
  const within = selection.filter(
    ({ region }) => !region || (region.keep && !`${region.left}${region.right}`.match(/[\n%1]/)),
  );
  const property = fc.property(text, within, chunkSizes, (url, options, sizes) => {
    const bytes = Buffer.from(`\n${url}`);
    const { output, error } = streamOutcome('decode', chunksOf(bytes, sizes), { ...options, iri: true });
    fc.pre(!['missing-field', 'unclosed-region'].includes(error?.code));
    expect(decode(bytesOf(output))).toEqual(decode(bytes));
    expect(bytesOf(output).toString()).toBe(decode(`\n${url}`, { ...options, iri: true, lines: true }));
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});
