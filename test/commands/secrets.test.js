// The spellings and looks of `mask`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LOOKS } from '../../src/commands/mask/looks.ts';
import { SPELLINGS } from '../../src/commands/mask/spellings.ts';
import { createCoder } from '../../src/index.ts';
import { chunksOf } from '../support/arbitraries.js';
import { read } from '../support/manual.js';
import { expectMaskedInParts, streamOutcome } from '../support/outcome.js';
import { jumbles, looks, secretDocuments } from '../support/secrets.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const masker = createCoder('mask');
const lister = createCoder('mask', { list: true });
const binary = (text) => Buffer.from(text).toString('latin1');
const inChunks = (text, size) => streamOutcome('mask', chunksOf(Buffer.from(text), [size]), {});
const sizes = fc.integer({ min: 1, max: 90 });

test('every spelling and look gives the masked document, however the input arrives, and the list has each place', () => {
  const property = fc.property(secretDocuments, sizes, ([document, expected], size) => {
    expect(masker.run(document)).toBe(expected);
    expect(inChunks(document, size)).toEqual({ output: binary(expected), warnings: [] });
    const list = lister.run(document);
    expect([list.split('-:').length, /k7/i.test(list), lister.run(expected)]).toEqual([
      expected.split('REDACTED').length,
      false,
      '',
    ]);
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('and in small shards on workers, and in slices', async () => {
  const samples = fc.sample(secretDocuments, RUNS / 2);
  const [document, expected] = [0, 1].map((side) => samples.map((pair) => pair[side]).join(''));
  await expectMaskedInParts(document, expected, [61, 17]);
});

test('a look is listed by its name, and spared by it', () => {
  const property = fc.property(looks, ([name, make]) => {
    const text = `${make((secret) => secret)}\n`.replace('KEY_SECRET=', '');
    expect(new Set(lister.run(text).match(/\S+$/gm))).toEqual(new Set([name]));
    expect(createCoder('mask', { except: name }).run(text)).toBe(text);
  });
  fc.assert(property);
});

test('any text is masked in chunks as it is whole', () => {
  const property = fc.property(fc.array(jumbles, { maxLength: 4 }), sizes, (parts, size) => {
    const text = `${parts.join('')}\n`;
    expect(inChunks(text, size).output).toBe(binary(masker.run(text)));
  });
  fc.assert(property, { numRuns: 5 * RUNS });
});

test('masking twice gives what masking once gave, whatever bytes a secret has', () => {
  const secret = fc.string({ unit: fc.constantFrom(...'aZ09!#$%&*+,-./:;=?@^_|~()[]{}'), minLength: 1, maxLength: 12 });
  const line = fc
    .tuple(
      fc.constantFrom('', 'at 1: ', '{"m":"'),
      fc.constantFrom(...SPELLINGS.flatMap(({ examples }) => examples)),
      secret,
      fc.constantFrom('', ' n=1', '"}', ', b'),
    )
    .map(([before, example, text, after]) => before + example.replace(/\bS\b/g, () => text) + after);
  const property = fc.property(fc.array(line, { maxLength: 4 }), (lines) => {
    const once = masker.run(lines.join('\n'));
    expect(masker.run(once)).toBe(once);
  });
  fc.assert(property, { numRuns: 5 * RUNS });
});

test('JSON stays JSON, with as many values', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      jumbles,
      jumbles,
      fc.constantFrom(1, -2e30, null, false),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(jumbles, tie('value'), { maxKeys: 1 }),
    ),
  }));
  const layouts = [
    (all) => JSON.stringify(all),
    (all) => JSON.stringify(all, null, 1),
    (all) => JSON.stringify(all, null, 1).replace(/\n */g, ' '),
  ];
  const shapeOf = (given) =>
    typeof given === 'string' ? '' : given && typeof given === 'object' ? Object.values(given).map(shapeOf) : given;
  const property = fc.property(fc.array(value), fc.constantFrom(...layouts), (all, layOut) => {
    expect(shapeOf(JSON.parse(masker.run(layOut(all))))).toEqual(shapeOf(all));
  });
  fc.assert(property, { numRuns: 5 * RUNS });
});

