// The slices of a run, joined, are the whole run.

import fc from 'fast-check';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runFiles } from '../../src/node.ts';
import { urlmill } from '../support/command.js';
import { needsLinux, scratch } from '../support/process.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const URLS = ['/a?t=S&q=%C3%A9', 'https://u:p@a.example/b c?t=1', '/x', '', `/long?${'t=%41&'.repeat(40)}`];
const url = fc.constantFrom(...URLS);
const cell = fc.constantFrom('a', '', '""', '"a\nb,/c?t=1\n"', '"\n""\n"', 'a"b', '",\r\n,"', '"x"');
const logLine = fc.oneof(
  url.map((text) => `- t=1&q=%41 "GET ${text} HTTP/1.1"`),
  fc.constantFrom('#Fields: cs-uri-query a b', '#Fields: a cs-uri-query b', '#Note: #Fields: b'),
);
const markup = fc.constantFrom('<a href="', '">', '<!--', '-->', ' text ', ',"');
const csvRow = fc.tuple(cell, url, cell).map((cells) => cells.join());

/** A format's options, what its files start with, and its lines. */
const FORMATS = [
  [{ format: 'lines' }, [''], url],
  [{ field: 2, header: true }, ['a\t/b?t=%41\n'], url.map((text) => `1\t${text}`)],
  [{ format: 'csv', field: 'url' }, ['a,url,b\n', 'A title\n\n"a",url, b\r\n', 'sep=,\na,url,b\n'], csvRow],
  [{ format: 'csv', separator: ',' }, ['a,url,b\n1,/a,2\n'], csvRow],
  [{ format: 'csv', field: 2 }, ['', '1,2,3\n'], csvRow],
  [{ format: 'jsonl', field: 'u' }, [''], url.map((u) => JSON.stringify({ u }))],
  [{ format: 'log', field: 'request,cs-uri-query' }, ['', '#Fields: a cs-uri-query b\n'], logLine],
  [{ format: 'log', field: 2 }, ['#Fields: a cs-uri-query b\n'], logLine],
  [
    { format: 'text' },
    ['', '<?xml version="1.0"?>\n'],
    fc.array(fc.oneof(url, markup), { maxLength: 3 }).map((all) => all.join('')),
  ],
];
const JOBS = [
  ['encode', { part: 'path,values' }],
  ['decode', { bom: true }],
  ['query', { replace: { t: 'X' }, add: { a: '--' } }],
  ['get', { items: 'param:q' }],
  ['check', {}],
];
const WAYS_TO_SAVE = [
  ...Array(5).fill((text) => text),
  (text) => `\ufeff${text}`,
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  gzipSync,
];

async function outputOf(command, inputs, options) {
  const output = `${inputs[0]}.out`;
  // Replacing a file would start a process, to look for its access control list.
  rmSync(output, { force: true });
  await runFiles(command, inputs, output, options);
  return readFileSync(output, 'latin1');
}

async function joinedSlices(command, inputs, options, n) {
  let joined = '';
  for (let k = 1; k <= n; k++) joined += await outputOf(command, inputs, { ...options, slice: [k, n] });
  return joined;
}

test.each(FORMATS)('%j', (format, starts, line) => {
  const folder = scratch();
  const file = fc
    .tuple(
      fc.constantFrom(...starts),
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.boolean(),
      fc.constantFrom(...WAYS_TO_SAVE),
    )
    .map(([start, lines, end, isEnded, save]) => save(start + lines.join(end) + (isEnded ? end : '')));
  const files = fc.array(file, { minLength: 1, maxLength: 3 });
  const count = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 7, max: 40 }));
  const property = fc.asyncProperty(files, fc.constantFrom(...JOBS), count, async (contents, [command, own], n) => {
    const inputs = contents.map((content, i) => (writeFileSync(join(folder, `${i}`), content), join(folder, `${i}`)));
    const options = { ...format, ...own };
    // A slice cannot know that no other one has the field.
    const whole = await outputOf(command, inputs, options).catch(({ code }) => fc.pre(code !== 'missing-field'));
    expect(await joinedSlices(command, inputs, options, n)).toBe(whole);
  });
  return fc.assert(property, { numRuns: RUNS / 4 });
});

