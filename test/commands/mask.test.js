// `mask`, on documents that are written twice: with secrets, and with the mask in their place.
import fc from 'fast-check';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NAMES_ANYWHERE, NAMES_IN_URLS, spellingsOf } from '../../src/commands/mask/secret-names.ts';
import { LOOKS } from '../../src/commands/mask/looks.ts';
import { TRACKING_NAMES } from '../../src/edits/tracking-names.ts';
import { createCoder, editQuery } from '../../src/index.ts';
import { runFiles } from '../../src/node.ts';
import { chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { read } from '../support/manual.js';
import { expectMaskedInParts, streamOutcome } from '../support/outcome.js';
import { ROOT, scratch } from '../support/process.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const masker = createCoder('mask');
const lister = createCoder('mask', { list: true });
const binary = (text) => Buffer.from(text).toString('latin1');

const secretName = fc.constantFrom('password', 'X-Api-Key', 'refreshToken', 'user[password]', 'Cookie', 'db.secret');
const otherName = fc.constantFrom('code', 'key', 'max_tokens', 'name', 'é', 'a,', 'token_type');
const odd = fc.string({ unit: fc.constantFrom(...'a é"\\/,{}:=\n', 'https://a/?b=', '\\"'), maxLength: 5 });
const plain = fc.constantFrom('', 'a', 'token', 'x,', '{', 'say "token": null', 1, null, true);

/** Each gives a function from `hide`, which gives what stands for a secret, to a value of JSON. */
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    plain.map((given) => () => given),
    fc
      .tuple(secretName, odd, otherName)
      .map(([name, text, other]) => (hide) => ({ [other]: 'n', [name]: hide(`${text}SECRET${text}`), token: '' })),
    fc.tuple(secretName, odd).map(([name, text]) => (hide) => ({ name, value: hide(`SECRET${text}`), path: '/' })),
    fc
      .tuple(otherName, secretName)
      .map(([other, name]) => () => [{ name: other, value: 'v' }, { name, n: 1, value: 'v' }, name, 'v']),
    fc.constantFrom(
      (hide) => `https://me:${hide('SECRET')}@a.example/?code=${hide('SECRET')}&n=1`,
      (hide) => `n=1 pwd=${hide('SECRET')} code=1`,
    ),
    fc.array(tie('value'), { maxLength: 3 }).map((all) => (hide) => all.map((make) => make(hide))),
    fc.tuple(otherName, tie('value')).map(([name, make]) => (hide) => ({ [name]: make(hide) })),
    fc
      .tuple(tie('value'), fc.constantFrom(0, 1))
      .map(([make, indent]) => (hide) => ({ body: JSON.stringify([make(hide)], null, indent) })),
  ),
}));

const LAYOUTS = [
  (all) => all.map((one) => JSON.stringify(one)).join('\n'),
  (all) => JSON.stringify(all),
  (all) => JSON.stringify(all, null, 2),
  (all) =>
    JSON.stringify(all, null, '\t')
      .replace(/^(\s*"(?:[^"\\]|\\.)*"): /gm, '$1\n:\n')
      .replaceAll('\n', '\r\n'),
];

const documents = fc
  .tuple(fc.array(value, { minLength: 1, maxLength: 12 }), fc.constantFrom(...LAYOUTS))
  .map(([makers, layOut]) =>
    [(text) => text, () => 'REDACTED'].map((hide) => `${layOut(makers.map((make) => make(hide)))}\n`),
  );

