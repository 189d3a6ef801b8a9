// Every job gives the command's bytes as values, a column, a stream, a Transform and files.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { USAGES } from '../../src/cli/help.ts';
import { createCoder, createStream, editQuery } from '../../src/index.ts';
import { createTransform, runFiles } from '../../src/node.ts';
import { COMMANDS } from '../../src/commands/table.ts';
import { chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { scratch } from '../support/process.js';

const URLS = [
  'https://example.com/a?utm_id=1&q=caf%C3%A9+x#top',
  'HTTP://u:pw@Example.com:80/é/../b c?b=%2541&a=%zz',
  '',
  'GET /r?token=S&q=1 HTTP/1.1',
  'see https://example.com/?q=1',
  ' ',
  `https://example.com/${'long/'.repeat(8000)}?q=%D6%D0`,
  '/?q=🚀&utm_x',
];
const asJson = (url) => JSON.stringify({ u: url });

const EXAMPLES = [
  ['encode', { set: 'form' }, '-s form'],
  ['decode', { part: 'values', rounds: 2, fallbackCharset: 'gbk' }, '--part values -r 2 --fallback-charset gbk'],
  ['query', { remove: ['utm_*'], add: { n: 1 }, sort: true }, '--remove utm_* --add n=1 --sort'],
  ['query', { remove: 'q', format: 'jsonl', field: 'u' }, '--remove q --format jsonl --field u', asJson],
  ['get', { items: ['host', 'param:q'], charset: 'gbk' }, 'host,param:q --charset gbk'],
  ['get', { items: 'path,query', decode: false }, 'path,query --no-decode'],
  ['normalize', { canonical: true, base: 'https://example.org/' }, '--canonical --base https://example.org/'],
  ['get', { items: 'domain,route,names' }, 'domain,route,names'],
  ['mask', {}, ''],
  ['build', { template: '/s?q={}', lower: true }, '/s?q={} --lower'],
  ['rewrite', { from: '//example.com/a', to: '/b', scheme: 'ws' }, '--from //example.com/a --to /b --scheme ws'],
  ['parse', {}, ''],
  ['check', {}, ''],
];

function columnOf(strings) {
  const offsets = new Int32Array(strings.length + 1);
  strings.forEach((value, i) => (offsets[i + 1] = offsets[i] + Buffer.byteLength(value)));
  return { data: new TextEncoder().encode(strings.join('')), offsets };
}

test('the examples have every job, and each job has the flags of its command', () => {
  const withCoders = Object.keys(COMMANDS).filter((name) => !COMMANDS[name].needsRecords && name !== 'filter');
  expect(new Set(EXAMPLES.map(([name]) => name))).toEqual(new Set(withCoders));
  const ofCommandLine = [
    'text',
    'output',
    'bom',
    'level',
    'jobs',
    'slice',
    'include',
    'exclude',
    'inPlace',
    'outputDir',
    'progress',
    'stats',
    'help',
    'ldelim',
    'rdelim',
    'keepdelim',
  ];
  for (const [name, { options }] of Object.entries(COMMANDS)) {
    const flags = USAGES[name]().flags.map((flag) => flag.name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
    expect(options).toEqual(expect.arrayContaining(flags.filter((flag) => !ofCommandLine.includes(flag))));
  }
});

describe.each(EXAMPLES)('%s %j', async (name, options, flags, write = (url) => url) => {
  const values = URLS.map(write);
  const input = Buffer.from(values.map((value) => `${value}\n`).join(''));
  const { out, err } = await urlmill([name, ...flags.split(' ').filter(Boolean)], { input });

  test('values and a column', () => {
    const coder = createCoder(name, options);
    const results = values.map((value) => coder.run(value));
    const rows = results.map((result, i) => (name === 'check' ? result.replace(/^-:1:/gm, `-:${i + 1}:`) : result));
    expect(rows.map((row) => (row || !['parse', 'check', 'build'].includes(name) ? `${row}\n` : '')).join('')).toBe(
      out,
    );
    expect(values.map((value) => Buffer.from(coder.run(Buffer.from(value))).toString())).toEqual(results);
    // A value of two lines, and enough to fill several batches.
    const [all, expected] = [values, results].map((some) => Array(6).fill(some).flat());
    all.push(`${values[0]}\r\n${values[1]}`, values[0]);
    expected.push(coder.run(all.at(-2)), results[0]);
    expect(coder.many(all)).toEqual(expected);
    const [column, right] = [coder.column(...Object.values(columnOf(all))), columnOf(expected)];
    expect([Buffer.from(column.data).equals(right.data), column.offsets]).toEqual([true, right.offsets]);
  });

  test('a stream, a Transform and files, with the same warnings', async () => {
    const warnings = [];
    const settings = { ...options, onWarning: ({ message }) => warnings.push(message) };
    const stream = Readable.toWeb(Readable.from(chunksOf(input, [7, 5000]))).pipeThrough(createStream(name, settings));
    expect(await text(stream)).toBe(out);
    const places = (messages) => messages.match(/line \d+, byte offset \d+|\(\d+ such \w+\)/g);
    expect(places(warnings.join('\n'))).toEqual(places(err));
    expect(await text(createTransform(name, options).end(gzipSync(input)))).toBe(out);

    const folder = scratch({ a: input, 'b.gz': gzipSync(input) });
    const result = await runFiles(name, [join(folder, 'a'), join(folder, 'b.gz')], join(folder, 'out'), settings);
    const written = readFileSync(join(folder, 'out'), 'utf8');
    expect(written.replaceAll(/^.*?(?=:\d+:\d+: )/gm, '-')).toBe(out + out);
    expect(warnings.length).toBe(3 * (err.match(/\n/g)?.length ?? 0));
    expect(result).toEqual({
      bytesRead: input.length + gzipSync(input).length,
      bytesWritten: Buffer.byteLength(written),
      ...(name === 'check' && { findings: written.match(/\n/g).length }),
    });
  });
});

test.each([
  ['filter', { where: { domain: ['example.com'] } }, '--where domain=example.com'],
  ['count', { items: 'host', to: 'csv' }, 'host --to csv'],
  ['unique', { by: ['host'] }, '--by host'],
])('%s has streams and files', async (name, options, flags) => {
  const input = Buffer.from(URLS.join('\n'));
  const { out } = await urlmill([name, ...flags.split(' ')], { input });
  const folder = scratch({ 'in.gz': gzipSync(input) });
  await runFiles(name, join(folder, 'in.gz'), join(folder, 'out'), options);
  expect([
    await text(Readable.toWeb(Readable.from(chunksOf(input, [7, 5000]))).pipeThrough(createStream(name, options))),
    await text(createTransform(name, options).end(gzipSync(input))),
    readFileSync(join(folder, 'out'), 'utf8'),
  ]).toEqual([out, out, out]);
});

test.each([
  ['inspect', {}, /unknown command "inspect"; expected encode/],
  ['toString', {}, /unknown command/],
  ['query', { canonical: true }, /unknown option "canonical"/],
  ['encode', { format: 'csv' }, /^format csv needs field$/],
  ['get', {}, /^items is undefined/],
  ['get', { items: ['host'], decode: false, fallbackCharset: 'gbk' }, /^fallbackCharset needs decode$/],
  ['normalize', { defaultScheme: '1' }, /^defaultScheme is "1"/],
])('%s %j is refused before a file is touched', async (name, options, message) => {
  const failure = expect.objectContaining({
    name: 'UrlmillError',
    code: 'invalid-option',
    message: expect.stringMatching(message),
  });
  for (const create of [createCoder, createStream, createTransform])
    expect(() => create(name, options)).toThrow(failure);
  const folder = scratch();
  await expect(runFiles(name, join(folder, 'missing'), join(folder, 'out'), options)).rejects.toEqual(failure);
  expect(readdirSync(folder)).toEqual([]);
});

test('no input at all does not empty the output', async () => {
  const output = join(scratch({ out: 'old' }), 'out');
  await expect(runFiles('decode', [], output)).rejects.toMatchObject({ code: 'invalid-argument' });
  expect(readFileSync(output, 'utf8')).toBe('old');
});

test('any job on files tells its progress, and can be stopped', async () => {
  const folder = scratch({ in: `${URLS[0]}\n`.repeat(200_000), out: 'old' });
  const stopper = new AbortController();
  const options = { signal: stopper.signal, onProgress: () => stopper.abort('enough') };
  await expect(runFiles('parse', join(folder, 'in'), join(folder, 'out'), options)).rejects.toBe('enough');
  expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('old');
});

test('a strict coder throws on the value that it would pass over, wherever that stands', () => {
  const coder = createCoder('query', { remove: 'q', strict: true });
  const values = [...Array(5000).fill(URLS[0]), 'see a?q=1', URLS[0]];
  const failure = expect.objectContaining({ code: 'text-around-url', offset: 0 });
  expect(() => coder.many(values)).toThrow(failure);
  expect(() => coder.column(...Object.values(columnOf(values)))).toThrow(failure);
});

test('editQuery follows edits that are changed between calls, and keeps many apart', () => {
  const edits = { remove: ['a'], add: { n: [1] } };
  const results = [editQuery('?a&b', edits)];
  edits.remove[0] = 'b';
  edits.add.n.push(2);
  results.push(editQuery('?a&b', edits));
  expect(results).toEqual(['?b&n=1', '?a&n=1&n=2']);
  const added = new Map([['n', 1]]);
  for (let i = 0; i < 100; i++) {
    expect(editQuery('?a', { add: added.set('n', i) })).toBe(`?a&n=${i}`);
    expect(editQuery(`?${i % 5}&b`, { remove: `${i % 5}` })).toBe('?b');
  }
});

test('a job that decodes strings of its own keeps its rows, and its place', () => {
  const lines = 'https://a.example:81/%FF?a%20long%20name\n'.repeat(2000);
  expect(createCoder('parse', { format: 'lines' }).run(lines).split('\n')).toHaveLength(2000);
  expect(() => createCoder('parse', { format: 'lines', strict: true }).run(`${lines}no URL`)).toThrow(/^line 2001,/);
});

test('a coder takes a value whole, line ends and all', async () => {
  expect(createCoder('query', { replace: { t: 'REDACTED' } }).many(['/a?n=1\n&t=S', '/b?t=S'])).toEqual([
    '/a?n=1\n&t=REDACTED',
    '/b?t=REDACTED',
  ]);
  expect(createCoder('get', { items: 'param:q' }).run('/?q=a\r\nb')).toBe('a%0D%0Ab');
  expect(createCoder('check').run('/a\nb')).toMatch(/^-:1:3: unescaped/);
  expect((await urlmill(['query', '--remove', 'q', '-t', '/?q=a\nb'])).out).toBe('/\n');
  expect(createCoder('query', { remove: 'q', format: 'lines' }).run('/?q=a\nb')).toBe('/\nb');
});
