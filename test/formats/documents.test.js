// An oracle with no finder in it. One document is written twice, with secrets and with the mask in their place. Masking
// the first gives the second, or warns.

import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { createCoder } from '../../src/index.ts';
import { streamOutcome } from '../support/outcome.js';
import { ROOT } from '../support/process.js';
import { quoted } from '../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;

function masked(document, options = { only: 'token' }, command = 'mask') {
  const { output, warnings } = streamOutcome(command, [Buffer.from(document)], { format: 'text', ...options });
  return { text: Buffer.from(output, 'latin1').toString(), codes: warnings.map(({ code }) => code) };
}

const others = fc
  .array(fc.constantFrom('&a=1', '&f=x,y', '&b=%2F', '&c=é', '&d[0]=(1)'), { maxLength: 2 })
  .map((some) => some.join(''));
/** A function from a secret to a URL that holds it. */
const url = fc.oneof(
  fc.tuple(fc.constantFrom('https://a.example/p', 'https://a.example', '/p', '//a.example/p'), others, others).map(
    ([front, before, after]) =>
      (secret) =>
        `${front}?n=1${before}&token=${secret}${after}`,
  ),
  fc.constantFrom(
    (secret) => `https://a.example/cb#token=${secret}`,
    (secret) => `/cb#token=${secret}`,
    (secret) => `https://a.example/in?next=${encodeURIComponent(`/a?token=${secret}`)}`,
    (secret) => `postgres://app:${secret}@db.example:5432/x`,
  ),
);
const secret = fc.constantFrom('S1', 'a.b-c_d~e', 'Zm9v+YmFy/x==', 'x%2Fy');

const unit = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
const html = (text) => text.replaceAll('&', '&amp;');
/** Each writes a line with two URLs. In these, the text shows where each ends. */
const SURE = {
  'a table': (a, b) => `1,${a},200,${b},bob`,
  'a table in quotes': (a, b) => `1,${quoted(a)},${quoted(`see ${b} now`)}`,
  'a table with bars': (a, b) => `10:00|${a}|${b}|bob`,
  'a table with semicolons': (a, b) => `1;${a};${b};2`,
  'a table with tabs': (a, b) => `${a}\t${b}\t2`,
  'a list': (a, b) => `peers ${a},${b} up`,
  SQL: (a, b) => `INSERT INTO t VALUES ('see ${a}', '${b}');`,
  YAML: (a, b) => `a: 'go to ${a}'\nb: [${a}, "${b}"]`,
  'a script': (a, b) => `s.replace(/%2F/g, '${a}').concat(\`${b}\`, 'at ${a}' + x); /* ${b}*/`,
  'a shell': (a, b) => `curl '${a}'|jq . && URL=${b} make`,
  Markdown: (a, b) => `**Open ${a}**, [this](${b}) or <${a}>. | \`${b}\` |`,
  'a feed': (a, b) =>
    `<link>${html(a)}</link><description>${html(`&lt;a href=&quot;${html(b)}&quot;&gt;`)}</description>`,
  'a page': (a, b) =>
    `<a href="${html(a).replace(/^[^=]*/, (front) => front.replaceAll('/', '&#x2F;'))}">${html(b)}</a>`,
  JSON: (a, b) => `{"a":"${a.replace(/[/&=]/g, unit)}","b":${JSON.stringify(JSON.stringify([b]))}}`,
  'JSON five deep': (a, b) =>
    Array.from({ length: 5 }).reduce((text) => JSON.stringify([text]).replaceAll('/', '\\/'), `${a} ${b}`),
  'a coloured log': (a, b) => `\x1b[1;32m${a}\x1b[0m "\\u001b[36m${b}\\u001b[0m"`,
  'an access log': (a, b) => `192.0.2.1 "GET ${a.replace('n=1', 'n=a b\\x22')} HTTP/1.1" 400 "${b}"`,
  prose: (a, b) => `See ${a}. 「 ${b}」を参照`,
};
/** In these, nothing does. Each has the one warning that it may give. */
const UNSURE = {
  'a first column': [(a, b) => `${a},200,bob ${b}`, 'doubtful-end'],
  'Japanese prose': [(a, b) => `詳細は ${a}を参照 ${b}`, 'doubtful-end'],
  'emphasis within a word': [(a, b) => `*see ${a}*s ${b}`, 'doubtful-end'],
  'headers in braces': [
    (a, b) => `{${a.replace(/^\//, 'https://a.example/')}|example.com|203.0.113.9} ${b}`,
    'doubtful-end',
  ],
  'no scheme': [(a, b) => `${a.replace('https://', '')} ${b}`, 'pair-outside-url'],
};

