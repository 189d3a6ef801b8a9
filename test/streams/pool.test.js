// Buffers and Transforms on the pool of the process. The oracle is `runFiles`.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { leases } from '../../src/files/threads/piscina.ts';
import { createCoder, decode, encode, parseQuery } from '../../src/index.ts';
import { createTransform, runBuffer, runFiles } from '../../src/node.ts';
import { chunksOf } from '../support/arbitraries.js';
import { ROOT, scratch } from '../support/process.js';

const LINES = ['https://a.example/é?token=S&utm_id=1', '/b%0A?q=%41', 'see a?b', 'HTTP://B.example', '', '%FF'];
const JOBS = [
  ['encode', {}],
  ['decode', {}],
  ['decode', { strict: true }],
  ['mask', {}],
  ['normalize', {}],
  ['count', { items: 'host' }],
  ['unique', {}],
  [
    [
      ['query', { removeTracking: true }],
      ['filter', { where: { host: '*' } }],
      ['get', { items: 'url' }],
    ],
    {},
  ],
];
const LONG = Buffer.from(`${LINES.slice(0, 4).join('\n')}\n`.repeat(100_000));
const through = (command, chunks, options) => buffer(Readable.from(chunks).pipe(createTransform(command, options)));

async function outcomeOf(run) {
  const warnings = [];
  const about = ({ code, offset, line }) => ({ code, offset, line });
  const result = await run((warning) => warnings.push(about(warning))).then((bytes) => bytes.toString('latin1'), about);
  return { result, warnings };
}

test('a Buffer and a Transform give the bytes, warnings and errors that a file gives', () => {
  const [input, output] = ['in', 'out'].map((name) => join(scratch(), name));
  const text = fc
    .tuple(fc.array(fc.constantFrom(...LINES)), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 40_000), fc.boolean())
    .map(([lines, times, isPacked]) => [Buffer.from(`${lines.join('\n')}\n`.repeat(times)), isPacked])
    .map(([bytes, isPacked]) => (isPacked ? gzipSync(bytes, { level: 1 }) : bytes));
  const parts = fc.integer({ min: 1, max: 30 });
  const property = fc.asyncProperty(
    text,
    fc.constantFrom(...JOBS),
    parts,
    fc.constantFrom(1, 2, 3),
    async (data, [command, own], count, jobs) => {
      writeFileSync(input, data);
      const chunks = chunksOf(data, [Math.ceil(data.length / count)]);
      const expected = await outcomeOf((onWarning) =>
        runFiles(command, input, output, { ...own, jobs: 1, onWarning }).then(() => readFileSync(output)),
      );
      expect(await outcomeOf((onWarning) => runBuffer(command, data, { ...own, jobs, onWarning }))).toEqual(expected);
      expect(await outcomeOf((onWarning) => through(command, chunks, { ...own, jobs, onWarning }))).toEqual(expected);
    },
  );
  return fc.assert(property, { numRuns: 30 });
});

test('of 50 calls at once, those that fail or are stopped harm no other', async () => {
  const data = LONG.subarray(0, 4_500_000);
  const expected = await runBuffer('mask', data, { jobs: 1 });
  const calls = Array.from({ length: 50 }, (_, i) => {
    const stopper = new AbortController();
    const options = { jobs: 1 + (i % 3), signal: stopper.signal, onProgress: () => i % 5 === 1 && stopper.abort() };
    if (i % 5 === 0)
      return runBuffer('decode', Buffer.concat([data, Buffer.from('%zz')]), {
        ...options,
        strict: true,
        onWarning() {},
      });
    return i % 2 ? through('mask', [data], options) : runBuffer('mask', data, options);
  });
  const results = await Promise.all(
    calls.map((call) =>
      call.then(
        (bytes) => bytes.equals(expected),
        (error) => error.name,
      ),
    ),
  );
  expect(results).toEqual(calls.map((_, i) => ['UrlmillError', 'AbortError'][i % 5] ?? true));
  await vi.waitFor(() => expect(leases.size).toBe(0));
});

test('a slow reader holds the writer back', async () => {
  const transform = createTransform('mask', { jobs: 2 });
  onTestFinished(() => transform.destroy());
  let given = 0;
  function* endless() {
    for (; ; given += LONG.length) yield LONG;
  }
  Readable.from(endless(), { highWaterMark: 1 }).pipe(transform);
  await sleep(500);
  expect(given).toBeGreaterThan(0);
  expect(given).toBeLessThan(64 * 2 ** 20);
});

test('the process ends by itself, after many calls and with a Transform that is never ended', () => {
  const script = `const { createTransform, runBuffer } = await import('urlmill/node');
    const long = Buffer.from('a b\\n'.repeat(3e6));
    for (let i = 0; i < 300; i++) await runBuffer('mask', i % 100 ? long.subarray(0, 8) : long, { jobs: 2 });
    createTransform('encode').on('data', (bytes) => process.stdout.write(bytes)).write('a b\\n');`;
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    timeout: 30_000,
  });
  expect([status, String(stdout)]).toEqual([0, 'a%20b\n']);
});

