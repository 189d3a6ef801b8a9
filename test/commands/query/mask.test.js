// Masking, unwrapping and ignoring case.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCoder, editQuery } from '../../../src/index.ts';
import { textOf } from '../../support/arbitraries.js';
import { quoted } from '../../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const hex = (text) => Buffer.from(text).toString('hex').replace(/../g, '%$&');

/** How real encoders put a URL into a value. Each leaves letters and digits alone. */
const ENCODERS = [
  encodeURIComponent,
  (text) => encodeURIComponent(text).replace(/%../g, (escape) => escape.toLowerCase()),
  (text) => encodeURIComponent(text).replaceAll('%2F', '/'),
  (text) => text.replace(/[%&=#@:]/g, encodeURIComponent),
];

const others = fc.array(fc.constantFrom('a=1', 'b', 'tokens=2', 'c=%2Fx%3Fy', 'd=é', 'e=', 'token=', 'token'), {
  maxLength: 2,
});
const among = (before, pair, after) => [...before, pair, ...after].join('&');
const name = fc.constantFrom('token', 'Token', 'TOKEN', '%74oken', 'to%4Ben');

/** A function from the secret to a URL that holds it. */
const innermost = fc.oneof(
  fc
    .tuple(
      fc.constantFrom('/p?', 'https://example.com/?', '/p?a=1#', '/#/page?'),
      others,
      name,
      others,
      fc.constantFrom('', '#top'),
    )
    .map(
      ([front, before, key, after, end]) =>
        (secret) =>
          front + among(before, `${key}=${secret}`, after) + end,
    ),
  fc.constantFrom('u', '', 'a%40b').map((user) => (secret) => `https://${user}:${secret}@example.com:81/p?a=1`),
);

const planted = fc
  .tuple(
    innermost,
    fc.array(fc.tuple(fc.constantFrom(...ENCODERS), fc.constantFrom('/in?', '/in#'), others, others), { maxLength: 3 }),
    fc.boolean(),
  )
  .map(([inner, layers, isRawInside]) => (secret) => {
    const url = layers.reduce(
      (text, [encode, front, before, after]) => front + among(before, `next=${encode(text)}`, after),
      inner(secret),
    );
    return isRawInside ? `/raw?to=${url}` : url;
  });

const unitEscape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
const asPhp = (url) => JSON.stringify(url).replaceAll('/', '\\/').replaceAll('&', '\\u0026');
/** Masks a value that is one URL. */
const maskUrl = (url, options) => createCoder('mask', { only: 'token', format: 'lines', ...options }).run(url);

const PLACES = [
  [{}, (url) => url],
  [{ format: 'csv', field: 2, separator: ',' }, (url) => `1,${quoted(url)},2`],
  [{ format: 'jsonl', field: 'u' }, (url) => `{"u":[${asPhp(`GET ${url} HTTP/1.1`)}]}`],
  [{ format: 'log', field: 'request' }, (url) => `192.0.2.1 "GET ${url} HTTP/1.1" 200`],
  [{ format: 'text' }, (url) => `failed (${url}), again: ${url}.`],
  [{ format: 'text' }, (url) => `{"log":"a\\n${asPhp(url).slice(1)}}`],
  [{ format: 'text' }, (url) => JSON.stringify({ log: `{"u":${asPhp(url)}}` })],
  [{ format: 'text' }, (url) => JSON.stringify(url).replace(/[é+&=]/g, unitEscape)],
  [{ format: 'text' }, (url) => `<a href='${url.replaceAll('&', '&amp;')}'>`],
].map(([options, write]) => [createCoder('mask', { format: 'lines', ...options, only: 'token', strict: true }), write]);

test('a secret at any depth, in any spelling and place, becomes the mask, and nothing else changes', () => {
  const anyCase = createCoder('mask', { only: 't*N', format: 'lines' });
  const secret = fc.constantFrom('S', 'Se%2Fcr+et==', 'a.b-c_d~e');
  const property = fc.property(planted, secret, fc.constantFrom(...PLACES), (urlWith, text, [coder, write]) => {
    expect(coder.run(write(urlWith(text)))).toBe(write(urlWith('REDACTED')));
    expect(anyCase.run(urlWith(text))).toBe(urlWith('REDACTED'));
  });
  fc.assert(property, { numRuns: 10 * RUNS });
});

test('masking twice is masking once', () => {
  const noise = textOf(
    [
      '?',
      '&',
      '=',
      '#',
      'token',
      'token=',
      'a',
      '%3F',
      '%26',
      '%3D',
      '%23',
      '%25',
      '3F',
      '26',
      '3D',
      '%',
      '://',
      ':',
      '@',
      '%40',
      ' ',
      '&amp;',
    ],
    25,
  );
  const coders = ['REDACTED', 'a b&c=?'].flatMap((maskWith) =>
    ['lines', 'text'].map((format) => createCoder('mask', { only: 'token', maskWith, format })),
  );
  const property = fc.property(noise, fc.constantFrom(...coders), (text, coder) => {
    // A value within an authority may hold the `?` that ends it, and the second run then finds a password too.
    fc.pre(!/:\/\/.*token.*(?:@|%40)/.test(text));
    // A value in a path may likewise hold the `?`, `#`, `/` or `&` at which the first run ends it.
    fc.pre(!/^[^?#]*token(?:=|%3D)(?:.*[?#&]|\S*\/)|token=[#&]/.test(text));
    // Any value may hold what looks like the start of another URL.
    fc.pre(!/token=(?:\S*:\/\/|\?)/.test(text));
    const once = coder.run(`/${text}`);
    expect(coder.run(once)).toBe(once);
  });
  fc.assert(property, { numRuns: 10 * RUNS });
});

test.each([
  [
    '/?n=%2F%3Ftoken%3DS&o=%253Ftoken%253DS&token=S',
    { maskWith: 'a b' },
    '/?n=%2F%3Ftoken%3Da%2Bb&o=%253Ftoken%253Da%252Bb&token=a+b',
  ],
  [`/?n=${hex(hex('/?token=S&a'))}`, {}, `/?n=${hex(hex('/?token='))}REDACTED${hex(hex('&a'))}`],
  ['/?n=/a?token=S%26T&m=2', {}, '/?n=/a?token=REDACTED&m=2'],
  ['/token=S/a?q=token%3DS%26token%3DS&a=token', {}, '/token=REDACTED/a?q=token%3DREDACTED%26token%3DREDACTED&a=token'],
  ['/a;token=S/b?c=1;token=S?d&token=a;b', {}, '/a;token=REDACTED?c=1;token=REDACTED?d&token=REDACTED'],
  ['/?u=jdbc%3Ax%3Btoken%3DS%3Ba%3D1&b', {}, '/?u=jdbc%3Ax%3Btoken%3DREDACTED%3Ba%3D1&b'],
  ['/?a,b=S&a=S&b=S', { only: 'a,b' }, '/?a,b=REDACTED&a=S&b=S'],
  ['x://u:a?token=b@h/?token=S', {}, 'x://u:REDACTED@h/?token=REDACTED'],
  ['smtp://me@a.example:p/w@b.example', {}, 'smtp://me@a.example:REDACTED@b.example'],
  ['nats://a:S@one.example:4222,b:S@two.example', {}, 'nats://a:REDACTED@one.example:4222,b:REDACTED@two.example'],
  ['https://k7Qw2Zr9Lm4Xc8Vb:x@example.com', {}, 'https://REDACTED:REDACTED@example.com'],
  ['/?u=https%3A%2F%2Fk7Qw2Zr9Lm4Xc8Vb%40h', {}, '/?u=https%3A%2F%2FREDACTED%40h'],
  ['ssh://k7Qw2Zr9Lm4Xc8Vb@h/ https://k7Qw2Zr9Lm4Xc8V@h/ https://www.example.com,bob@h', {}, undefined],
  ['https://h:${PORT}/a@b https://h:$PORT/a@b https://h:{{p}}/a@b https://[::1]:80/a@b file://C:/a@b', {}, undefined],
  ['x://db:1433;user=a@b x://a:1,b:2/c@e git+ssh://git@h:a/b@v1 https://h:80,https://h/a@b', {}, undefined],
  ['https://example.com:81/a@b?m=c:d@e&n=//h:1&o=@', {}, undefined],
  ['https://u@example.com/ https://u:@example.com/', {}, undefined],
  ['//u:p@s&s@example.com', {}, '//u:REDACTED@example.com'],
  ['/?a=1;token=S;b=2', {}, '/?a=1;token=REDACTED;b=2'],
  ['/?a+b=S&%C3%A9=S&n=%3Fa%2Bb%3DS', { only: ['a b', 'é'] }, '/?a+b=REDACTED&%C3%A9=REDACTED&n=%3Fa%2Bb%3DREDACTED'],
  ['/?token=S&a', { maskWith: '' }, '/?token=&a'],
])('mask %s %j', (url, edits, expected = url) => expect(maskUrl(url, edits)).toBe(expected));

test('a mask may be far longer than what it hides', () => {
  const mask = 'x'.repeat(300);
  expect(maskUrl(`?${'=a&'.repeat(30_000)}`, { only: '*', maskWith: mask }) === `?${`=${mask}&`.repeat(30_000)}`).toBe(
    true,
  );
});

test('ignoring case is the same as editing in lower case', () => {
  const query = textOf(['a', 'A', 'b', 'B', '%41', 'É', '=', '&', '&'], 10);
  const key = fc.constantFrom('a', 'A', 'aB', 'A*', '*b', 'é');
  const lower = (text) => text.replaceAll('%41', 'a').replace(/[AB]/g, (capital) => capital.toLowerCase());
  const property = fc.property(
    query,
    fc.constantFrom('remove', 'keepMatching', 'replace'),
    key,
    (text, edit, given) => {
      fc.pre(edit !== 'replace' || !given.includes('*'));
      const edits = (word) => ({ [edit]: edit === 'replace' ? { [word]: 1 } : word });
      expect(lower(editQuery(`?${text}`, { ...edits(given), ignoreCase: true }))).toBe(
        lower(editQuery(`?${lower(text)}`, edits(lower(given)))),
      );
    },
  );
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('up to ten wrappings come off', () => {
  const inner = textOf(['/', '?', 'a=1', '&', '+', '%20', '%2541', 'é', '#'], 8).map(
    (rest) => `https://example.org/${rest}`,
  );
  const wrap = (url, times) =>
    times === 0 ? url : `https://safe.example/?u=no&u=${encodeURIComponent(wrap(url, times - 1))}&data=1#x`;
  const property = fc.property(inner, fc.nat(12), (url, times) => {
    expect(editQuery(wrap(url, times), { unwrap: ['q', 'u'] })).toBe(wrap(url, Math.max(0, times - 10)));
  });
  fc.assert(property);
});

test.each([
  [
    {},
    '/?u=HTTP%3A//a.example/%22%3c%3E%60%5C%09%7F%C2%85%FF%C3%A9%28%2C',
    'HTTP://a.example/%22%3c%3E%60%5C%09%7F%C2%85%FFé(,',
  ],
  [{}, '/?u=ftp%3A%2F%2Fa.example&u=https%3A%2F#u=https://a.example', undefined],
  [{}, '/?U=https://a.example/', undefined],
  [{ ignoreCase: true }, '/?U=https://a.example/', 'https://a.example/'],
  [{ remove: 'token' }, '/?u=https://a.example/%3Ftoken%3DS', 'https://a.example/'],
  [{}, 'see (/?u=https://a.example/%29%2C), ok', 'see (https://a.example/%29,), ok'],
  [{ format: 'csv', field: 2 }, '1,/?u=https://a.example/%2C', '1,"https://a.example/,"'],
  [{ field: 2, separator: '|' }, '1|/?u=https://a.example/%7C', '1|https://a.example/%7C'],
  [{ format: 'log', field: 1 }, '[/?u=https://a.example/%5B%5D]', '[https://a.example/[%5D]'],
  [
    { format: 'text' },
    "<a href='/?u=https://a.example/%27%29%E3%80%82%3Fa%26b'>",
    "<a href='https://a.example/%27%29%E3%80%82?a&amp;b'>",
  ],
])('unwrap %j %s', (options, text, expected = text) =>
  expect(createCoder('query', { unwrap: 'u', ...options }).run(text)).toBe(expected),
);
