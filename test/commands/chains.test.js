// Chains, against the pipe of the same commands.
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text as textOfStream } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { createCoder, createStream } from '../../src/index.ts';
import { createTransform, runEachFile, runFiles } from '../../src/node.ts';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { scratch } from '../support/process.js';
import { quoted } from '../support/records.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const url = fc
  .tuple(
    fc.constantFrom('https://a.example', 'HTTP://www.B.example:80', 'https://x.a.example', 'https://bücher.example'),
    fc.constantFrom('', '/', '/%7Ea/', '/b.png', '/caf%C3%A9', '/a%252Fb'),
    fc.constantFrom('', '?utm_id=1', '?b=2&a=%41', '?token=S&utm_id=1&a=x%2Cy', '#top'),
  )
  .map((parts) => parts.join(''));
const status = fc.constantFrom(200, 404);

/** Each has its options, a header, and a function that writes a record. */
const FORMATS = [
  [{ format: 'lines' }, '', (link) => link],
  [{ field: 2 }, '', (link, n) => `${n}\t${link}\tx`],
  [{ format: 'csv', field: 'url' }, 'status,url\r\n', (link, n) => `${n},${n > 300 ? quoted(link) : link}\r`],
  [{ format: 'csv', field: 'url' }, 'status,url\n', (link, n) => `${n},GET ${link} HTTP/1.1`],
  [
    { format: 'jsonl', field: 'u' },
    '',
    (link, n) => JSON.stringify({ status: n, u: n > 300 ? [link, `${link}1`] : link }),
  ],
  [{ format: 'jsonl', field: 'u' }, '', (link, n) => JSON.stringify({ u: link, status: n }).replaceAll('/', '\\/')],
  [{ format: 'log', field: 'request' }, '#Note\n', (link, n) => `a - - [b] "GET ${link} HTTP/1.1" ${n} 5`],
  [{ format: 'text' }, '', (link, n) => `<a href="${link.replaceAll('&', '&amp;')}"> ${n}`],
  [{ format: 'text' }, '', (link, n) => `token=${link} "password":\n"${link}" pwd=${n} ${link}`],
  [
    { format: 'jsonl', field: 'u' },
    '',
    (link, n) => JSON.stringify({ status: n, u: `see "${link}" token=${n} (${link})` }),
  ],
  [{ format: 'csv', field: 'url' }, 'status,url\n', (link, n) => `${n},${quoted(`"${link}", pwd=${n}\n${link}`)}`],
];
const EDITS = [
  ['decode', { part: 'path' }],
  ['decode', { part: 'values' }],
  ['encode', { set: 'url' }],
  ['encode', { part: 'values', keepEscapes: true }],
  ['normalize', { canonical: true }],
  ['query', { removeTracking: true }],
  ['query', { replaceMatching: { 'a*': 'x y' } }],
  ['rewrite', { from: '//a.example', to: 'http://n.example/v2', unless: { extension: 'png' } }],
  ['query', { sort: true, remove: 'b' }],
  ['mask', { only: 'token' }],
  ['mask', { name: 'a' }],
  ['query', { add: { n: '1' }, if: { site: 'a.example' }, unless: { extension: 'png' } }],
];
const FILTERS = [
  ['filter', { not: { extension: 'png' } }],
  ['filter', { where: { site: ['a.example', 'xn--bcher-kva.example'] } }],
  ['filter', { where: { 'field:status': '4*' } }],
];
const LASTS = [
  ['get', { items: 'host,path', to: 'csv' }],
  ['get', { items: 'key', append: true }],
  ['count', { items: 'path,field:status' }],
  ['count', { items: 'name' }],
  ['unique'],
  ['unique', { by: 'key' }],
  ['parse'],
];

function fits(options, [name, own]) {
  try {
    return (
      jobOf(name, { ...own, ...options }) &&
      !(options.format === 'log' && own?.append) &&
      !(!options.format?.match(/csv|json|log/) && JSON.stringify(own ?? {}).includes('field:'))
    );
  } catch {
    return false;
  }
}

const jobs = fc.constantFrom(...FORMATS).chain(([options, header, write]) => {
  const among = (steps) => fc.constantFrom(...steps.filter((step) => fits(options, step)));
  return fc.record({
    options: fc.constant(options),
    chain: fc
      .tuple(
        fc.array(among([...EDITS, ...FILTERS]), { minLength: 1, maxLength: 3 }),
        among([...EDITS, ...FILTERS, ...LASTS, ...LASTS]),
      )
      .map(([steps, last]) => [...steps, last]),
    text: fc
      .array(fc.option(fc.tuple(url, status), { freq: 12 }), { maxLength: 14, size: 'max' })
      .map((records) => header + records.map((record) => `${record ? write(...record) : ''}\n`).join('')),
  });
});

