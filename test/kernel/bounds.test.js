// No writer in the kernel passes the end of its buffer, on inputs that grow as much as each job allows.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ITEM_NAMES } from '../../src/items/items.ts';
import { commandNamed, COMMANDS } from '../../src/commands/table.ts';
import { ownTally, RowCounts } from '../../src/kernel/tally.ts';
import { framesOf, sortedText } from '../support/counts.js';
import { valueCoder } from '../../src/values/coder.ts';
import { ROOT } from '../support/process.js';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SPELLINGS } from '../../src/commands/mask/spellings.ts';
import { INSIDE, PATH, QUERY } from '../../assembly/coding/contract.ts';
import { TEXT_ENDS } from '../../assembly/contract.ts';
import { createStream, createCoder } from '../../src/index.ts';
import { Arena } from '../../src/kernel/arena.ts';
import { calledUnderGuard, guardedModule } from '../support/guards.js';
import { plugins, streamOutcome } from '../support/outcome.js';
import { scaled } from '../support/seed.js';
import { quoted } from '../support/records.js';
import { bytesOf } from '../support/reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const MIB = 2 ** 20;
const LONG = '<é>'.repeat(40);

const JOBS = [
  ['encode', { set: 'all', rounds: 3 }],
  ['encode', { set: 'all', part: 'path,values' }],
  ['decode', { rounds: 'auto' }],
  ['decode', { part: 'path,values', plus: true }],
  ['decode', { iri: true }],
  ['decode', { fallbackCharset: 'latin1' }],
  ['mask', { only: '*', maskWith: LONG }],
  [
    [
      ['mask', { only: 'token', maskWith: LONG }],
      ['query', { remove: 'x', ignoreCase: true, sort: true }],
    ],
    {},
  ],
  ['query', { replace: { a: Array(9).fill(LONG) }, add: { [LONG]: LONG }, sort: true }],
  ['query', { unwrap: 'u', keepMatching: '*' }],
  ['get', { items: 'url,url,host,path,param:a,fragment', defaultScheme: 'x'.repeat(900) }],
  ['query', { drop: 'userinfo,path-params,fragment', add: { a: LONG } }],
  ['get', { items: 'param:a' }],
  ['normalize', { canonical: true }],
  ['parse', {}],
  ['check', {}],
  ['query', { removeTracking: true }],
  ['query', { sort: true }],
  ['mask', { name: '*', maskWith: LONG }],
  ['mask', { name: '*', list: true }],
  ['get', { items: ITEM_NAMES.filter((item) => !['name', 'value'].includes(item)), to: 'jsonl' }],
  ['get', { items: 'name,value,domain', to: 'csv', decode: false }],
  ['get', { items: 'names,route,extension,param:a', rounds: 'auto', append: true }],
  ['get', { items: 'path,names', fallbackCharset: 'latin1' }],
  ['filter', { not: { name: ['x*y'], domain: ['*.example'] }, whereIn: { extension: [''] }, ignoreCase: true }],
  ['count', { items: 'url,names', to: 'csv' }],
  ['count', { items: 'param:a' }],
  ['unique', {}],
  ['unique', { by: 'host,route,names' }],
  ['get', { items: 'key,field:2' }],
  ['build', { template: '/{}{+0:300}{?0}', rounds: 2 }],
  ['build', { template: '/{1}{#u*}', append: true, format: 'jsonl' }],
  ['build', { template: '/{1}{;1}', nfc: true }],
  ['query', { replaceMatching: { '*': LONG } }],
  [
    'rewrite',
    {
      map: { '//a.example/': `/${LONG}?${LONG}` },
      from: '/',
      to: `https://b.example/${LONG}`,
      port: 1,
      unicodeHost: true,
    },
  ],
  ['rewrite', { scheme: 'x'.repeat(900), host: 'é'.repeat(40), punycode: true }],
  ['query', { add: { a: LONG }, if: { site: 'a.example' } }],
  [[['decode'], ['query', { add: { a: LONG } }], ['encode', { set: 'all' }]], {}],
  [
    [
      ['encode', { part: 'path' }],
      ['filter', { not: { site: 'b.example' } }],
      ['unique', { by: 'key' }],
    ],
    {},
  ],
  [[['normalize'], ['get', { items: 'path', append: true }]], {}],
];
const FORMATS = [
  [{ format: 'lines' }, (url) => url],
  [{ field: '1,2', separator: ';' }, (url) => `${url};${url}`],
  [{ format: 'csv', field: '1,2', separator: ',' }, (url) => `${quoted(url)},GET ${url} HTTP/1.1`],
  [{ format: 'jsonl', field: 'u' }, (url) => `{"u":[${JSON.stringify(url).replaceAll('/', '\\/')}]}`],
  [{ format: 'log', field: 'request,1' }, (url) => `"GET ${url} HTTP/1.1"`],
  [{ format: 'csv', separator: ',' }, (url) => `${quoted(url)},see ${url}`],
  [{}, (url) => `{"u":[${JSON.stringify(url)},"GET /%41"]}`],
  [{ format: 'log' }, (url) => `#Fields: cs-uri-stem a cs-uri-query\n/a - ${url}`],
  [{ format: 'text' }, (url) => `<!-- ${url.replace('&', '&#x000026;')} --> "GET ${url} HTTP/1.1"`],
];
const STARTS = [
  '/?',
  '/?x%3F',
  'https://a.example/',
  'https://a.example/?a=',
  '/?u=https://a.example/%3F',
  'a.example',
];
const UNITS = [
  ...['=a&', 'a&', '&', '%61=&', '%26token%3Da', '%2526%253Da', ';=a', '=//:a@', '/', '&"', '"', '\x01', '\xff'],
  ...[
    '%C2%80',
    '\xc2\x80',
    'token=a ',
    '.',
    '%01',
    '%22',
    '%2D',
    '%2C',
    '%3B',
    '%E3%80%82',
    '%25',
    '\xc3\xa9',
    ' ',
    'A',
    'u=https://a/%3F',
    '\n',
  ],
];
const growing = fc
  .tuple(
    fc.constantFrom(...STARTS),
    fc.array(fc.tuple(fc.constantFrom(...UNITS), fc.nat(400)), { minLength: 1, maxLength: 2 }),
  )
  .map(([start, runs]) => start + runs.map(([unit, count]) => unit.repeat(count)).join(''));