function inProcess(script, preload = '') {
  const spy = join(
    scratch({ 'spy.cjs': `if (!require('node:worker_threads').isMainThread) { ${preload} }` }),
    'spy.cjs',
  );
  const program = `const { runBuffer } = await import('urlmill/node'); ${script}`;
  const env = { ...process.env, NODE_OPTIONS: `-r ${spy}` };
  return String(
    spawnSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program], { cwd: ROOT, env }).stdout,
  );
}

test('a worker that dies fails only its own call', () => {
  // Of these jobs only `normalize` asks the platform's parser.
  const script = `const long = Buffer.from('HTTP://a.example/\\n'.repeat(2e6));
    const run = (command) => runBuffer(command, long, { jobs: 2 }).then(({ length }) => length, ({ code }) => code);
    console.log(...await Promise.all([run('normalize'), run('mask')]), await run('mask'));`;
  expect(inProcess(script, 'URL.parse = () => process.exit(3);')).toBe('worker-failed 36000000 36000000\n');
});

test('many calls leave nothing behind', () => {
  const script = `async function heapAfter(calls) {
      while (calls--) await runBuffer('encode', Buffer.from('a b'));
      gc();
      return process.memoryUsage().heapUsed;
    }
    const before = await heapAfter(200);
    console.log(await heapAfter(${25 * fc.readConfigureGlobal().numRuns}) - before < 2e6, process.getActiveResourcesInfo().includes('Timeout'));`;
  expect(inProcess(script)).toBe('true false\n');
});

test('without a listener, each kind of warning goes to the process once', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => emit.mockRestore());
  const folder = scratch({ a: '%0A\n', b: '%0A\n' });
  await runFiles('decode', folder, join(scratch(), 'out'));
  expect(emit.mock.calls.map(([, { code }]) => code)).toEqual(['line-end']);
});

test('in object mode each chunk is a value, and what a filter drops gives none', async () => {
  const transform = createTransform([['filter', { not: { path: '/b' } }], ['encode']], { objectMode: true });
  expect(
    await Readable.from(['/a\n', '/b', Buffer.from('/c')])
      .pipe(transform)
      .toArray(),
  ).toEqual(['%2Fa%0A', Buffer.from('%2Fc')]);
});

test.each([
  ['encode', {}],
  ['decode', {}],
  ['query', { removeTracking: true }],
  ['mask', {}],
  ['get', { items: 'host' }],
])('%s gives each value of bytes its own kind', (command, options) => {
  const coder = createCoder(command, options);
  const kinds = [(text) => Buffer.from(text), (text) => new TextEncoder().encode(text), () => null];
  const values = fc.array(fc.tuple(fc.constantFrom(...LINES.slice(0, 5)), fc.constantFrom(...kinds)));
  const property = fc.property(values, fc.boolean(), (all, withString) => {
    const [given, expected] = [(text) => text, coder.run].map((code) => [
      ...all.map(([text, kind]) => kind(code(text))),
      ...(withString ? [code('a b')] : []),
    ]);
    expect(coder.many(given)).toStrictEqual(expected);
    expect(given.map((value) => value && coder.run(value))).toStrictEqual(expected);
  });
  fc.assert(property);
});

test('a long value of bytes', () => {
  const value = Buffer.from('a /'.repeat(6e6));
  expect([String(encode(value)) === 'a%20%2F'.repeat(6e6), decode(encode(value)).equals(value)]).toEqual([true, true]);
});

test('a filter gives null for what does not pass, and has no columns', () => {
  const filter = createCoder('filter', { not: { path: '/b' } });
  expect(filter.many(['/a', '/b', '', Buffer.from('/b')])).toEqual(['/a', null, '', null]);
  expect(createCoder('filter', { where: { host: '*' } }).run('')).toBe(null);
  expect(
    createCoder([
      ['query', { drop: 'query' }],
      ['filter', { not: { path: '/b' } }],
    ]).many(['?a', '/b?a']),
  ).toEqual(['', null]);
  expect(
    createCoder([
      ['filter', { not: { path: '/b' } }],
      ['get', { items: 'host' }],
    ]).many(['/a', '/b']),
  ).toEqual(['', null]);
  expect(() => filter.column(new Uint8Array(), Int32Array.of(0))).toThrow(/run or many/);
  expect(() => filter.into(new Uint8Array(), new Uint8Array())).toThrow(/run or many/);
});

test('rows are objects', () => {
  const values = ['https://a.example/?q=a+b', null, 'see /a?q=1 and /b?r'];
  expect(createCoder('get', { items: 'host,param:q' }).rows(values)).toEqual([
    { host: 'a.example', 'param:q': 'a b' },
    { host: null, 'param:q': '1' },
    { host: null, 'param:q': null },
  ]);
  expect(createCoder('parse').rows([values[0], ''])).toMatchObject([{ query: [['q', 'a b']] }]);
  expect(parseQuery('??a=1')).toEqual([['?a', '1']]);
});