const R = 'REDACTED';
test.each([
  [`${'x '.repeat(900)}a="b" password=",S" n="1"`, `${'x '.repeat(900)}a="b" password="${R}" n="1"`],
  ['password="," token="""+S"""', `password="${R}" token="""${R}"""`],
  ['url = "/?password=" + word + "&n=1"; echo "token=" $x "a"'],
  ['<i a="token=" b="/x">'],
  ['input("Password: ").strip("a")'],
  ['Authorization: Digest username="a b", nc=1, response="c", rest', `Authorization: Digest ${R}, rest`],
  [
    'Authorization: AWS4-HMAC-SHA256 Credential=a/b, SignedHeaders=c;d, Signature=e',
    `Authorization: AWS4-HMAC-SHA256 ${R}`,
  ],
  [
    '{Authorization=[Bearer abc], n=[1]} map[X-Token:[abc] N:[1]]',
    `{Authorization=[Bearer ${R}], n=[1]} map[X-Token:[${R}] N:[1]]`,
  ],
  [
    '-H \'Authorization: token abc\' -H "Cookie: a=b=; c=\\"d e\\"" x',
    `-H 'Authorization: token ${R}' -H "Cookie: a=${R}; c=\\"${R}\\"" x`,
  ],
  ['Authorization=Bearer ${TOKEN}\nAuthorization: Bearer <your token>\nauthorization: failed for user1234'],
  ['\u001b[32mtoken\u001b[0m: \u001b[1mabc12345\u001b[0m', `\u001b[32mtoken\u001b[0m: \u001b[1m${R}\u001b[0m`],
  ['{\n "token": [\n  "a",\n  "b"\n ]\n}', `{\n "token": [\n  "${R}",\n  "b"\n ]\n}`],
  ['token: |\n  a\nsecret: &shared\n  a: 1\npassword: {\nid-token: write\njwt: ********\ntoken: Promise<string>'],
  ['bad session_id: 12345678abc'],
  ['<password>${A}</password> <token></token> use <token> or </b> --token --n --token <token>'],
  [
    '<a:Password b="c">S S</a:Password><token><![CDATA[S]]></token>',
    `<a:Password b="c">${R}</a:Password><token><![CDATA[${R}]]></token>`,
  ],
  ['TOKEN=a,b&n=1\nA_TOKEN=a) \\\n', `TOKEN=${R}&n=1\nA_TOKEN=${R} \\\n`],
  ['a.password=b\\:c\\!d', `a.password=${R}`],
  ['n=1;Pwd={a}}b};m=1', `n=1;Pwd={${R}};m=1`],
  ['code=200 a&code=1 bypass=1 auth=1'],
  [
    '"queryString": [{"name":"a","value":"]"},\n{"name":"code","value":"S"}], "code": "a"',
    `"queryString": [{"name":"a","value":"]"},\n{"name":"code","value":"${R}"}], "code": "a"`,
  ],
  [`Bearer ${'a'.repeat(20)} Basic ${btoa('no colon at all')} xAKIA${'A'.repeat(16)} AKIA${'A'.repeat(17)}`],
  ['-----BEGIN CERTIFICATE-----\nQUJDQUJDQUJDQUJDQUJD\n-----END CERTIFICATE-----'],
])('%s', (text, expected = text) => {
  expect(masker.run(text)).toBe(expected);
  expect(inChunks(text, 1).output).toBe(binary(expected));
});

test.each([
  ['password=ab,cd n=1', true],
  ['x password=&cd', true],
  ['x password=ab|cd', true],
  ['x password=ab, cd', false],
  ['x password=ab&n=1', false],
  ['a,password=ab,cd', false],
  ['f(password=ab,)', false],
  ['x password=REDACTED,cd', false],
])('%s warns of a cut: %s', (text, isCut) => {
  expect(inChunks(text, 99).warnings.map(({ code }) => code)).toEqual(isCut ? ['value-cut'] : []);
});

test('the manual has the examples of each spelling, and the name and prefixes of each look, and no others', () => {
  const codeIn = (title) =>
    read('docs/mask.md')
      .split(`## ${title}\n`)[1]
      .split('\n## ')[0]
      .split('\n')
      .filter((line) => line.startsWith('| `'))
      .map((row) => row.split(' | ').map((cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code)));
  expect(
    codeIn('After a name')
      .flatMap(([examples]) => examples)
      .sort(),
  ).toEqual(SPELLINGS.flatMap(({ examples }) => examples.map((text) => text.replace('\n ', '⏎'))).sort());
  expect(
    codeIn('By their look')
      .flatMap(([[name], prefixes]) => prefixes.map((prefix) => `${name} ${prefix}`))
      .sort(),
  ).toEqual(LOOKS.flatMap(({ name, prefixes }) => prefixes.map((prefix) => `${name} ${prefix.trim()}`)).sort());
});
