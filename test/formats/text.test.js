// `--format text` finds the URLs of any text, changes no other byte, and breaks no JSON or XML.

import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createCoder, createStream, decode } from '../../src/index.ts';
import { chunkSizes, chunksOf, shardSize, textOf } from '../support/arbitraries.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { scaled } from '../support/seed.js';
import { scratch } from '../support/process.js';
import { mayHaveCode, referenceUrls } from '../support/text-reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const MIB = 2 ** 20;
const inText = (kind, options) => createCoder(kind, { ...options, format: 'text' });

const STARTS = [
  'https://',
  'https://',
  'a+b:\\/\\/',
  '://',
  '/',
  '/',
  '\\/',
  '=/',
  'a-long-word-of-twenty',
  'x',
  '1',
  'example.com',
];
const WITHIN = [
  '?',
  '?',
  '&',
  '=',
  '#',
  'q=',
  'token=S',
  '%41',
  '%22',
  '%26',
  '%E3%80%82',
  '%FF',
  '%',
  'é',
  '東',
  '🚀',
  '@',
];
const PUNCTUATION = [..."()[]{}''.,,;:!|*_", '**', '--', '...'];
const SPELLINGS = [
  '&amp;',
  '\\u0026',
  '\\u003d',
  '&#38;',
  '&#x3D;',
  '&#233;',
  '&apos;',
  '&quot;',
  '&gt;',
  '&copy;',
].concat([
  '\\u00e9',
  '\\u002b',
  '\\u3002',
  '\\ud83d\\ude80',
  '\\\\u0026',
  '\\u002F',
  '&#x2F;',
  '&amp;amp;',
  '\\u0026amp;',
  '\\x26',
  ...[...'?=&;!$*()[]'].map((sign) => `\\${sign}`),
]);
const ENDERS = [' ', ' ', '\n', '\r\n', '\t', '"', '>', '`', '\\', '\\n', '\\u003c', '\\x22', '。', '\xa0', '\x01'];
const TAGS = ['<', '<a href=', "<a b='", '<loc>', '</loc>', '<![CDATA[', ']]>', '<!--', '-->', '%2D'];
const untagged = fc.oneof(
  textOf([...STARTS, ...WITHIN, ...PUNCTUATION, ...SPELLINGS, ...ENDERS, '<-'], 40),
  textOf([...STARTS, ...WITHIN, ...PUNCTUATION, ...SPELLINGS, '`', '\\', '。'], 80),
);
// The reference does not know the targets of Markdown's links, which count even without a sign of a URL.
const uncoded = untagged.filter((text) => !mayHaveCode(text) && !/\]\([./\\&]/.test(text));
const CODE = [
  '"GET ',
  ' HTTP/1.1"',
  ',"',
  '\\"',
  ' token=',
  'token="',
  "token='",
  '%3D',
  '\x1b[1m',
  '(/',
  '/g,',
  '${',
  '//u:p',
  '*/',
];
const anyText = fc.oneof(
  untagged,
  textOf([...STARTS, ...WITHIN, ...PUNCTUATION, ...SPELLINGS, ' ', ' ', '"', ...CODE, ...CODE], 400),
  textOf([...STARTS, ...WITHIN, ...PUNCTUATION, ...SPELLINGS, ...ENDERS, ...TAGS, ...TAGS], 80),
);

const REWRITES = [
  ['decode', {}],
  ['decode', { rounds: 'auto', plus: true }],
  ['decode', { iri: true }],
  ['decode', { fallbackCharset: 'latin1', part: 'values' }],
  ['encode', {}],
  ['encode', { set: 'url' }],
  ['encode', { set: 'all' }],
  ['encode', { part: 'values', set: 'whatwg-c0' }],
  ['normalize', { base: 'https://example.org/', canonical: true }],
  ['query', { remove: ['token', 'q'] }],
  ['query', { keepMatching: 'q', sort: true }],
  ['mask', { only: ['token', 'a', 'b'], maskWith: '<"&\'>' }],
  ['query', { replaceMatching: { '*': '<"&\'>' } }],
  ['mask', { only: 'token' }],
  ['query', { add: { k: '"', l: "'" }, replace: { q: '&' } }],
  ['query', { unwrap: 'u' }],
];

