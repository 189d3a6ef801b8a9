// `urlmill/node`, and the web streams.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeStream, encode, encodeStream } from '../../src/index.ts';
import * as node from '../../src/node.ts';
import { chunksOf } from '../support/arbitraries.js';
import { ENCODED_LINE, LINE, MANY, needsLinux, program, scratch, shell } from '../support/process.js';

const { decodeFile, decodeTransform, encodeFile, encodeTransform } = node;

test('exports these and no more', () => {
  expect(Object.keys(node).sort()).toEqual([
    'createTransform',
    'decodeFile',
    'decodeTransform',
    'encodeFile',
    'encodeTransform',
    'runBuffer',
    'runEachFile',
    'runFiles',
  ]);
});

test('files: totals, progress and warnings', async () => {
  const input = Buffer.from(`\xef\xbb\xbf${ENCODED_LINE.repeat(MANY)}%E9`, 'latin1');
  const folder = scratch({ in: input });
  const [progress, warnings] = [[], []];
  const options = {
    jobs: 2,
    onProgress: (state) => progress.push(state),
    onWarning: (warning) => warnings.push(warning),
  };
  const totals = await decodeFile(pathToFileURL(join(folder, 'in')), join(folder, 'out'), options);
  expect(totals).toEqual({ bytesRead: input.length, bytesWritten: Buffer.byteLength(LINE) * MANY + 3 });
  expect(progress.at(-1)).toEqual({ ...totals, totalBytes: input.length });
  expect(progress.map(({ bytesRead }) => bytesRead)).toEqual(
    progress.map(({ bytesRead }) => bytesRead).sort((a, b) => a - b),
  );
  expect(warnings).toMatchObject([
    { code: 'invalid-utf8', line: MANY + 1, message: expect.stringContaining('fallbackCharset') },
  ]);
});

test('concurrent calls with different options', async () => {
  const folder = scratch({ in: LINE.repeat(MANY) });
  const all = [{ set: 'form' }, { rounds: 2 }, { part: 'path' }, { charset: 'latin1' }];
  await Promise.all(
    all.map((options, i) => encodeFile(join(folder, 'in'), join(folder, `${i}`), { ...options, jobs: 2 })),
  );
  const same = (options, i) =>
    readFileSync(join(folder, `${i}`), 'utf8') === encode(LINE, { ...options, lines: true }).repeat(MANY);
  expect(all.map(same)).toEqual([true, true, true, true]);
});

test('the process exits by itself, and an exit in the middle leaves no temporary file', () => {
  const folder = scratch({ in: LINE.repeat(MANY) });
  const use = (options) => program(`console.log((await encodeFile('in', 'out', ${options})).bytesWritten);`);
  const runs = (options) => shell(`node --input-type=module -e "${use(options)}"; ls -A`, folder);
  expect(runs('{ jobs: 2, onProgress: () => process.exit() }')).toMatchObject({ out: 'in\n', err: '' });
  expect(runs('{ jobs: 2 }')).toMatchObject({ out: `${ENCODED_LINE.length * MANY}\nin\nout\n`, err: '' });
});

