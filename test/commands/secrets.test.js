// The spellings and looks of `mask`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LOOKS } from '../../src/commands/mask/looks.ts';
import { SPELLINGS } from '../../src/commands/mask/spellings.ts';
import { createCoder, encode } from '../../src/index.ts';
import { chunksOf } from '../support/arbitraries.js';
import { read } from '../support/manual.js';
import { expectMaskedInParts, streamOutcome } from '../support/outcome.js';
import { urlmill } from '../support/command.js';
import { scratch } from '../support/process.js';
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

test('a pattern that ends in a star finds a name that goes on, in every spelling', () => {
  const options = { only: ['*token*'] };
  const coder = createCoder('mask', options);
  const examples = SPELLINGS.flatMap((spelling) => spelling.examples).filter((example) => /token/i.test(example));
  const lines = fc.tuple(fc.constantFrom(...examples), fc.constantFrom('', 's', '_of.the-api', '_x'.repeat(100)));
  const quoted = ['"token of the api": "S"', "'my token, again': 'S'", '"tok%65n_id": "S"', '{\\"token id\\":\\"S\\"}'];
  const longer = lines.map(([example, rest]) =>
    example.replace(/token/g, `token${rest}`).replace(/TOKEN/, `TOKEN${rest.toUpperCase()}`),
  );
  const texts = fc.array(fc.oneof(longer, fc.constantFrom(...quoted)), { minLength: 1, maxLength: 5 });
  const property = fc.property(texts, fc.nat(700), sizes, (all, indent, size) => {
    const text = all.map((line) => (quoted.includes(line) ? 'a '.repeat(indent) : '') + line).join('\n');
    const [document, expected] = ['k7secret9', 'REDACTED'].map((value) => `${text.replace(/\bS\b/g, value)}\n`);
    expect(coder.run(document)).toBe(expected);
    expect(streamOutcome('mask', chunksOf(Buffer.from(document), [size]), options).output).toBe(expected);
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test('a look is listed by its name, and spared by it', () => {
  const property = fc.property(looks, ([name, make]) => {
    const text = `${make((secret) => secret)}\n`.replace('KEY_SECRET=', '');
    expect(new Set(lister.run(text).match(/\S+$/gm))).toEqual(new Set([name]));
    expect(createCoder('mask', { except: name }).run(text)).toBe(text);
  });
  fc.assert(property);
});

test('the shortest token of each format is masked where it is all of a cell', () => {
  const coder = createCoder('mask', { format: 'csv', header: true });
  const tokens = LOOKS.filter(({ parts, check, keepsPrefix }) => parts.length > 0 && !check && !keepsPrefix).map(
    ({ prefixes, parts }) =>
      prefixes[0] + parts.map(([bytes, least, , joint = '']) => joint + bytes[1].repeat(least)).join(''),
  );
  const table = (cells) => `n,note\n${cells.map((cell) => `1,${cell}\n`).join('')}`;
  expect(tokens.length).toBeGreaterThan(15);
  expect(coder.run(table(tokens))).toBe(table(tokens.map((token) => masker.run(token))));
  expect(coder.run(table(tokens))).not.toMatch(/111/);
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
  const property = fc.property(fc.array(fc.oneof(line, jumbles), { maxLength: 4 }), (lines) => {
    const once = masker.run(lines.join('\n'));
    expect(masker.run(once)).toBe(once);
  });
  fc.assert(property, { numRuns: 5 * RUNS });
});

test.each([
  ['Cookie: a=1; b="c', 'Cookie: a=REDACTED; b="REDACTED'],

  ['cookie=a;a]*=; b=a', 'cookie=REDACTED]*=; b=a'],
  ['token=REDACTEDx', 'token=REDACTED'],
])('%s is masked as %s, and stays so', (text, masked) => {
  expect([masker.run(text), masker.run(masked)]).toEqual([masked, masked]);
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
  // A number under a password's name becomes a string.
  const shapeOf = (given) =>
    /string|number/.test(typeof given)
      ? ''
      : given && typeof given === 'object'
        ? Object.values(given).map(shapeOf)
        : given;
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
  ['Authorization=Bearer ${TOKEN}\nAuthorization: Bearer <your token>\nauthorization: failed for user1234.'],
  ['\u001b[32mtoken\u001b[0m: \u001b[1mabc12345\u001b[0m', `\u001b[32mtoken\u001b[0m: \u001b[1m${R}\u001b[0m`],
  ['{\n "token": [\n  "a",\n  "b"\n ]\n}', `{\n "token": [\n  "${R}",\n  "${R}"\n ]\n}`],
  ['secret: &shared\n  a: 1\npassword: {\nid-token: write\njwt: ********\ntoken: Promise<string>'],
  ['bad session_id: 12345678abc'],
  ['cookie=a=1&b; c=d', `cookie=${R}; c=${R}`],
  [
    'db_password=correct horse battery\npassword=a n=1\npassword=a&n=1 b',
    `db_password=${R}\npassword=${R} n=1\npassword=${R}&n=1 b`,
  ],
  [
    'token="a, b c \n{"token": "a b\n{"m":"token=\'a b","n":1}',
    `token="${R} \n{"token": "${R}\n{"m":"token='${R}","n":1}`,
  ],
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
  ['a:\n- token: >-\n    a {"b":1,"c"}\n\n    d\n  n: 1', `a:\n- token: >-\n    ${R}{"${R},"${R}\n\n    ${R}\n  n: 1`],
  ['- name: TOKEN\n  value: a b\n[pwd] => a b', `- name: TOKEN\n  value: ${R}\n[pwd] => ${R}`],
  ['{"a":"b\\npassword: c d\\n"}\n<a>\ntoken = b c</a>', `{"a":"b\\npassword: ${R}\\n"}\n<a>\ntoken = ${R}</a>`],
  ['PGPASSWORD=a psql -h b\nA_TOKEN=a B=c d', `PGPASSWORD=${R} psql -h b\nA_TOKEN=${R} B=c d`],
  ['token: string | null\npassword = f(a, b)\nsecret: ${{ a.b }}\ntoken: [a, b]'],
  ['"a=1; Password=b c&d" x;pwd=a n=1;', `"a=1; Password=${R}" x;pwd=${R} n=1;`],
  [
    'x pwd=a,b n=1 pwd=a, b pwd=a&n=1 ,pwd=a,b f(pwd=a,)',
    `x pwd=${R} n=1 pwd=${R}, b pwd=${R}&n=1 ,pwd=${R},b f(pwd=${R},)`,
  ],
  ['{"a":"{\\"pwd\\":-1.5}","b_secret": 7}', `{"a":"{\\"pwd\\":\\"${R}\\"}","b_secret": "${R}"}`],
  ['{"cookie":">=1.0.0-rc.1 <2 || 3.x","token":"workspace:*","jwt":"*"}\n  jsonwebtoken: 9.0.0'],
  [
    '{"pwd":"1.2.3","token":"123","jwt":"x","secret":"1.2.3b"}',
    `{"pwd":"${R}","token":"${R}","jwt":"${R}","secret":"${R}"}`,
  ],
  ["('token', 'password') login with password sent\ndocker run -u a:b --user 1:1 --user a:a sort by 'a'"],
  [
    "curl -s -u 'a:b c' \\\n  -u a:b IDENTIFIED WITH a BY 'b''c'",
    `curl -s -u 'a:${R}' \\\n  -u a:${R} IDENTIFIED WITH a BY '${R}'`,
  ],
  [
    '"cookies": [{"value": "a",\n"name": "b"}], "value": "c"',
    `"cookies": [{"value": "${R}",\n"name": "b"}], "value": "c"`,
  ],
  ['"params":[{"key":"a"}]'],
  [`a :token=${R}&amp;?`],
  [`["TOKEN=a'!b", "TOKEN='c' d"]`, `["TOKEN=${R}", "TOKEN='${R}' d"]`],
  ['url=https\\://a/?n\\=1&token\\=b\\!c', `url=https\\://a/?n\\=1&token\\=${R}`],
  ['cookie=a=b; Pwd=on; c=on', `cookie=${R}; Pwd=${R}; c=on`],
  ["a=1;Pwd=b'# c;n=1\nx token=\"a b'!c", `a=1;Pwd=${R};n=1\nx token="${R}`],
  ['url=jdbc\\:mysql\\://a\\:b@c\\:1/d', `url=jdbc\\:mysql\\://a\\:${R}@c\\:1/d`],
  ['token: "${A:-https://a:b@c/}"', `token: "\${A:-https://a:${R}@c/}"`],
])('%s', (text, expected = text) => {
  expect(masker.run(text)).toBe(expected);
  expect(inChunks(text, 1).output).toBe(binary(expected));
});

test.each([
  ['a.csv', 'id,API Key\n1,"a,b"\n2,\nid,API Key\n', `id,API Key\n1,"${R}"\n2,\nid,API Key\n`],
  ['a.csv', 'Report,\nid,password\n1,a\n', `Report,\nid,password\n1,${R}\n`],
  ['a.tsv', '2FA\tpassword\n1\thttps://a/\n', `2FA\tpassword\n1\t${R}\n`],
])('a column of %s is masked by its name', async (name, text, expected) => {
  const cwd = scratch({ [name]: text });
  expect((await urlmill(['mask', name], { cwd })).out).toBe(expected);
  expect((await urlmill(['mask', '--list', name], { cwd })).out).toMatch(/^a.[ct]sv:[23]:\d: (?:API_Key|password)\n$/);
});

test('a secret is masked whole in each way that a shell quotes it, also within JSON', () => {
  const withBackslashes = (text) => text.replace(/[^\w/:.@-]/g, '\\$&');
  const inQuotes = (apostrophe) => (text) => `'${text.replaceAll("'", apostrophe)}'`;
  const secretOf = (signs) =>
    fc.string({ unit: fc.constantFrom(...`a7${signs}`), maxLength: 6 }).map((text) => `k${text}7`);
  const inUrls = secretOf('!$*').chain((text) =>
    fc
      .constantFrom(
        (word) => `https://a.example/?token=${word}&n=1`,
        (word) => `postgres://ann:${word}@db/a`,
      )
      .map((url) => [text, R].map((word) => withBackslashes(url(word)))),
  );
  const words = fc.oneof(
    secretOf(' !#$%*?()[]{}^`|>~+').map((text) => [withBackslashes(text), R]),
    fc.tuple(secretOf("' $!"), fc.constantFrom(`'\\''`, `'"'"'`)).map(([text, way]) => [inQuotes(way)(text), `'${R}'`]),
  );
  const named = fc
    .tuple(fc.constantFrom('--password=', '--password ', 'PGPASSWORD='), words)
    .map(([name, pair]) => pair.map((word) => name + word));
  const property = fc.property(
    fc.oneof(inUrls, named),
    fc.constantFrom('', 'run '),
    fc.boolean(),
    (pair, start, isJson) => {
      const [line, expected] = pair
        .map((word) => `${start}${word} -v`)
        .map((text) => (isJson ? JSON.stringify({ text }) : text));
      expect(masker.run(line)).toBe(expected);
    },
  );
  fc.assert(property, { numRuns: 5 * RUNS });
});

test('a look is found where its punctuation is percent-encoded', () => {
  const property = fc.property(looks, fc.integer({ min: 1, max: 3 }), ([name, make], rounds) => {
    fc.pre(name !== 'private-key');
    const [text, expected] = [(secret) => secret, () => R].map((hide) => `/a?next=${encode(make(hide), { rounds })}`);
    expect(masker.run(text)).toBe(expected);
  });
  fc.assert(property, { numRuns: 3 * RUNS });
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
      .flatMap(([examples]) => examples.map((text) => text.replace('\\|', '|')))
      .sort(),
  ).toEqual(SPELLINGS.flatMap(({ examples }) => examples.map((text) => text.replaceAll('\n ', '⏎'))).sort());
  expect(
    codeIn('Token formats')
      .flatMap(([[name], prefixes]) => prefixes.map((prefix) => `${name} ${prefix}`))
      .sort(),
  ).toEqual(
    [...new Set(LOOKS.flatMap(({ name, prefixes }) => prefixes.map((prefix) => `${name} ${prefix.trim()}`)))].sort(),
  );
});
