// The items beyond a URL's plain parts, and the tables that are made of them.
import { domainToUnicode } from 'node:url';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getDomain } from 'tldts';
import { expect, test } from 'vitest';
import { suffixRules } from '../../scripts/suffixes.js';
import { createCoder } from '../../src/index.ts';
import { urlmill } from '../support/command.js';
import { read } from '../support/manual.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { ROOT, scratch } from '../support/process.js';
import { binaryOf, bytesOf, reference } from '../support/reference.js';
import { itemUrl } from '../support/items.js';
import { referenceItem } from '../support/url-reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const get = (input, options) => streamOutcome('get', [bytesOf(input)], options);
const domains = createCoder('get', { items: 'domain' });
const theirs = (host) => getDomain(host, { allowPrivateDomains: true, validateHostname: false }) ?? host;
const wrongAmong = (hosts, spell = (host) => `https://${host}/a.b`) =>
  domains
    .many(hosts.map(spell))
    .flatMap((domain, i) =>
      domain === theirs(hosts[i]).replace(/(?<![^.])xn--[\w-]+/g, (label) => domainToUnicode(label) || label)
        ? []
        : [[hosts[i], domain]],
    );

test('the domain is that of tldts, around every rule of the list', () => {
  const rules = suffixRules();
  const hosts = rules.flatMap((rule) => {
    const suffix = rule.replace('!', '').replace('*', 'any');
    return [
      suffix,
      `a.${suffix}`,
      `www.a.${suffix}`,
      `x${suffix}`,
      `b.x${suffix}`,
      suffix.replace(/^[^.]*\.(?=.)/, ''),
    ];
  });
  expect(rules.length).toBeGreaterThan(9000);
  expect(wrongAmong(hosts)).toEqual([]);
  // These take the general way.
  expect(wrongAmong(hosts, (host) => `ftp://u@${host.replace(/[a-z]/g, (a) => a.toUpperCase())}.:21`)).toEqual([]);
});

test('and on the real hosts in the pages of packages', async () => {
  const args = ['count', 'host', '--format', 'text', '--include', 'README.md', '--include', 'package.json'];
  const { out } = await urlmill([...args, join(ROOT, 'node_modules')]);
  const hosts = out.match(/(?<=\t)[a-z\d-]+(?:\.[a-z\d-]+)+$/gm);
  expect(hosts.length).toBeGreaterThan(100);
  expect(wrongAmong(hosts)).toEqual([]);
});

test.each(['1.2.3.4', 'a.b.0x7f', 'a.b.12', '[::ffff:102:304]', 'a..com', 'w.a..co.uk', '.com', '.co.uk', ''])(
  'the host %j is its own domain',
  (host) => expect(domains.run(`http://${host}/`)).toBe(host),
);

test('the manual names the release that the list is from', () => {
  expect(read('docs/items.md')).toContain(`tldts ${JSON.parse(read('node_modules/tldts/package.json')).version}`);
});

const formDecoded = (text, keep = '') => reference('decode', text, { keepControls: true, plus: true, keep });
const pairsOf = (url) =>
  referenceItem(url, 'query', true)
    .split('&')
    .filter(Boolean)
    .map((pair) => /^([^=]*)=?(.*)$/s.exec(pair).slice(1));