test.each([
  ['a quoted cell', { format: 'csv', field: 1 }, `a b,1\n"${'c d,2\n'.repeat(400_000)}",3\ne f,4\n`],
  ['empty quoted cells', { format: 'csv', field: 1 }, 'a b,""\n'.repeat(300_000)],
  ['a line', {}, `a b\n${'é '.repeat(900_000)}\nc d`],
  ['a region', { region: true }, `a b;;;${'c d\n'.repeat(90_000)};;;e f\n`],
  [
    'a stretch of a log',
    { format: 'log', field: 'u' },
    ['u v', 'v u'].map((names) => `#Fields: ${names}\n${'é é\n'.repeat(200_000)}`).join(''),
  ],
  ['names that end in NUL', { null: true }, 'a\nb c\0'.repeat(50_000)],
])('%s that is longer than many reads', async (_, options, text) => {
  const inputs = [join(scratch({ in: text }), 'in')];
  expect((await joinedSlices('encode', inputs, options, 5)) === (await outputOf('encode', inputs, options))).toBe(true);
});

test('shares are about equal over all inputs, and each reads only its own', async () => {
  const folder = scratch({ a: 'a b\n'.repeat(1000), b: 'c d\n'.repeat(3000) });
  const [a, b, out] = ['a', 'b', 'out.gz'].map((name) => join(folder, name));
  const { bytesRead } = await runFiles('encode', [a, b], out, { slice: [1, 2] });
  expect([bytesRead, gunzipSync(readFileSync(out)).toString()]).toEqual([
    8000,
    'a%20b\n'.repeat(1000) + 'c%20d\n'.repeat(1000),
  ]);
});

test('a message gives the offset in the file, and no line that it has not counted', async () => {
  const cwd = scratch({ in: `${'abc\n'.repeat(99)}%zz\n` });
  expect(await urlmill(['decode', '--strict', '--slice', '2/2', 'in'], { cwd })).toMatchObject({
    status: 1,
    out: 'abc\n'.repeat(49),
    err: expect.stringMatching(/^urlmill: in: byte offset 396: malformed/),
  });
});

test('a device is refused', async () => {
  needsLinux();
  expect(await urlmill(['encode', '--slice', '1/2', '/dev/null'])).toMatchObject({
    status: 2,
    out: '',
    err: expect.stringMatching(/regular files/),
  });
});

test.each([
  ['--slice 1/2', 2, /regular files, and standard input is none/],
  ['--slice 1/2 -t a', 2, /regular files/],
  ['--slice 1/2 in -o in', 2, /cannot replace an input/],
  ...['0/2', '3/2', '1', '1/2/3', 'a/b'].map((slice) => [`--slice ${slice} in`, 2, /K\/N/]),
  ['--slice 1/2 in missing', 1, /cannot read missing/],
  ['--slice 2/2 --format csv --field url in', 1, /url/],
])('encode %s is refused', async (args, status, message) => {
  const cwd = scratch({ in: 'a b\n' });
  expect(await urlmill(['encode', ...args.split(' ')], { cwd })).toMatchObject({
    status,
    out: '',
    err: expect.stringMatching(message),
  });
  expect(readFileSync(join(cwd, 'in'), 'utf8')).toBe('a b\n');
});

test('a numbered field is a query by a #Fields: line that lies far into the file', async () => {
  const write = (query) => `${'a b c\n'.repeat(20_000)}#Fields: a b cs-uri-query\n${`a b ${query}\n`.repeat(40_000)}`;
  const inputs = [join(scratch({ in: write('token=S&n=1') }), 'in')];
  const joined = await joinedSlices('query', inputs, { remove: 'token', format: 'log', field: 3 }, 4);
  expect(joined === write('n=1')).toBe(true);
});

test('a slice sees a header of quoted-printable on the first line', async () => {
  const cwd = scratch({ in: `Content-Transfer-Encoding: quoted-printable\n${'text\n'.repeat(99)}` });
  const { err } = await urlmill(['decode', '--format', 'text', '--slice', '1/2', 'in'], { cwd });
  expect(err).toMatch(/line 1, .*quoted-printable/);
});