const LOOSE = {
  IIS: (value) => `2026-12-20 GET /a n=1&token=${value} 443`,
  logfmt: (value) => `level=info Token=${value} msg="token=${value}" token="${value}" b='token=${value}'`,
  'coloured logfmt': (value) => `\x1b[36mtoken\x1b[0m=${value} \x1b[36mtoken=\x1b[0m${value}`,
  'a cookie': (value) => `Cookie: a=1; token=${value}; b=2`,
  'a connection string': (value) => `"Server=db;token=${value};x=1"`,
  'a body in JSON': (value) => `{"body":"a=1\\u0026token\\u003d${value}\\ntoken=\\"${value}\\"","q":"token=","n":1}`,
  'a nested link': (value) => `body: next=%2Fa%3Ftoken%3D${encodeURIComponent(value)}%26n%3D1&m=2`,
  'doubled quotes': (value) => `1,"token=""${value}""",'token=''${value}''', token=\\'${value}\\'`,
  'names with brackets': (value) => `[x] a[token]=${value}&token[]=${value} a%5B0%5D%5Btoken%5D[1]=${value} token[a]=1`,
  'brackets in a path': (value) =>
    `https://a.example/a[token]=${value.replace('/', '')}/b%5Btoken%5D=${value.replace('/', '')}/c`,
  'a value of a URL': (value) => `https://a.example/?cookie=token=${value}&n=1`,
};

const twice = (ways, check) => {
  const property = fc.property(fc.constantFrom(...Object.keys(ways)), url, url, secret, (name, a, b, value) =>
    check(...[value, 'REDACTED'].map((text) => `${ways[name](a(text), b(text))}\n`)),
  );
  fc.assert(property, { numRuns: 5 * RUNS });
};

test('where the text shows the ends, masking gives the masked document, and says nothing', () =>
  twice(SURE, (document, expected) => {
    const { text, codes } = masked(document);
    expect(text).toBe(expected);
    expect([document, codes]).toEqual([document, []]);
  }));

test.each(Object.entries(UNSURE))(
  'in %s, masking gives that and says nothing, or says why not',
  (name, [write, code]) =>
    twice({ [name]: write }, (document, expected) => {
      const { text, codes } = masked(document);
      expect([document, codes]).toEqual([document, text === expected ? [] : [code]]);
    }),
);

test.each(Object.entries(LOOSE))('a pair in %s is masked', (_, write) => {
  for (const value of fc.sample(secret, 8)) {
    const [document, expected] = [value, 'REDACTED'].map((text) => `${write(text)}\n`);
    expect(masked(document)).toEqual({ text: expected, codes: [] });
    expect(masked(expected)).toEqual({ text: expected, codes: [] });
  }
});

test('no matching pair is left without a word, whatever stands around it', () => {
  const noise = fc.string({
    unit: fc.constantFrom(...' ?&#;,|/=\'"([<\\', 'https://a/', '\\n', '%26', '"GET ', '&amp;'),
    maxLength: 8,
  });
  const format = fc.constantFrom({}, { format: 'lines' });
  const property = fc.property(noise, noise, format, (before, after, options) => {
    // Only in text is `\n` no part of a name.
    fc.pre(!options.format || !before.endsWith('n'));
    const { text, codes } = masked(`first line\n${before}token=SECRET${after}\n`, { only: 'token', ...options });
    if (text.includes('SECRET')) expect(codes).toContain('doubtful-end');
  });
  fc.assert(property, { numRuns: 10 * RUNS });
});

test.each([
  ['a value in quotes that never close', 'token="a b', 'token="REDACTED'],
  ['a value with prose after it', 'token=Sを参照', 'token=REDACTED'],
  ['a call', 'token=get(a, b)', 'token=REDACTED, b)'],
  ['a port, or a password', 'https://a.example:80,bob@b.example', 'https://a.example:REDACTED@b.example'],
])('the end of %s is in doubt', (_, document, text) => {
  expect(masked(document)).toEqual({ text, codes: ['doubtful-end'] });
});

test.each([
  [{ unwrap: 'u' }, '/?u=https://b.example/&n=1,200'],
  [{ sort: true }, '/?b=1&a=2,200'],
  [{ replace: { a: 1 } }, '/?a=2|200'],
])('so is one that %j drops, moves or changes', (edits, document) => {
  expect(masked(document, edits, 'query').codes).toEqual(['doubtful-end']);
});