test('masking gives the masked document, however the input arrives', () => {
  const property = fc.property(documents, fc.integer({ min: 1, max: 200 }), ([document, expected], size) => {
    const chunks = chunksOf(Buffer.from(document), [size]);
    expect(masker.run(document)).toBe(expected);
    expect(streamOutcome('mask', chunks, {})).toEqual({ output: binary(expected), warnings: [] });
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('and in small shards on workers, and in slices', async () => {
  const samples = fc.sample(documents, RUNS / 2);
  const [document, expected] = [0, 1].map((side) => samples.map((pair) => pair[side]).join(''));
  await expectMaskedInParts(document, expected, [23, 7]);
});

test.each([1, 2, 3, 50])('a record with a column too many and %i secrets in each is masked whole', (count) => {
  const table = (secret) => {
    const text = `x${` token=${secret}`.repeat(count)}`;
    return `note\n${`"${text}",see ${text}\n`.repeat(3)}`;
  };
  const { output } = streamOutcome('mask', [Buffer.from(table('a'))], { format: 'csv', separator: ',' });
  expect(output).toBe(table('REDACTED'));
});

test('a list has exactly the places that change, and no value', () => {
  const property = fc.property(documents, ([document, expected]) => {
    const list = lister.run(document);
    const lines = binary(document).split('\n');
    const masked = binary(expected).split('\n');
    const places = [...list.matchAll(/^-:(\d+):(\d+): (.*)$/gm)];
    expect([places.length, list.includes('SECRET'), lister.run(expected)]).toEqual([
      expected.split('REDACTED').length - 1,
      false,
      '',
    ]);
    // What lies before a line's first place is the same in both, and the mask follows it.
    for (const [i, [, line, column]] of places.entries())
      if (places[i - 1]?.[1] !== line)
        expect(masked[line - 1].startsWith(`${lines[line - 1].slice(0, column - 1)}REDACTED`)).toBe(true);
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

test.each([
  ['https://0123456789abcdef0:p?token=x@a/?a%5BToken%5D=S', '-:1:9: user\n-:1:27: password\n-:1:53: a[Token]'],
  ['/a?token=https://me:S@b/&next=%2Fb%3Fsig%3DS', '-:1:10: token\n-:1:44: sig'],
  ['é "/a?n=1&amp;key=S" {"name":"Cookie","value":"S"}', '-:1:20: key\n-:1:49: Cookie'],
  ['/a?b%3Ftoken%3DSECRET%26c_token=S', '-:1:16: token\n-:1:33: c_token'],
])('the list of %s', (document, list) => expect(lister.run(document)).toBe(list));

test.each([
  ['{\\x22password\\x22:\\x22S\\x5C\\x22S\\x22}', '{\\x22password\\x22:\\x22REDACTED\\x22}'],
  [
    '"{\\u0022pwd\\u0022: \\u0022S\\\\\\\\\\u0022,\\u0022n\\u0022:1}"',
    '"{\\u0022pwd\\u0022: \\u0022REDACTED\\u0022,\\u0022n\\u0022:1}"',
  ],
  ['{"a":"b","c": "d","Name":"jwt","VALUE": "S"}', '{"a":"b","c": "d","Name":"jwt","VALUE": "REDACTED"}'],
  ['{"a":"b","u[pwd]":"S","c":"d","toke%6E":"S"}', '{"a":"b","u[pwd]":"REDACTED","c":"d","toke%6E":"REDACTED"}'],
  ['<a b="{&quot;jwt&quot;:&quot;S&quot;}">', '<a b="{&quot;jwt&quot;:&quot;REDACTED&quot;}">'],
  ['{"cut":"{\\"token\\":\\"S S","n":"1"}', '{"cut":"{\\"token\\":\\"REDACTED","n":"1"}'],
  ['<a accesskey="n" accesskey="SS" accessKey="S">', '<a accesskey="n" accesskey="REDACTED" accessKey="REDACTED">'],
  ['type={hidden ? "password" : "text"}'],
  ['{"m":"no \\"token\\": ","n":"1"}'],
])('the members of %s', (document, expected = document) => expect(masker.run(document)).toBe(expected));

test('a string that its line cuts short is masked, and its end is in doubt', () => {
  const { output, warnings } = streamOutcome('mask', [Buffer.from('{"token":"SS\n{"n":"1"}\n')], {});
  expect([output, warnings.map(({ code }) => code)]).toEqual(['{"token":"REDACTED\n{"n":"1"}\n', ['doubtful-end']]);
});

test('only some names are masked, or all but those that are excepted', () => {
  const text = '{"token":"S"} a[token]=S pageToken=S /?code=S&sig=S';
  expect(createCoder('mask', { only: 'token', maskWith: 'X' }).run(`${text} Bearer ${'a1'.repeat(9)}`)).toBe(
    `{"token":"X"} a[token]=X pageToken=S /?code=S&sig=S Bearer ${'a1'.repeat(9)}`,
  );
  expect(createCoder('mask', { except: ['page*', 'code', 'a[*'], maskWith: 'X' }).run(text)).toBe(
    '{"token":"X"} a[token]=S pageToken=S /?code=S&sig=X',
  );
});

test('many patterns mask what each would alone', () => {
  const patterns = [...spellingsOf(NAMES_ANYWHERE), 'a b', 'é', 'x', 'a.b'];
  const pieces = [
    'token',
    'Tok%65n',
    'api',
    '%5F',
    '-',
    'Key',
    'pwd',
    'a',
    '+',
    '%20',
    'b',
    'x',
    '%C3%A9',
    '%2E',
    '[',
    ']',
    '%5D',
    '[]',
  ];
  const signs = ['=S', '%3DS', '%253dS', '&', '%26', '%3F', ';', '/'];
  const url = fc
    .string({ unit: fc.constantFrom(...pieces, ...signs, ...signs), maxLength: 12 })
    .map((text) => `/a?${text}`);
  // With a pattern that has no end, the sieve goes by clues.
  const [byEnds, byClues] = [patterns, [...patterns, 'zzz*']].map((only) => createCoder('mask', { only }));
  const property = fc.property(url, (text) => byEnds.run(text) === byClues.run(text));
  fc.assert(property, { numRuns: 20 * RUNS });
});

test('a list of a folder is the dry run, and is empty after masking', async () => {
  const cwd = scratch();
  const folder = scratch({ 'a.log': 'ok\ntoken=S\n', 'b.json': '{"pwd": "S"}' });
  const list = `${join(folder, 'a.log')}:2:7: token\n${join(folder, 'b.json')}:1:10: pwd\n`;
  expect(await urlmill(['mask', '--list', folder])).toMatchObject({ status: 1, out: list, err: '' });
  expect((await urlmill(['mask', folder, '--output-dir', cwd])).status).toBe(0);
  expect(await urlmill(['mask', '--list', cwd])).toMatchObject({ status: 0, out: '', err: '' });
  writeFileSync(join(cwd, 'c'), 'jwt=S');
  expect((await runFiles('mask', cwd, join(folder, 'list'), { list: true })).findings).toBe(1);
});

test('real JSON parses after it, and has other values only where the list says', () => {
  const folder = join(ROOT, 'node_modules');
  const packages = readdirSync(folder).filter((name) => /^[a-z]/.test(name));
  const texts = packages.flatMap((name) =>
    readdirSync(join(folder, name))
      .filter((file) => file === 'package.json')
      .map((file) => readFileSync(join(folder, name, file), 'utf8')),
  );
  const options = { name: ['name', 'description', 'url'] };
  const [wide, list] = [createCoder('mask', options), createCoder('mask', { ...options, list: true })];
  expect(texts.length).toBeGreaterThan(50);
  for (const text of texts) {
    const result = wide.run(text);
    expect([JSON.parse(result).name, result.split('REDACTED').length - 1]).toEqual([
      'REDACTED',
      list.run(text).split('\n').length,
    ]);
  }
});

test.each([
  ['docs/mask.md', '### Masked anywhere', NAMES_ANYWHERE],
  ['docs/mask.md', "### Masked only in a URL's pairs", NAMES_IN_URLS],
  ['docs/urls.md', '### Tracking parameters', TRACKING_NAMES],
])('%s has the names under %s', (page, heading, names) => {
  const section = read(page).split(heading)[1].split('\n#')[0];
  const rows = section.match(/^\|.*`.*$/gm).map((row) => row.match(/(?<=[ |]`)[^` ]+(?=`)/g));
  expect(rows).toEqual(names);
});

test('the help has the names', async () => {
  const { out } = await urlmill(['mask', '--help']);
  const listed = out
    .split('\n\nOptions')[0]
    .match(/^ {2}.*/gm)
    .join(' ')
    .trim()
    .split(/ +/);
  expect(listed).toEqual([...NAMES_ANYWHERE, ...NAMES_IN_URLS, [...new Set(LOOKS.map(({ name }) => name))]].flat());
});

test('each tracking name goes in any case, and other edits keep their own rule for case', () => {
  const names = TRACKING_NAMES.flat().map((name) => name.replace('*', 'x'));
  const kept = 'ref=1&source=1&id=1&cid=1&si=1&gclid2=1&A=1';
  const urls = names.map((name) => `/?${name}=1&${kept}&${name.toUpperCase()}=2`);
  expect(createCoder('query', { removeTracking: true }).many(urls)).toEqual(urls.map(() => `/?${kept}`));
  expect(editQuery('/?GCLID=1&A=1&a=2', { removeTracking: true, remove: 'a' })).toBe('/?A=1');
});