const bytesOf = (binary) => Buffer.from(binary, 'latin1');
const piped = ({ chain, options, text }) =>
  chain.reduce(
    (input, [name, own]) => streamOutcome(name, [bytesOf(input)], { ...own, ...options }).output,
    Buffer.from(text).toString('latin1'),
  );

test('a chain gives what the pipe does, however the input arrives', () => {
  const property = fc.property(jobs, chunkSizes, (job, sizes) => {
    expect(streamOutcome(job.chain, chunksOf(Buffer.from(job.text), sizes), job.options).output).toBe(piped(job));
  });
  fc.assert(property, { numRuns: 3 * RUNS });
});

test.each([
  [{ format: 'jsonl', field: 'u' }, '{"u":"a\\/%C3%A9"}\n', '{"u":"a/%C3%A9"}\n'],
  [{ format: 'csv', field: 'u' }, 'u,n\na%2Cb,1\n', 'u,n\n"a%2Cb",1\n'],
])('a value that is changed back is spelled as in the pipe: %j', (options, text, expected) => {
  const chain = [['decode'], ['encode', { keep: '/' }]];
  expect([streamOutcome(chain, [Buffer.from(text)], options).output, piped({ chain, options, text })]).toEqual([
    expected,
    expected,
  ]);
});

test('and on threads, in slices, on a folder, and as a stream', async () => {
  for (const job of fc.sample(jobs, RUNS / 8)) {
    const { chain, options, text } = job;
    const expected = piped(job);
    const folder = scratch({ in: text });
    const input = join(folder, 'in');
    expect((await fileOutcome(jobOf(chain, options), input, pooled(90))).output).toBe(expected);
    const inUtf8 = bytesOf(expected).toString();
    expect(await textOfStream(Readable.from([Buffer.from(text)]).pipe(createTransform(chain, options)))).toBe(inUtf8);
    expect(await textOfStream(new Blob([text]).stream().pipeThrough(createStream(chain, options)))).toBe(inUtf8);
    if (['count', 'unique'].includes(chain.at(-1)[0])) continue;
    let joined = '';
    for (let k = 1; k <= 3; k++) {
      await runFiles(chain, input, `${input}.${k}`, { ...options, slice: [k, 3] });
      joined += readFileSync(`${input}.${k}`, 'latin1');
    }
    expect(joined).toBe(expected);
    if (jobOf(chain, options).output) continue;
    const [{ error }] = await runEachFile(chain, folder, { ...options, inPlace: true, include: 'in' });
    // Masking in place refuses a value whose end is in doubt.
    const isRefused = error?.code === 'doubtful-end' && chain.some(([name]) => name === 'mask');
    expect(readFileSync(input, 'latin1')).toBe(isRefused ? Buffer.from(text).toString('latin1') : expected);
  }
});

test('a coder gives what its steps do in turn', () => {
  // With mask, a chain reads a text, which the other coders do not.
  const ofValues = EDITS.filter(([name]) => name !== 'mask');
  const chains = fc.tuple(
    fc.array(fc.constantFrom(...ofValues, ['decode'], ['encode']), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(...ofValues, ['get', { items: 'key' }], ['parse']),
  );
  const property = fc.property(
    chains,
    fc.array(fc.oneof(url, fc.constantFrom('', 'a%0Ab', 'GET /a%20b?utm_id=1 HTTP/1.1'))),
    ([steps, last], values) => {
      const coders = [...steps, last].map(([name, options]) => createCoder(name, options));
      const expected = values.map((value) => coders.reduce((text, coder) => coder.run(text), value));
      const coder = createCoder([...steps, last]);
      expect([coder.many(values), values.map((value) => coder.run(value))]).toEqual([expected, expected]);
    },
  );
  fc.assert(property, { numRuns: RUNS });
});

test.each([
  ['build {} then unique', /pipe/],
  ['mask then unique', /--format lines.*pipe/],
  ['count url then encode', /count can only be the last/],
  ['encode --region then decode', /--region.*pipe/],
  ['encode -0 then decode', /--null.*pipe/],
  ['encode in then decode', /files follow the last step/],
  ['encode --format text then decode --format log', /--format holds for the whole chain/],
  ['mask --list then encode', /can only be the last/],
  ['encode then unique --in-place', /all its inputs together/],
  ['filter --where site=*.example.com', /site=example\.com/],
  ['get site', /conditions only/],
  ['get status --format log', /field:status/],
  ['get field:a --format text', /needs records with fields/],
  ['mask then get host --append', /needs records/],
  ['mask then get host,field:a', /needs --field/],
])('%s is refused, and touches no output', async (line, message) => {
  const cwd = scratch({ in: 'a\n', out: 'kept' });
  const { status: code, err } = await urlmill(
    [...line.split(' '), ...(line.includes('--in-place') ? [] : ['-o', 'out']), 'in'],
    { cwd },
  );
  expect([code, err, readFileSync(join(cwd, 'out'), 'utf8')]).toEqual([2, expect.stringMatching(message), 'kept']);
});

test('then is a file where one has that name, or after --', async () => {
  const cwd = scratch({ then: 'a b\n', decode: 'c d\n' });
  expect((await urlmill(['encode', 'then', 'decode'], { cwd })).out).toBe('a%20b\nc%20d\n');
  expect((await urlmill(['encode', '--', 'then', 'decode'], { cwd: scratch({}) })).err).toMatch(/cannot read.*then/);
});

test('a warning is given once, at its place in the input', async () => {
  const args = 'filter --not path=/a then query --sort then get host'.split(' ');
  const { out, err } = await urlmill(args, { input: '/a\nsee a/?b\n/c\n' });
  expect([out, err]).toEqual(['\n\n', expect.stringMatching(/^[^\n]*line 2[^\n]*outside every URL.*1 such line\)\n$/)]);
});