test.each([
  ['decode', {}, '1,https://a.example/x%2Cy%7C,2', '1,https://a.example/x%2Cy|,2'],
  ['decode', {}, '"GET /%41 b\\x22\\xE9 HTTP/1.1"', '"GET /A b\\x22\\xE9 HTTP/1.1"'],
  ['decode', {}, '/* https://a.example/%2A/a%2F */', '/* https://a.example/%2A/a%2F */'],
  ['decode', {}, 'path=/caf%C3%A9/ [a](/a%41/)\n1,/%41/,2\nx = /%41/;', 'path=/café/ [a](/aA/)\n1,/A/,2\nx = /%41/;'],
  ['normalize', { strict: true }, 'HTTPS://A/{{ id }} https://$HOST https://a.example${p} "/a?b" HTTP://A', undefined],
])('%s %j on %s', (command, options, document, expected = document.replace(/HTTP:..A$/, 'http://a/')) => {
  expect(createCoder(command, { ...options, format: 'text' }).run(document)).toBe(expected);
});

describe('real files, from the packages that are installed', () => {
  const folder = join(ROOT, 'node_modules');
  const files = [
    'eslint/lib/shared',
    'eslint/lib/cli-engine',
    'uri-js',
    'ajv',
    'acorn',
    'encodeurl',
    'punycode',
  ].flatMap((name) => readdirSync(join(folder, name), { recursive: true }).map((file) => join(folder, name, file)));
  const coders = [
    ['decode', { rounds: 'auto' }],
    ['encode', {}],
    ['normalize', {}],
    ['query', { replaceMatching: { '*': 'X' } }],
    ['query', { add: { k: 'v' }, sort: true }],
    ['query', { keepMatching: 'none' }],
  ].map(([command, options]) => createCoder(command, { ...options, format: 'text' }));
  const parses = (parse, text) => {
    try {
      return Boolean(parse(text));
    } catch {
      return false;
    }
  };

  test.each([
    ['JavaScript', /\.c?js$/, (text) => new Script(text)],
    ['JSON', /\.json$/, JSON.parse],
  ])('%s that parsed before a job parses after it', (_, ending, parse) => {
    const texts = files.filter((file) => ending.test(file)).map((file) => [file, readFileSync(file, 'utf8')]);
    const changed = texts.flatMap(([file, text]) =>
      coders.map((coder) => [file, text, coder.run(text)]).filter(([, , result]) => result !== text),
    );
    expect(changed.length).toBeGreaterThan(5);
    expect(
      changed.filter(([, text, result]) => !parses(parse, result) && parses(parse, text)).map(([file]) => file),
    ).toEqual([]);
  });
});

test.each([
  ['"https://a.example/?n=1&token=S.,;:!?"', '"https://a.example/?n=1"'],
  ["'https://a.example/?n=1&token=S:'", "'https://a.example/?n=1'"],
  ['`/a?n=1&token=S!`', '`/a?n=1`'],
  ['&quot;/a?n=1&amp;token=S.&quot;', '&quot;/a?n=1&quot;'],
  ['"see /a?n=1&token=S."', '"see /a?n=1."'],
  ['x%250Ahttps://a.example/?token=S', 'x%250Ahttps://a.example/'],
  ['Request(/in?token=S&next=/)', 'Request(/in?next=/)'],
  ['uri=/in?a[]=1&token=S&next=/, n=1', 'uri=/in?a[]=1&next=/, n=1'],
  ['s.replace(/a?token=b/, c)'],
  ['const re = /a?token=(\\w+)/;'],
  ['f(1, /a?token=(b)/gi)'],
])('removing a pair from %s', (document, expected = document) => {
  expect(createCoder('query', { remove: 'token', format: 'text' }).run(document)).toBe(expected);
});

test.each([4, 7, 63, 64, 65, 1001])('a slash after %i backslashes, wherever the input is cut', (count) => {
  const slash = `${'\\'.repeat(count)}/`;
  const write = (value) =>
    `${'x '.repeat(300)}https:${slash}${slash}me:${value}@a.example${slash}?token=${value} `.repeat(3);
  const bytes = Buffer.from(write('S'));
  for (const size of [97, 700, bytes.length]) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    const all = [Buffer.from('first line\n'), ...chunks];
    expect(streamOutcome('mask', all, { only: 'token' })).toEqual({
      output: `first line\n${write('REDACTED')}`,
      warnings: [],
    });
  }
});