test('every command has a job here', () => {
  expect([...new Set(JOBS.map(([command]) => command).filter((name) => !Array.isArray(name)))].sort()).toEqual(
    Object.keys(COMMANDS).sort(),
  );
});

/** Some commands take only one field, or only some formats. Nothing if the job does not go with the format at all. */
function optionsIn(format, kind, options) {
  return [format, { ...format, field: format.field?.split(',')[0] }, { ...format, field: undefined }]
    .map((fitted) => ({ ...options, ...fitted }))
    .find((all) => {
      try {
        return createStream(kind, all);
      } catch (error) {
        return expect(error.code).toBe('invalid-option') && false;
      }
    });
}

test('every function of the kernel that writes for cells or lines is run by a job here', () => {
  const module = guardedModule();
  const text = (write) => [bytesOf(`${write('https://a.example/a?a=%41&token=S&u=https://a/')}\n`)];
  for (const [format, write] of FORMATS)
    for (const [kind, options] of JOBS)
      if (optionsIn(format, kind, options))
        streamOutcome(kind, text(write), optionsIn(format, kind, options), { module: () => module });
  streamOutcome('get', [bytesOf('/%C2%80')], { items: 'path' }, { module: () => module });
  streamOutcome('get', [bytesOf('/?a=1\n')], { items: 'param:a' }, { module: () => module });
  const jobs = readFileSync(join(ROOT, 'src/kernel/exports.ts'), 'utf8').match(/\w+(?=: (?:Cell|Lines)Job;)/g);
  expect([...jobs, 'frameRows'].filter((name) => !calledUnderGuard.has(name))).toEqual([]);
});

test.each(JOBS)('%s %j on a column leaves the guard bytes whole', (kind, options) => {
  if (options.items === 'key,field:2') options = { items: 'key' };
  if (commandNamed(kind).needsRecords || String(kind).includes('filter'))
    return expect(() => createCoder(kind, options).column()).toThrow(/no coder|run or many/);
  const module = guardedModule();
  const coders = [
    valueCoder(commandNamed(kind), options, { ...plugins, module: () => module }),
    createCoder(kind, options),
  ];
  const property = fc.property(fc.array(growing, { maxLength: 3 }), (urls) => {
    const offsets = Int32Array.from(urls.reduce((all, url) => [...all, all.at(-1) + url.length], [0]));
    const [guarded, plain] = coders.map((coder) => [coder.column(bytesOf(urls.join('')), offsets), coder.many(urls)]);
    expect(
      JSON.stringify(guarded[1]) === JSON.stringify(plain[1]) && Buffer.compare(guarded[0].data, plain[0].data),
    ).toBe(0);
  });
  fc.assert(property, { numRuns: Math.ceil(RUNS / 20) });
});

test('the table of count works at addresses above 2 GiB', () => {
  const host = ownTally(plugins.module());
  const counts = new RowCounts(host);
  counts.add(framesOf(['first']));
  // The memory below is never touched, so it costs nothing.
  // The rows go on there, as they do after new slots.
  Buffer.from(counts.wasm.memory.buffer, counts.get('free'), 12)
    .fill(0)
    .writeUInt32LE(2 ** 31 - 100_000, 8);
  counts.set('free', 2 ** 31 - 100_000);
  counts.set('dirtyEnd', 2 ** 31 - 100_000);
  const rows = Array.from({ length: 30_000 }, (_, i) => `row ${i}`);
  counts.add(framesOf([...rows, ...rows.slice(0, 100)]));
  const written = sortedText(counts);
  const lines = (count, some) => some.sort().map((row) => `${count}\t${row}\n`);
  expect(counts.get('slots')).toBeGreaterThan(2 ** 31);
  expect(written === [...lines(2, rows.slice(0, 100)), ...lines(1, ['first', ...rows.slice(100)])].join('')).toBe(true);
});