test('a list of sites may be a hosts file or the rules of a blocker', async () => {
  const list =
    '! rules\n0.0.0.0 a.example b.example # two\n::1 c.example\n||d.example^\n*.E.example.\n1.2.3.4 # an address\n||f.example/ad\nno host\n';
  const hosts = [
    'a.example',
    'x.b.example',
    'c.example',
    'x.y.d.example',
    'e.example',
    '1.2.3.4',
    'f.example',
    'xa.example',
  ];
  const input = hosts.map((host) => `https://${host}/\n`).join('');
  const { out, err } = await urlmill(['filter', '--not-in', 'site=list'], { input, cwd: scratch({ list }) });
  expect([out, err]).toEqual([
    'https://f.example/\nhttps://xa.example/\n',
    expect.stringMatching(/^[^\n]*f\.example\/ad.*2 such lines[^\n]*\n$/),
  ]);
});

test('a list of sites holds where the same sites as patterns do', () => {
  const name = fc
    .array(fc.constantFrom('a', 'b', 'x'.repeat(30)), { minLength: 1, maxLength: 4 })
    .map((labels) => labels.join('.'));
  const property = fc.property(fc.array(name, { minLength: 1, maxLength: 3 }), fc.array(name), (site, hosts) => {
    const lines = (all) => all.map((host) => `https://${host}/.a\n`).join('');
    const kept = lines(hosts.filter((host) => site.some((one) => `.${host}`.endsWith(`.${one}`))));
    for (const option of ['where', 'whereIn'])
      expect(streamOutcome('filter', [Buffer.from(lines(hosts))], { [option]: { site } }).output).toBe(kept);
  });
  fc.assert(property);
});

test.each([
  ['filter --not-in url=list', 'url,n\nhttps://a/,1\n', '', /table/],
  ['filter --not-in domain=list', 'example.com\nblogspot.com\nads.example.org\n', '', /site=ads\.example\.org/],
  ['count field:status --format log', '', 'a "-" 408 0\na "GET / HTTP/1.1" 4040\n', /^$/, '1\t\n1\t408\n'],
  ['get field:status --format log --field 1', '', '#Fields: a sc-status\n/ 200\n', /^$/, '200\n'],
  [
    'get field:a,field:b,field:c --format jsonl',
    '',
    '{"a":1.50,"b":"x%20\\t","c":false}\n{"a":1,"a":null}\n',
    /^$/,
    '1.50\tx%20%09\tfalse\n\t\t\n',
  ],
  ['get field:1,field:n,host --format csv --field u', '', 'n,u\n"a ""b""",//h/\n', /^$/, 'a "b"\ta "b"\th\n'],
  [
    'get key',
    '',
    'ws://u@WWW.Bücher.de:080//?a#b\nftp://a:21\nhttps://a:80/B/\n/a/?b\n',
    /^$/,
    'xn--bcher-kva.de?a\na\na:80/B\n/a?b\n',
  ],
])('%s', async (line, list, input, message, output = '') => {
  const { out, err } = await urlmill(line.split(' '), { input, cwd: scratch({ list }) });
  expect([out, err]).toEqual([output, expect.stringMatching(message)]);
});