test('an aborted signal or a throwing callback leaves the old file whole', async () => {
  needsLinux();
  const folder = scratch({ in: LINE.repeat(MANY), out: 'old' });
  execFileSync('mkfifo', ['fifo'], { cwd: folder });
  const attempt = (input, options, output = 'out') =>
    encodeFile(join(folder, input), join(folder, output), { jobs: 2, ...options });
  const controller = new AbortController();
  await expect(
    attempt('in', { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toMatchObject({ name: 'AbortError' });
  await expect(attempt('in', { signal: AbortSignal.abort('why') })).rejects.toBe('why');
  await expect(attempt('fifo', { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' });
  await expect(attempt('in', { signal: AbortSignal.timeout(100) }, 'fifo')).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  await expect(attempt('in', { onProgress: () => JSON.parse('') })).rejects.toThrow(SyntaxError);
  await expect(attempt('gone', {})).rejects.toMatchObject({ code: 'ENOENT', message: expect.stringContaining('gone') });
  await expect(attempt('in', { job: 2 })).rejects.toMatchObject({ code: 'invalid-option' });
  await expect(encodeFile(7, 'out')).rejects.toMatchObject({ code: 'invalid-argument' });
  expect([readFileSync(join(folder, 'out'), 'utf8'), readdirSync(folder)]).toEqual(['old', ['fifo', 'in', 'out']]);
});

test('Transforms read files as the command does', async () => {
  const saved = Buffer.from(`\ufeff${LINE}`, 'utf16le');
  for (const bytes of [saved, gzipSync(saved)]) {
    for (const size of [1, 100])
      expect(await text(Readable.from(chunksOf(bytes, [size])).pipe(encodeTransform()))).toBe(ENCODED_LINE);
  }
  expect(decodeTransform()).toBeInstanceOf(Transform);
  await expect(text(decodeTransform({ strict: true }).end('a\n%'))).rejects.toMatchObject({
    code: 'malformed-escape',
    offset: 2,
  });
  await expect(text(decodeTransform().end(gzipSync('a').subarray(0, -1)))).rejects.toThrow(/gzip/);
  expect(await text(decodeTransform().end())).toBe('');
});

test.each([
  ['a large chunk', (bytes) => bytes],
  ['gzip', gzipSync],
])('a Transform gives %s only as it is read', async (_, pack) => {
  const transform = encodeTransform().end(pack(Buffer.alloc(20_000_000, ' ')));
  transform.read(0);
  await sleep(200);
  expect(transform.readableLength).toBeLessThan(2_000_000);
  expect((await buffer(transform)).length).toBe(60_000_000);
});

const through = (stream, chunks) => text(ReadableStream.from(chunks).pipeThrough(stream));

test('web streams with different options run side by side', async () => {
  const chunks = chunksOf(Buffer.from(`\ufeff${LINE.repeat(500)}`), [7]);
  const all = [{}, { set: 'form' }, { region: { left: '/', right: '?' } }, { charset: 'gbk' }];
  const results = await Promise.all(all.map((options) => through(encodeStream(options), chunks)));
  expect(results).toEqual(all.map((options) => encode(LINE, { ...options, lines: true }).repeat(500)));
});

test('a warning callback may use the library', async () => {
  const onWarning = (warning) => warnings.push(encode(warning.code, { set: 'all' }));
  const warnings = [];
  expect(await through(encodeStream({ onWarning }), [Buffer.from('a \xe9\n', 'latin1')])).toBe('a%20%E9\n');
  expect(warnings).toHaveLength(1);
});

test('web streams refuse strings and gzip', async () => {
  await expect(through(decodeStream(), ['a'])).rejects.toThrow(/Uint8Array/);
  await expect(through(decodeStream(), [gzipSync('a')])).rejects.toThrow(/DecompressionStream/);
});

const TRANSFORMS = {
  createTransform: (options) => node.createTransform('query', options),
  encodeTransform,
  decodeTransform,
};

test.each(Object.entries(TRANSFORMS))('%s takes a high-water mark', async (_, create) => {
  for (const highWaterMark of [0, 7, 2 ** 20]) {
    const transform = create({ highWaterMark });
    expect([transform.readableHighWaterMark, transform.writableHighWaterMark]).toEqual([highWaterMark, highWaterMark]);
    const lines = Array.from({ length: 50 }, () => 'abc\n'.repeat(100));
    expect(await text(Readable.from(lines).pipe(transform))).toBe(lines.join(''));
  }
  for (const highWaterMark of [-1, 1.5, '1']) expect(() => create({ highWaterMark })).toThrow(/highWaterMark is/);
});

test.each(Object.entries(TRANSFORMS))('%s takes a signal', async (_, create) => {
  const controller = new AbortController();
  const [running, stillborn] = [controller.signal, AbortSignal.abort('early')].map((signal) => create({ signal }));
  const errors = Promise.all([once(running, 'error'), once(stillborn, 'error')]);
  running.write(gzipSync('a\n').subarray(0, 12));
  controller.abort('late');
  expect((await errors).flat()).toMatchObject(['late', 'early'].map((cause) => ({ name: 'AbortError', cause })));
  expect(() => create({ signal: true })).toThrow(/must be an AbortSignal/);
});

test('an error or a warning of a job on files has its file', async () => {
  const folder = scratch({
    good: 'a\n',
    bad: `${ENCODED_LINE.repeat(MANY)}%z`,
    latin: Buffer.of(0xe9),
    zip: 'PK\x03\x04',
  });
  const at = (name) => join(folder, name);
  const fileOf = (input, output, options) =>
    node.runFiles('decode', [at('good'), at(input)], at(output), options).catch(({ file }) => file);
  expect(await fileOf('bad', 'out', { strict: true, jobs: 2 })).toBe(at('bad'));
  expect(await fileOf('gone', 'out')).toBe(at('gone'));
  expect(await fileOf('zip', 'out')).toBe(at('zip'));
  expect(await fileOf('good', 'no/out')).toBe(at('no/out'));
  const warned = [];
  await fileOf('latin', 'out', { onWarning: ({ file }) => warned.push(file) });
  expect(warned).toEqual([at('latin')]);
});