test.each(FORMATS)(
  'every job on %j leaves the guard bytes whole, and gives what it gives without them',
  (format, write) => {
    const module = guardedModule();
    const jobs = JOBS.map(([kind, options]) => [kind, optionsIn(format, kind, options)]).filter(
      ([, options]) => options,
    );
    const property = fc.property(fc.constantFrom(...jobs), growing, ([kind, options], url) => {
      const run = (plugins) => streamOutcome(kind, [bytesOf(`first line\n${write(url)}\n`)], options, plugins);
      expect(run({ module: () => module })).toEqual(run());
    });
    fc.assert(property, { numRuns: RUNS });
  },
);

test.each([
  ['mask', {}],
  ['get', { items: 'path,query,names,fragment,key' }],
  ['normalize', { canonical: true }],
])('%s %j takes nothing from the memory around a text', (kind, options) => {
  const coder = createCoder(kind, options);
  const { clear } = Arena.prototype;
  let filler;
  const spy = vi.spyOn(Arena.prototype, 'clear').mockImplementation(function () {
    clear.call(this);
    Buffer.from(this.bytes.buffer, this.free, Math.min(this.spareBytes, 2 ** 17)).fill(filler);
  });
  onTestFinished(() => spy.mockRestore());
  const texts = [...SPELLINGS.flatMap(({ examples }) => examples), 'password: &a b', '/%41?%42', 'https://a/%2e'];
  for (const start of texts.flatMap((text) => Array.from(text, (_, at) => text.slice(0, at + 1)))) {
    // The first run leaves the filler behind for the second.
    const results = ['\n', '%', ' k\n', 'k\n ', '\n k', '"a'].map((text) => {
      filler = text;
      return coder.run(start) && coder.run(start);
    });
    expect(new Set(results).size, start).toBe(1);
  }
});

test('regions that grow as much as they can leave the guard bytes whole', () => {
  const arena = new Arena(guardedModule());
  const property = fc.property(fc.nat(700), fc.constantFrom('é', ';;;', ';;;é'), (count, unit) => {
    arena.clear();
    const bytes = Buffer.from(unit.repeat(count));
    const [text, delimiter] = [arena.store(bytes), arena.store(Buffer.from(';;;'))];
    arena.wasm.encodeRegions(text, bytes.length, arena.free, delimiter, 3, delimiter, 3, 1, 0, 0, 0, 0, 0);
    expect(arena.wasm.encodedLength.value).toBeLessThanOrEqual(3 * bytes.length);
  });
  fc.assert(property);
});

test('the guards notice a write past a buffer', () => {
  const arena = new Arena(guardedModule());
  const [text, marks] = [arena.store(Buffer.alloc(2000, 'a')), arena.allot(10)];
  arena.allot(4000);
  expect(() => arena.wasm.markParts(text, 2000, marks, INSIDE, 1, -1, TEXT_ENDS)).toThrow(/guard/);
});

test('marks take one byte for each byte of text, and UTF-16 two', () => {
  const arena = new Arena(guardedModule());
  const property = fc.property(fc.nat(700), fc.constantFrom('a', '/?a', ';;;', 'é'), (count, unit) => {
    arena.clear();
    const bytes = Buffer.from(unit.repeat(count));
    const [text, delimiter] = [arena.store(bytes), arena.store(Buffer.from(';;;'))];
    const [marks, units] = [arena.allot(bytes.length), arena.allot(2 * bytes.length)];
    arena.wasm.markParts(text, bytes.length, marks, PATH | QUERY, 1, -1, TEXT_ENDS);
    arena.wasm.markRegions(text, bytes.length, marks, delimiter, 3, delimiter, 3, 0, 0);
    expect(arena.wasm.toUtf16(text, bytes.length, units)).toBe(2 * unit.length * count);
  });
  fc.assert(property);
});

test.each([280, 400, 100_000])('%i secrets in one name are masked before a removal', (count) => {
  const url = (secret) => `/?x%3Ftoken%3D${secret}${`%26token%3D${secret}`.repeat(count)}`;
  expect(
    createCoder(
      [
        ['mask', { only: 'token' }],
        ['query', { remove: 'x' }],
      ],
      { format: 'lines' },
    ).run(url('a')) === url('REDACTED'),
  ).toBe(true);
});

test('a URL of nearly 64 MiB is masked in text', () => {
  const url = (secret) =>
    Buffer.concat([Buffer.from('/?a&amp;b='), Buffer.alloc(scaled(63 * MIB), 'x'), Buffer.from(`&token=${secret}`)]);
  const masked = createCoder('mask', { only: 'token' }).run(url('S'));
  expect(url('REDACTED').equals(masked)).toBe(true);
});

test('a result that no memory could hold is too long, and the coder stays usable', () => {
  const coder = createCoder('query', { replaceMatching: { '*': 'x'.repeat(100_000) } });
  expect(() => coder.run(`?${'=a&'.repeat(22_000)}`)).toThrow(expect.objectContaining({ code: 'too-long' }));
  expect(coder.run('?b')).toHaveLength('?b='.length + 100_000);
});
