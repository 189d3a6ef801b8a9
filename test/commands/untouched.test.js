// A record gets the right result, or stays as it was. Each document is written twice: as it is, and as it should become.

import { spawn, spawnSync } from 'node:child_process';
import { closeSync, linkSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createCoder, editQuery, expandTemplate } from '../../src/index.ts';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { needs, scratch } from '../support/process.js';

const MOVE = { format: 'text', from: ['//old.example', '/blog'], to: ['https://new.example', '/q&a'] };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('links', () => {
  /** `url` gives the old spelling of a link, or the new one. */
  const PARTS = [
    (url) => `<a href="${url('/blog/a', '/q&amp;a/a')}">in /blog/b</a>`,
    (url) => `<a\n  class='x'\n  HREF = '${url('/blog', '/q&amp;a')}'/>`,
    (url) => `<img src="${url('//old.example/a b.png', 'https://new.example/a b.png')}" alt="src=/blog/a"/>`,
    (url) => `<use xlink:href="${url('/blog/é.svg#a', '/q&amp;a/é.svg#a')}" data-src="/blog/a"/>`,
    (url) => `<form action="${url('/%62log/', '/q&amp;a/')}"/>`,
    (url) => `<p style="background:url(${url('/blog/a.png', '/q&amp;a/a.png')})"/>`,
    (url) => `<p>[a](${url('/blog/c', '/q&amp;a/c')} "b") my_url(/blog/)</p>`,
    () => '<a href="#/blog" src="mailto:a@b.example" poster="{{ a }}/blog"/>',
    () => '<b xmlns="http://old.example/a" xmlns:xlink=\'http://old.example/b\'/>',
    () => '<b xsi:schemaLocation="http://old.example/a\n   http://old.example/a.xsd"/>',
  ];
  const documentOf = (parts, side) =>
    `<?xml version="1.0"?>\n<!DOCTYPE a PUBLIC "-//A//B"\n "http://old.example/a.dtd">\n<a>${parts.map((part) => part((...both) => both[side])).join('')}</a>`;

  test('a site moves whole, however its pages arrive, and they still parse', () => {
    const property = fc.property(fc.array(fc.constantFrom(...PARTS), { maxLength: 30 }), chunkSizes, (parts, sizes) => {
      const { output } = streamOutcome('rewrite', chunksOf(Buffer.from(documentOf(parts, 0)), sizes), MOVE);
      const text = Buffer.from(output, 'latin1').toString();
      expect([text, parseXml(text).root.name]).toEqual([documentOf(parts, 1), 'a']);
    });
    fc.assert(property);
  });

  test.each([
    ['<a href=b.html> [a](../c) url("./d")\n[e]: /f\n', 'b.html ../c ./d /f'],
    ['{"a":"<a href=\\"b\\/c\\">"}', 'b/c'],
    ['s = \'<a href="\' + url + \'">\'; href="b"; f(/a/); [INFO]: /var/a failed', ''],
    ['url("data:image/svg+xml,%3Csvg xmlns=\'http://www.w3.org/2000/svg\'%3E")', ''],
  ])('%j has %j', (text, urls) => {
    expect(createCoder('get', { items: 'url', format: 'text' }).run(text).replaceAll('\n', ' ')).toBe(urls);
  });
});