test.each([
  [{ remove: 'token' }, 'https://a.example/?n=1'],
  [{ sort: true }, 'https://a.example/?n=1&token=a!(b)'],
  [{ add: { m: 2 } }, 'https://a.example/?token=a!(b)&n=1&m=2'],
])('after query %j, a shell still reads a URL with backslashes as one word', (options, expected) => {
  const script = inText('query', options).run(String.raw`printf %s https://a.example/\?token\=a\!\(b\)\&n\=1`);
  expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' })).toBe(expected);
});

test.each([
  ['/* https://a.example/', '\\*/'],
  ['<![CDATA[https://a.example/', '\\]]>'],
])('a backslash does not take the end of %s into its URL', (start, end) => {
  expect(inText('query', { add: { n: 1 } }).run(start + end)).toBe(`${start}?n=1${end}`);
});

test('a regular expression in a string is no path', () => {
  expect(inText('get', { items: 'url' }).run(String.raw`a('[:\/\?]', r'/\*(?!/)')`)).toBe('');
});

test('a closing tag is no link, but a path in angle brackets is', () => {
  const page = '<b>url(</b> <x:i>[a](</x:i>) [b](</c/d>)';
  expect(inText('get', { items: 'url' }).run(page)).toBe('/c/d');
});

test('it finds what the naive reference finds', () => {
  const finder = inText('get', { items: 'url' });
  const property = fc.property(uncoded, (text) => {
    expect(finder.run(text)).toBe(
      referenceUrls(text)
        .map(({ value }) => value)
        .join('\n'),
    );
  });
  fc.assert(property, { numRuns: 10 * RUNS });
});

test('a name does not go on past punctuation that ends its URL', () => {
  expect(inText('get', { items: 'url' }).run('https://a/,https://b/&。n=1')).toBe('https://a/\nhttps://b/&');
});