const ID = /^(?:\d+|[\da-f]{16,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

function naiveRow(url) {
  const file = referenceItem(url, 'path', false).split('/').at(-1).split(';')[0];
  const extension = /\.([^.]*)$/.exec(reference('decode', file, { keepControls: true, keep: '/?#' }))?.[1] ?? '';
  const route = referenceItem(url, 'path', true).replace(/[^/]+/g, (segment) => (ID.test(segment) ? ':id' : segment));
  const names = [...new Set(pairsOf(url).map(([name]) => formDecoded(name, '&')))].sort().join('&');
  return [extension.replace(/[A-Z]/g, (a) => a.toLowerCase()), route, names];
}

const urls = fc.array(itemUrl, { maxLength: 8 });
const lines = (rows) => rows.map((row) => `${[row].flat().join('\t')}\n`).join('');

test('extensions, routes, names and pairs are as a naive reference has them', () => {
  const property = fc.property(urls, fc.constantFrom({}, { fallbackCharset: 'utf-8' }), (all, options) => {
    const pairs = all.flatMap((url) =>
      pairsOf(url).map(([name, value]) => [formDecoded(value), naiveRow(url)[2], formDecoded(name)]),
    );
    expect(get(lines(all), { items: 'extension,route,names', ...options }).output).toBe(lines(all.map(naiveRow)));
    expect(get(lines(all), { items: 'value,names,name', ...options }).output).toBe(lines(pairs));
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('they are decoded in a charset, or left as they are written', () => {
  const url = 'http://WWW.A.Co.UK/%31/%D6%D0.%D6%D0?%CE%C4=%D6%D0&a+b&%CE%c4';
  const items = 'domain,extension,route,names,value';
  expect(createCoder('get', { items, charset: 'gbk' }).run(url).split('\n')[0]).toBe(
    'a.co.uk\t中\t/:id/中.中\ta b&文\t中',
  );
  expect(createCoder('get', { items, decode: false }).run(url).split('\n')[0]).toBe(
    'A.Co.UK\t%D6%D0\t/%31/%D6%D0.%D6%D0\t%CE%C4&%CE%c4&a+b\t%D6%D0',
  );
});

test('many names are sorted', () => {
  const names = Array.from({ length: 20_000 }, (_, i) => `shared-start-${(i * 7919) % 5000}`);
  expect(createCoder('get', { items: 'names' }).run(`/?${names.join('&')}`)).toBe([...new Set(names)].sort().join('&'));
});

test('a column has the rows of each value', () => {
  const values = ['/?a=1&b=2', '', 'https://a.example.org/1.PNG?c'];
  const offsets = Int32Array.of(0, 9, 9, values.join('').length);
  for (const [items, rows] of [
    ['name,value', ['a\t1\nb\t2', '', 'c\t']],
    ['domain,extension', ['\t', '\t', 'example.org\tpng']],
  ]) {
    const { data, offsets: ends } = createCoder('get', { items }).column(Buffer.from(values.join('')), offsets);
    expect(rows.map((_, i) => binaryOf(data.subarray(ends[i], ends[i + 1])))).toEqual(rows);
  }
});

const itemLists = fc.constantFrom('param:a', 'host,route,param:a', 'name,value,path', 'url');
const rowsOf = (all, items) =>
  get(lines(all), { items })
    .output.split('\n')
    .slice(0, -1)
    .map((row) => row.split('\t'));
const guarded = (cell) => cell.replace(/^[=+@-]/, (lead) => `%${lead.charCodeAt(0).toString(16).toUpperCase()}`);

test('csv-parse and JSON.parse read the rows back from a table', () => {
  const property = fc.property(urls, itemLists, (all, items) => {
    const [rows, names] = [rowsOf(all, items), items.split(',')];
    const csv = get(lines(all), { items, to: 'csv' });
    const formulas = rows.flat().filter((cell) => guarded(cell) !== cell).length;
    expect(parseCsv(csv.output, { skip_empty_lines: true })).toEqual([names, ...rows.map((row) => row.map(guarded))]);
    expect(Number(csv.warnings.find(({ code }) => code === 'formula')?.count ?? 0)).toBe(formulas);
    expect(parseCsv(get(lines(all), { items, to: 'csv', formulas: true }).output)).toEqual([names, ...rows]);
    const objects = get(lines(all), { items, to: 'jsonl' }).output.split('\n').slice(0, -1);
    expect(objects.map((line) => JSON.parse(line))).toEqual(
      rows.map((row) => Object.fromEntries(row.map((cell, i) => [names[i], cell || null]))),
    );
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

test('new columns stand under their names, and new members in their objects', () => {
  const records = fc.array(fc.tuple(itemUrl, fc.constantFrom([], ['a\r\n"b'], ['', ';'])), {
    minLength: 1,
    maxLength: 8,
  });
  const property = fc.property(records, fc.constantFrom('\n', '\r\n'), (all, end) => {
    const options = { items: 'host,param:a', append: true, field: 'u' };
    const rows = rowsOf(
      all.map(([url]) => url),
      options.items,
    );
    const table = [['u', 'b', 'c'], ...all.map((record) => record.flat())].map((row) => row.map(quoted).join(';'));
    expect(parseCsv(get(table.join(end), { ...options, format: 'csv' }).output, { delimiter: ';' })).toEqual([
      ['u', 'b', 'c', 'host', 'param:a'],
      ...all.map(([url, [b = '', c = '']], i) => [url, b, c, ...rows[i].map(guarded)]),
    ]);
    const objects = all.map(([u, more]) => ({ u, more: [{ host: more }], note: '"host":' }));
    const output = get(objects.map((one) => `${JSON.stringify(one)} `).join(end), {
      ...options,
      format: 'jsonl',
    }).output;
    expect(output.split(end).map((line) => JSON.parse(line))).toEqual(
      objects.map((one, i) => ({ ...one, host: rows[i][0] || null, 'param:a': rows[i][1] || null })),
    );
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

test.each([
  [
    { format: 'jsonl', field: 'u' },
    '{ }\n\n[1]\n{"u":null}',
    '{"host":null }\n\n[1]\n{"u":null,"host":null}',
    ['invalid-json'],
  ],
  [{ format: 'csv', field: 'u' }, 'u,n\n//a,1,2\n\n', 'u,n,host\n//a,1,2,a\n\n', ['extra-columns']],
  [{ format: 'csv', field: 2 }, 'sep=;\n1;//a;b\n', 'sep=;\n1;//a;b;a\n', []],
  [{ field: 1, separator: '.', header: true }, 'u.n\r//a\r', 'u.n.host\r//a..a\r', []],
  [{ header: true }, 'u\n//a\n \n//b\tc', 'u\thost\n//a\ta\n \n//b\tc\tb', ['extra-columns']],
])('appending with %j', (options, input, output, codes) => {
  const outcome = get(input, { items: 'host', append: true, ...options });
  expect([outcome.output, outcome.warnings.map(({ code }) => code).sort()]).toEqual([output, codes]);
});

test('a key is there already however it is spelled', () => {
  const options = { items: 'host', append: true, format: 'jsonl', field: 'u' };
  expect(get('{"u":"/"}\n{"h\\u006fst" : 1}\n', options).error).toMatchObject({ code: 'existing-key', line: 2 });
});

test('JSON gets escapes for bytes that are no text, and several fields name their items', () => {
  expect(get('/%FF\t/\xfe\n', { items: 'path', field: '1,2', to: 'jsonl' }).output).toBe(
    '{"1.path":"/%FF","2.path":"/%FE"}\n',
  );
});

test('a table has one header on threads, in slices, and for several inputs or none', async () => {
  const text = `n,u\n${fc
    .sample(itemUrl, 60)
    .map((url, i) => `${i},${quoted(url)}\n`)
    .join('')}`;
  const cwd = scratch({ in: bytesOf(text), empty: '' });
  for (const flag of ['--to=csv', '--append']) {
    const options = {
      items: 'domain,names',
      format: 'csv',
      field: 'u',
      ...(flag === '--append' ? { append: true } : { to: 'csv' }),
    };
    const expected = get(text, options);
    const args = ['get', options.items, flag, '--format=csv', '--field=u', 'in'];
    let joined = '';
    for (const k of [1, 2, 3]) joined += binaryOf((await urlmill([...args, `--slice=${k}/3`], { cwd })).bytes);
    expect(joined).toBe(expected.output);
    expect(await fileOutcome(jobOf('get', options), join(cwd, 'in'), pooled(50))).toEqual(expected);
  }
  writeFileSync(join(cwd, 'in'), '//a');
  expect((await urlmill(['get', 'host', '--to=csv', 'empty', 'in', 'in'], { cwd })).out).toBe('host\na\na\n');
  expect((await urlmill(['get', 'host', '--to=csv', '--bom', 'empty'], { cwd })).out).toBe('\ufeffhost\n');
});

test.each([
  ['a.csv.gz', [], 'host,path\na,/b\n'],
  ['a.JSONL', [], '{"host":"a","path":"/b"}\n'],
  ['a.csv', ['--to', 'tsv'], 'a\t/b\n'],
])('an output named %s with %j', async (name, flags, table) => {
  const cwd = scratch({ in: '//a/b' });
  await urlmill(['get', 'host,path', 'in', '-o', name, ...flags], { cwd });
  expect((await urlmill(['decode', '--format=lines', name], { cwd })).out).toBe(table);
});

test.each([
  ['h - - [t] "GET / HTTP/1.1" 200 - 5 "//a" "//b"', 'a'],
  ['h "GET / HTTP/1.1" "//agent" x "//b"', ''],
  ['h "//x" - "GET / HTTP/1.1" 200 "//a', ''],
  ['h\t"GET / HTTP/1.1"\t200\t"//a"\t"//b"', 'a'],
  ['#Fields: date cs(Referer)\nd\t//a', 'a'],
  ['#Fields: cs(Referer) referer\n//a //b', 'b'],
])('the referrer of %j', (line, host) => {
  expect(createCoder('get', { items: 'host', format: 'log', field: 'Referer' }).run(line)).toBe(host);
});

test("parse says once that a request's target needs a base", async () => {
  const input = 'GET /a HTTP/1.1\nGET //b HTTP/1.1\n';
  expect((await urlmill(['parse'], { input })).err).toMatch(/^[^\n]*--base[^\n]*\(2 such values\)\n$/);
  expect((await urlmill(['parse', '--base', 'https://a/'], { input })).err).toBe('');
});
