// `rewrite`, against the setters of the platform's URL, and on documents that are written with the old address and with the new.
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createCoder } from '../../src/index.ts';
import { runEachFile, runFiles } from '../../src/node.ts';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { scratch } from '../support/process.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const joined = (...choices) =>
  fc.tuple(...choices.map((all) => fc.constantFrom(...all))).map((parts) => parts.join(''));

test('setting parts leads where the platform’s setters do', () => {
  const url = joined(
    ['http://', 'HTTPS://', 'ws:///'],
    ['', 'u:p@'],
    ['a.example', 'BÜCHER.example', 'xn--bcher-kva.de', '[::1]', '%61.b'],
    ['', ':8080', ':'],
    ['', '/', '/a:1/@b', '?c', '#d'],
  );
  const edits = fc.record(
    {
      scheme: fc.constantFrom('https', 'http'),
      host: fc.constantFrom('n.example', 'é.example'),
      port: fc.constantFrom('', 81),
      spelling: fc.constantFrom('punycode', 'unicodeHost'),
    },
    { requiredKeys: ['spelling'] },
  );
  const property = fc.property(fc.array(url), edits, (urls, { spelling, ...parts }) => {
    const { scheme: protocol, host: hostname, port } = parts;
    const set = Object.fromEntries(
      Object.entries({ protocol, hostname, port }).filter(([, value]) => value !== undefined),
    );
    const results = createCoder('rewrite', { ...parts, [spelling]: true }).many(urls);
    expect(results.map((one) => new URL(one).href)).toEqual(urls.map((one) => Object.assign(new URL(one), set).href));
    expect(results.join()).not.toMatch(spelling === 'punycode' ? /\P{ASCII}/u : /xn--/);
  });
  fc.assert(property, { numRuns: RUNS });
});

const OPTIONS = {
  from: ['//bücher.example/blog/', 'http://old.example'],
  to: ['https://new.example/news', '//new.example:81/'],
  map: { 'http://old.example/a/': '/b?c=1&d=2', '//old.example/q?x=1': 'https://other.example/#e' },
};
const tail = joined(['', '/', '/x/y.png'], ['', '?m=1&n=2', '#top']);
/** An old URL, and the new one. */
const link = fc.oneof(
  fc
    .tuple(fc.constantFrom('http://BÜCHER.example', 'https://xn--bcher-kva.example:443'), tail)
    .map(([host, rest]) => [`${host}/blog${rest}`, `https://new.example/news${rest}`]),
  tail.map((rest) => [`http://me@Old.example:80${rest}`, `http://me@new.example:81${rest}`]),
  fc.constantFrom(
    ['http://old.example/a?z=1#f', 'http://old.example/b?c=1&d=2#f'],
    ['https://old.example/q?x=1#f', 'https://other.example/#e'],
  ),
  fc
    .constantFrom(
      'https://bücher.example/blogger',
      'https://old.example/q?x=2',
      'http://old.example.org/',
      'http://old.example:8080/',
    )
    .map((url) => [url, url]),
);
const WRITERS = [
  [{ format: 'lines' }, (url) => url],
  [{ format: 'csv', field: 2, separator: ',' }, (url) => `1,"${url}",a`],
  [{ format: 'jsonl', field: 'u' }, (url) => JSON.stringify({ u: url }).replaceAll('/', '\\/')],
  [{ format: 'log', field: 'request' }, (url) => `a "GET ${url} HTTP/1.1" 200`],
  [{ format: 'text' }, (url) => `<a href="${url.replaceAll('&', '&amp;')}">me@old.example</a>`],
  [{ format: 'text' }, (url) => `{"a":"see ${url.replaceAll('/', '\\/')} now"}`],
];
const documents = fc
  .tuple(fc.constantFrom(...WRITERS), fc.array(link, { maxLength: 12 }))
  .map(([[format, write], links]) => {
    const [input, output] = [0, 1].map((side) => links.map((pair) => `${write(pair[side])}\n`).join(''));
    return { options: { ...OPTIONS, ...format }, input, output: Buffer.from(output).toString('latin1') };
  });