describe('data that PHP has serialized', () => {
  const serialized = (texts) =>
    `a:${texts.length}:{${texts.map((text, i) => `i:${i};s:${Buffer.byteLength(text)}:"${text}";`).join('')}}`;
  const DUMPS = {
    raw: (text) => text,
    sql: (text) => `'${text.replace(/["'\\]/g, '\\$&').replaceAll('\n', '\\n')}'`,
    csv: (text) => `"${text.replaceAll('"', '""')}"`,
    json: (text) => JSON.stringify(text),
    xml: (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;'),
  };
  const string = fc
    .array(fc.constantFrom(' http://a.example/ ', '\n', 'é', '";', '\\', '& ', ',"', 'x'.repeat(1500)))
    .map((parts) => parts.join(''));

  test.each(Object.keys(DUMPS))('stays in %s, and the URL after it moves', async (kind) => {
    const options = { format: 'text', scheme: 'https' };
    const dumpOf = (rows, scheme) =>
      rows.map((row) => `${DUMPS[kind](serialized(row))} ${scheme}://b.example/\n`).join('');
    const rows = fc.array(fc.array(string, { maxLength: 3 }), { maxLength: 3 });
    const property = fc.property(rows, chunkSizes, (all, sizes) => {
      const { output } = streamOutcome('rewrite', chunksOf(Buffer.from(dumpOf(all, 'http')), [300, ...sizes]), options);
      expect(Buffer.from(output, 'latin1').toString()).toBe(dumpOf(all, 'https'));
    });
    fc.assert(property, { numRuns: 40 });
    const all = fc.sample(rows, 10).flat();
    const file = join(scratch({ dump: dumpOf(all, 'http') }), 'dump');
    const { output } = await fileOutcome(jobOf('rewrite', options), file, pooled(512));
    expect(Buffer.from(output, 'latin1').toString()).toBe(dumpOf(all, 'https'));
  });

  test('PHP loads it after a job in place', async (context) => {
    needs(context, 'php');
    const data = serialized(['a\nsee http://a.example/?utm_id=1 b', 'http://a.example/%41']);
    const cwd = scratch({ 'a.sql': data, 'b.jsonl': JSON.stringify({ data }) });
    for (const job of ['rewrite --scheme https', 'query --remove-tracking', 'decode'])
      expect(await urlmill([...job.split(' '), '--in-place', '.'], { cwd })).toMatchObject({ status: 0 });
    const script = `echo count(unserialize(file_get_contents('a.sql'))), count(unserialize(json_decode(file_get_contents('b.jsonl'))->data));`;
    expect(String(spawnSync('php', ['-r', script], { cwd }).stdout)).toBe('22');
  });

  test.each([
    [{ format: 'text' }, `s:70000:"${'a'.repeat(70_000)}";`],
    [{}, 's:19:"a\nhttp://a.example/";\n'],
  ])('with %j, a string that cannot be followed fails the job', (format, text) => {
    const { error } = streamOutcome('rewrite', [Buffer.from(text)], { ...format, scheme: 'https' });
    expect(error).toMatchObject({ code: 'serialized-string', line: 1 });
  });
});

test.each([
  ['query', { remove: 'a' }, '/?a=1,2\n/?a=1|2&b\n', '/?a=1,2\n/?b\n', 'doubtful-end'],
  ['query', { drop: 'query' }, '/?a=1,2\n/?a=1 b\n', '/\n/?a=1 b\n', 'doubtful-end'],
  ['query', { remove: 'a' }, 'x\t/?a=1,2\nGET /?a=1,2 HTTP/1.1\n /?a=1 \n', 'x\t/\nGET / HTTP/1.1\n / \n'],
  ['query', { add: { a: 1 } }, 'data:,b\nMy list\n#b\nb.html\n', 'data:,b\nMy list\n#b\nb.html?a=1\n', 'no-query'],
  ['query', { add: { a: 1 }, format: 'text' }, '<a href="/{{ b }}">', '<a href="/{{ b }}">', 'doubtful-end'],
  [
    'rewrite',
    { from: 'https://a.example', to: 'https://b.example', format: 'text' },
    '<a href="//a.example">',
    '<a href="//a.example">',
    'host-left',
  ],
  ['build', { template: '/{}/b{?0}' }, '.\n...\n', '/.../b?0=...\n', 'no-segment'],
  ['build', { template: '/a{/b}', format: 'jsonl' }, '{}\n{"b":".."}\n', '/a\n', 'no-segment'],
  ['build', { template: '/{b}', format: 'csv', append: true }, 'a,b\n1,\n', 'a,b,url\n1,,\n', 'no-segment'],
  [
    'get',
    { items: 'host,path' },
    'localhost:1/a\n1.2.3.4\n1.5\na@b.com\n[a]\n',
    'localhost\t/a\n1.2.3.4\t1.2.3.4\n\t1.5\n\ta@b.com\n\t[a]\n',
  ],
  ['get', { items: 'host' }, '//2130706433\n//a.example.\n//xn--a-.xn--p1ai\n', '127.0.0.1\na.example\nxn--a-.рф\n'],
  ['get', { items: 'key' }, 'www.a.com/é %7e%2f?é\n', 'a.com/%C3%A9%20~%2F?%C3%A9\n'],
  ['filter', { not: { host: ['0x7f.1', 'a.com.'] } }, '127.0.0.1/\nhttp://0177.1\nA.com\nb.com\n', 'b.com\n'],
  [
    'rewrite',
    { from: ['//a.example', '/b'], to: ['//c.example', '/d'] },
    'a.example/b\nb.com/b\n',
    'c.example/b\nb.com/b\n',
  ],
  ['rewrite', { from: 'file:///a', to: 'file:///b' }, 'file:///a/c\n/a/c\n', 'file:///b/c\n/a/c\n'],
  ['rewrite', { map: { '/é~': '/b' } }, '/%c3%a9%7E?q\n', '/b?q\n'],
  ['normalize', { format: 'log', field: 1 }, '"http://a%22b/"\n', '"http://a%22b/"\n'],
  ['get', { items: 'field:status', format: 'log' }, '[t] "GET / HTTP/2" 0 DC 0\n', '0\n'],
])('%s %j on %j', (command, options, input, output, code) => {
  const outcome = streamOutcome(command, [Buffer.from(input)], options);
  expect([Buffer.from(outcome.output, 'latin1').toString(), codesOf(outcome)]).toEqual([output, code ? [code] : []]);
});

test('the library takes an edit back though nobody listens, and expands a template as the RFC says', () => {
  expect(editQuery('see https://a.example/?a=1,2 b', { remove: 'a' })).toBe('see https://a.example/?a=1,2 b');
  expect(createCoder('build', { template: '/{}/' }).many(['a', '..', 'b'])).toEqual(['/a/', '', '/b/']);
  expect([expandTemplate('/{a}/', {}), expandTemplate('/a', {})]).toEqual(['//', '/a']);
});

test.each([
  ['query --drop query then count url', '?a\n/b?c\n', '1\t/b\n'],
  ['decode then decode --fallback-charset latin1', '%25E9\n%E9\n', 'é\né\n'],
  ['encode -r 100 then encode -r 100 then encode -r 100', ' \n', `%${'25'.repeat(299)}20\n`],
  ['count field:status', '#Fields: date sc-status\nd 404\n', '1\t404\n'],
  ['build {a} --format jsonl', `{"a":["${'\\u0061'.repeat(4e6)}"]}\n`, `${'a'.repeat(4e6)}\n`],
])('%s', async (line, input, output) => {
  const { status, out } = await urlmill(line.split(' '), { input });
  expect([status, out === output]).toEqual([0, true]);
});

describe('files', () => {
  const FILES = { 'a.jsonl': '{"u":"/?token=S"}\n', 'b.jsonl': '{"v":1}\n' };

  test.each([
    ['mask --field u a.jsonl b.jsonl -o out', 0],
    ['mask --field w a.jsonl b.jsonl -o out', 1],
    ['mask --field w --in-place .', 1],
    ['mask --field w a.jsonl --slice 1/2', 0],
    ['mask --list --include none .', 1],
  ])('%s exits %i', async (line, status) => {
    expect(await urlmill(line.split(' '), { cwd: scratch(FILES) })).toMatchObject({ status });
  });

  test('a secret is not left under another hard link', async () => {
    const cwd = scratch(FILES);
    linkSync(join(cwd, 'a.jsonl'), join(scratch(), 'other'));
    const { status, err } = await urlmill(['mask', '--in-place', '.'], { cwd });
    expect([status, err]).toEqual([1, expect.stringMatching(/a.jsonl: .*hard link.*\n0 changed, 1 unchanged/)]);
  });

  test.runIf(process.platform === 'linux').each(['--in-place', '-oa.jsonl'])(
    '%s refuses a log that is held open',
    async (flag) => {
      const cwd = scratch(FILES);
      const fd = openSync(join(cwd, 'a.jsonl'), 'a');
      const writer = spawn('sleep', ['60'], { stdio: ['ignore', fd, 'ignore'] });
      closeSync(fd);
      onTestFinished(() => writer.kill());
      const { status, err } = await urlmill(['mask', 'a.jsonl', flag], { cwd });
      expect([status, readFileSync(join(cwd, 'a.jsonl'), 'utf8')]).toEqual([1, FILES['a.jsonl']]);
      expect(err).toContain(`process ${writer.pid} (sleep)`);
    },
  );
});