test('a job changes the URLs and no other byte', () => {
  const escaper = inText('encode', { set: 'all' });
  const escaped = (value) => Buffer.from(value).toString('hex').toUpperCase().replace(/../g, '%$&');
  const property = fc.property(uncoded, (text) => {
    const expected = referenceUrls(text).reduceRight(
      (all, { start, written, value }) => all.slice(0, start) + escaped(value) + all.slice(start + written.length),
      text,
    );
    expect(escaper.run(text)).toBe(expected);
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('with no edit that matches, the output is the input', () => {
  const coder = inText('query', { remove: 'none', unwrap: 'none', ignoreCase: true });
  fc.assert(
    fc.property(
      anyText.filter((text) => !text.includes('@')),
      (text) => coder.run(text) === text,
    ),
    { numRuns: 3 * RUNS },
  );
});

test('each separator that stays keeps its own spelling', () => {
  const remover = inText('query', { remove: 'token' });
  const pair = fc.tuple(
    fc.constantFrom('&', '&amp;', '\\u0026', '&#038;'),
    fc.constantFrom('a=\\/b/', 'b', 'c=&#233;é', 'a=2', 'token=S'),
  );
  const property = fc.property(fc.array(pair), (pairs) => {
    const url = (some) => `"https:\\/\\/example.com/p?n=1${some.flat().join('')}"`;
    expect(remover.run(url(pairs))).toBe(url(pairs.filter(([, text]) => text !== 'token=S')));
  });
  fc.assert(property);
});

describe('what parsed before parses after', () => {
  const wrapped = `https://example.com/?u=${encodeURIComponent('https://example.org/"<a>\'\\?x=]]>&y=\n\ufffe')}`;
  const value = fc.oneof(
    textOf(
      [
        ...STARTS,
        ...WITHIN,
        ...PUNCTUATION,
        wrapped,
        ' ',
        ' ',
        '"',
        '\\',
        '\n',
        '<',
        '>',
        '%5C',
        '%3C',
        '%27',
        '%2D',
        '%00',
      ],
      20,
    ),
    fc.constant(wrapped),
  );
  const rewrite = fc.constantFrom(...REWRITES.map(([kind, options]) => inText(kind, options)));

  test('JSON', () => {
    const unit = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const ways = [
      (json) => json,
      (json) => json.replaceAll('/', '\\/').replace(/[^ -~]/g, unit),
      (json) => json.replace(/[&<>=']/g, unit),
    ];
    const property = fc.property(fc.array(value), fc.constantFrom(...ways), rewrite, (values, spell, coder) => {
      const json = spell(JSON.stringify(values.map((text) => ({ url: text, body: JSON.stringify(text) }))));
      expect(JSON.parse(coder.run(json))).toHaveLength(values.length);
    });
    fc.assert(property, { numRuns: 5 * RUNS });
  });

  test('XML', () => {
    const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
    const escaped = (text, chars) => text.replace(chars, (char) => ENTITIES[char]);
    const ways = [
      (text) => `<loc>${escaped(text, /[&<>]/g)}</loc>`,
      (text) => `<p><b/> and ${escaped(text, /[&<>"']/g)}\n</p>`,
      (text) => `<a href="${escaped(text, /[&<"]/g)}"/>`,
      (text) => `<a\n id="1" href = '${escaped(text, /[&<']/g)}'/>`,
      (text) => `<c><![CDATA[${text.replaceAll(']]>', '')}]]></c>`,
      // In HTML, `<!-->` is a whole comment.
      (text) => `<d><!--${text.replaceAll('-', '').replace(/^>+/, '')}--></d>`,
    ];
    const element = fc.tuple(fc.constantFrom(...ways), value).map(([write, text]) => write(text));
    const property = fc.property(
      fc.constantFrom('', '<?xml version="1.0"?>\n'),
      fc.array(element),
      rewrite,
      (start, all, coder) => {
        expect(parseXml(coder.run(`${start}<root>${all.join('')}</root>\n`)).root.children).toHaveLength(all.length);
      },
    );
    fc.assert(property, { numRuns: 5 * RUNS });
  });
});

describe('however the text is cut, the result is the same', () => {
  const job = fc.constantFrom(...REWRITES, ['get', { items: 'url' }], ['check', {}], ['check', {}], ['parse', {}]);
  const textFile = (text) => Buffer.from(`first line of text\n${text}`);

  test('wherever a cut could fall in the protocol of a request', () => {
    for (let length = 170; length < 220; length++) {
      const bytes = textFile(`${'-'.repeat(length)} "GET /a?b c HTTP/1.1" ${'-'.repeat(400)}`);
      const chunks = [bytes.subarray(0, 19), bytes.subarray(19, 19 + 400), bytes.subarray(19 + 400)];
      expect(streamOutcome('get', chunks, { items: 'url', format: 'text' }).output).toBe('/a?b c\n');
    }
  });

  test.each(['""', '"""'])('where the text may be cut within the quotes %s that would close a value', (quotes) => {
    const bytes = textFile(`token=${quotes}a b,${quotes} key=c`);
    const options = { only: '*' };
    const whole = streamOutcome('mask', [bytes], options);
    expect(whole.warnings.map(({ code }) => code)).toEqual(['doubtful-end']);
    expect(streamOutcome('mask', chunksOf(bytes, [1]), options)).toEqual(whole);
  });

  test.each(['GET', 'https://b/'])('where a cut before %j would let a quote close a value', (next) => {
    for (let length = 160; length < 220; length++) {
      const bytes = textFile(`${'-'.repeat(400)} a="b token="/ c"${next} ${'-'.repeat(length)}`);
      const chunks = [bytes.subarray(0, 19), bytes.subarray(19), Buffer.from('\n')];
      expect(streamOutcome('mask', chunks, {})).toEqual(streamOutcome('mask', [Buffer.concat(chunks)], {}));
    }
  });

  test('where a cut would part a quote within a value from its partner', () => {
    const url = 'https://';
    const value = `${url.repeat(3)} HTTP/1.1"\\&${url.repeat(3)}token=`;
    const rest = `'${url.repeat(2)}\\"token="\x1b[1m${url.repeat(20)},"${url.repeat(15)}`;
    const bytes = textFile(`"GET token='${value}${rest}`);
    for (const chunks of [[bytes], chunksOf(bytes, [4, 1])])
      expect(streamOutcome('mask', chunks, { only: 'token' }).output).toContain(`"GET token='REDACTED'https:`);
  });

  test.each(['/https://b/%41', '/gx', '/g&amp;', '/🚀'])(
    'where a cut within %j would close a regular expression',
    (rest) => {
      for (let length = 160; length < 220; length++) {
        const bytes = textFile(`${'-'.repeat(400)}=/[%41] a${rest} ${'-'.repeat(length)}`);
        const chunks = [bytes.subarray(0, 19), bytes.subarray(19), Buffer.from('\n')];
        const { output } = streamOutcome('decode', chunks, { format: 'text' });
        expect(output).toBe(`${bytes.toString('latin1')}\n`.replaceAll('%41', 'A'));
      }
    },
  );

  test('in chunks', () => {
    const property = fc.property(anyText, job, chunkSizes, (text, [kind, options], sizes) => {
      const [bytes, all] = [textFile(text), { ...options, format: 'text' }];
      expect(streamOutcome(kind, chunksOf(bytes, sizes), all)).toEqual(streamOutcome(kind, [bytes], all));
    });
    fc.assert(property, { numRuns: 3 * RUNS });
  });

  test('in shards, on any threads', () => {
    const path = join(scratch(), 'in');
    const property = fc.asyncProperty(
      anyText,
      job,
      shardSize,
      fc.nat(19),
      async (text, [kind, options], shardBytes, way) => {
        writeFileSync(path, textFile(text));
        const chosen = jobOf(kind, { ...options, format: 'text' });
        const settings = way === 0 ? pooled(shardBytes) : { jobs: 1, tuning: { shardBytes } };
        expect(await fileOutcome(chosen, path, settings)).toEqual(await fileOutcome(chosen, path, { jobs: 1 }));
      },
    );
    return fc.assert(property, { numRuns: RUNS / 4, endOnFailure: true });
  });
});

test('decoding leaves what would end a URL, in its own letter case', () => {
  const kept = '%20%22%27%28%29%3c%3e%5b%5d%5c%60%7b%7d%26%0a%7f%e3%80%82%c2%a0%c2%85%ff';
  expect(decode(`(/a${kept}%c3%a9%2c)`, { format: 'text' })).toBe(`(/a${kept}é,)`);
});

test.each([
  ['<loc>\n  https://a.example/?a\n</loc>', '&amp;'],
  ['<b>x</b>https://a.example/?a y', '&amp;'],
  ['<html><a\nhref=https://a.example/?a>', '&amp;'],
  ['<html><p>see https://a.example/?a</p></html>', '&'],
  ['<loc><![CDATA[https://a.example/?a]]></loc>', '&'],
  ['Mail <https://a.example/?a>', '&'],
  ['>https://a.example/?a', '&'],
  ['level=info url="https://a.example/?a"', '&'],
])('a new pair in %j follows %s', (text, separator) => {
  expect(inText('query', { add: { k: 'v' } }).run(text)).toBe(text.replace('?a', `?a${separator}k=v`));
});

/** The bytes that come out, for a text of one line. */
async function lengthOf(options, ...parts) {
  const chunks = parts.flatMap(([unit, size = unit.length]) =>
    size < MIB ? [Buffer.alloc(size, unit)] : Array(size / MIB).fill(Buffer.alloc(MIB, unit)),
  );
  let length = 0;
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(
    createStream(options.only ? 'mask' : 'query', { ...options, format: 'text' }),
  ))
    length += chunk.length;
  return length;
}

test.each(['a', '{"u":"/a?bcde"},'])('a line of %j may be longer than a URL may', async (unit) => {
  expect(await lengthOf({ only: 'token' }, [unit, 70 * MIB], [' /?token=S'])).toBe(
    70 * MIB + ' /?token=REDACTED'.length,
  );
});

// Any of these would outlast the test's time limit if it took quadratic time.
test.each([
  '://',
  'a://',
  '/',
  '=/',
  "'/=/",
  '(',
  '(/',
  '/?a=?',
  '%25',
  '%253F',
  '&amp;',
  '\\/',
  '://:@',
  ',/',
  ',a://b',
  '(/[',
  'token= ',
  "n='",
  '"GET /',
  '(//a:b)',
  '&a',
  '%3D',
  '/;a',
  '${',
])('a text of %j', async (unit) => {
  const size = scaled(MIB);
  for (const options of [{ only: 'token' }, { remove: 'token', unwrap: 'a' }])
    expect(await lengthOf(options, ['/?b='], [unit, size], [' '], [unit, size])).toBe(2 * size + 5);
});

test('a URL past the limit is refused with its place', async () => {
  const refusal = {
    code: 'too-long',
    line: 2,
    offset: 11,
    message: expect.stringContaining('URL is longer than 64 MiB'),
  };
  await expect(lengthOf({}, ['first\nsee (https://'], ['a', 65 * MIB])).rejects.toMatchObject(refusal);
});