test('a document with the old addresses becomes that with the new', () => {
  const property = fc.property(documents, chunkSizes, ({ options, input, output }, sizes) => {
    expect(streamOutcome('rewrite', chunksOf(Buffer.from(input), sizes), options)).toEqual({ output, warnings: [] });
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

test('also on threads, in slices, and in place', async () => {
  for (const { options, input, output } of fc.sample(documents, RUNS / 16)) {
    const file = join(scratch({ in: input }), 'in');
    expect((await fileOutcome(jobOf('rewrite', options), file, pooled(70))).output).toBe(output);
    for (const k of [1, 2]) await runFiles('rewrite', file, file + k, { ...options, slice: [k, 2] });
    await runEachFile('rewrite', file, { ...options, inPlace: true });
    expect([
      readFileSync(`${file}1`, 'latin1') + readFileSync(`${file}2`, 'latin1'),
      readFileSync(file, 'latin1'),
    ]).toEqual([output, output]);
  }
});

test.each([
  [{ from: '/a', to: '/' }, '/a//evil.example', '/.//evil.example'],
  [{ from: '/', to: 'https://n.example/x y' }, ' /a?b ', ' https://n.example/x%20y/a?b '],
  [{ from: '/', to: '/x' }, 'mailto:a', 'mailto:a'],
  [{ scheme: 'https' }, '//a.example', 'https://a.example'],
  [{ map: [['/', '/home']] }, 'https://a.example?b', 'https://a.example/home?b'],
  [
    {
      map: new Map([
        ['/a', '/1'],
        ['/a#x', '/2'],
        ['//h/a', '/3'],
      ]),
    },
    '/a?q#x',
    '/2?q',
  ],
  [{ map: { '/a': '/b' }, from: '/b', to: '/c', host: 'n' }, '//h/a', '//n/b'],
])('%j moves %j', (options, url, moved) => expect(createCoder('rewrite', options).run(url)).toBe(moved));

test.each([
  ['old.example', 1],
  ['<img src="//OLD.example/a.png" alt="//OLD.example/a.png">', 1],
  ['https://a.example/?u=https%3A%2F%2Fold.example%2F https://a.example/old.example.', 2],
  ['me@old.example www.old.example old.example.org https://old.example/ "https:\\/\\/u@old.example"', 0],
])('%s has the old host %i times outside a URL', (text, count) => {
  const { warnings } = streamOutcome('rewrite', [Buffer.from(text)], {
    from: '//old.example',
    to: '//new.example',
    format: 'text',
  });
  expect(warnings.map((warning) => [warning.code, Number(warning.count)])).toEqual(count ? [['host-left', count]] : []);
});

test.each([
  ['Old,New\r\n/a, /1\r\n,\r\n"/b,c","/2",,\r\n', '/1\n/2\n'],
  ['\ufeffsep=;\nalt;neu\n/a;/1\n/a/;/1\n/b,c;/2', '/1\n/2\n'],
  ['# note\n/a   /1\n/b,c /2\n', '/1\n/2\n'],
  ['/a\t/1\n/b,c\t/2\n', '/1\n/2\n'],
  ['/a,/1,"two\nlines"\n"/b,c",/2,301\n', '/1\n/2\n'],
  ['map $uri $new {\n  /a    /1;\n  /b,c  /2;\n}\n', '/1\n/2\n'],
  ['/a,/1\n/b/*,/2\n', '', /line 2: .*pattern/],
  ['~^/a(.*)$ /1;\n', '', /line 1: .*pattern/],
  ['a.example,b.example\n/a,/1\n', '', /line 1: .*no pair/],
  ['old.example/a,new.example/a\n', '', /line 1: .*no pair/],
  ['/a,/1\n\n/a/,/2\n', '', /line 3: .*two targets/],
  ['New URL,Old URL\n/1,/a\n', '/1\n/b,c\n'],
  ['from,to\n', '/a\n/b,c\n', /has no pair/],
])('the map %j', async (map, output, message = /^$/) => {
  const result = await urlmill(['rewrite', '--map', 'map'], { input: '/a\n/b,c\n', cwd: scratch({ map }) });
  expect(result).toMatchObject({ out: output, err: expect.stringMatching(message) });
});

test('a large map finds each of its URLs', () => {
  const pairs = Array.from({ length: 5000 }, (_, n) => [`/old/${n}`, `/new/${n}`]);
  expect(createCoder('rewrite', { map: [...pairs, ...pairs] }).many(pairs.map(([from]) => from))).toEqual(
    pairs.map(([, to]) => to),
  );
});

test('a long file of plain lines is read as a short one is, up to the line of a fault', async () => {
  const forms = [
    (n) => `/a/${n}`,
    (n) => `https://h.example/${n}//?q=/`,
    (n) => `http://h${n}.example`,
    (n) => `http://h.example?${n}`,
  ];
  const olds = Array.from({ length: 8000 }, (_, n) => forms[n % 4](n));
  const map = olds.map((old, n) => `${old},https://n.example/${n}\r\n`).join('');
  const run = (text) => urlmill(['rewrite', '--map', 'map'], { input: olds.join('\n'), cwd: scratch({ map: text }) });
  expect((await run(map)).out).toBe(olds.map((_, n) => `https://n.example/${n}`).join('\n'));
  expect((await run(`${map}/a/4/,/b\n/c,/d\n`)).err).toMatch(/line 8001: "\/a\/4" has two targets/);
});

test.each([
  [{ from: '/a' }, /as often as/],
  [{ from: 'old.example', to: '/b' }, /scheme:\/\/host/],
  [{ from: '/a?b', to: '/c' }, /no query/],
  [{ from: ['/a', '/a/'], to: ['/b', '/c'] }, /one target/],
  [{ host: 'a:1' }, /no scheme, port or path/],
  [{ scheme: 'https:' }, /no colon/],
  [{ port: 65536 }, /65535/],
])('%j is refused', (options, message) => expect(() => createCoder('rewrite', options)).toThrow(message));
