// Whatever is done to a file's bytes, no format traps, and the result does not depend on how they arrive.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { COMMANDS } from '../../src/commands/table.ts';
import { jobOf, streamOutcome } from '../support/outcome.js';

const URL_WITH_ALL = 'https://u:p@a.example/caf%C3%A9?q=a+b&next=%2F%3Ftoken%3DS&u=http%3A%2F%2Fb.example#token=é';
const SAMPLES = [
  [{}, `see [a](${URL_WITH_ALL}), token=S\t/a b?token=S\n1,/b?token=S,2\n`],
  [{ format: 'csv', field: '2,3', separator: ',' }, `1,"${URL_WITH_ALL}""",GET /a?token=S HTTP/1.1\r\n`],
  [{ format: 'jsonl', field: 'u,r.u' }, `{"u":"${URL_WITH_ALL}","r":[{"u":["\\/\\u00e9?token=S",1.5e3,null]}]}\n`],
  [{ format: 'log', field: 'request,4' }, `a [b c] "GET ${URL_WITH_ALL} HTTP/1.1" "/\\x22?token=S\\"" -\n`],
  [{ format: 'text' }, `<a href='${URL_WITH_ALL}&amp;b'>(/a?token=S).</a> "https:\\/\\/a\\/?b\\u0026token=S"\n`],
];
const JOBS = [
  ['encode', { nfc: true }],
  ['decode', { rounds: 'auto' }],
  ['decode', { part: 'path,values' }],
  ['decode', { iri: true }],
  ['decode', { fallbackCharset: 'gbk' }],
  ['query', { remove: 'q', add: { a: 1 }, sort: true }],
  ['query', { unwrap: 'u' }],
  ['query', { drop: 'userinfo,path-params,query,fragment' }],
  ['get', { items: 'url,host,path,param:q' }],
  ['normalize', {}],
  ['parse', {}],
  ['check', {}],
  ['mask', {}],
  ['mask', { only: 'token', list: true }],
  ['rewrite', { from: '//a.example', to: 'http://b.example/v2', unless: { path: '/a' } }],
  ['filter', { not: { host: 'a.example' } }],
  ['count', { items: 'host,names' }],
  ['unique', {}],
  ['unique', { by: 'key' }],
  ['build', { template: '/{2}{?u}' }],
  [[['query', { sort: true }], ['mask'], ['get', { items: 'url' }]], {}],
  [[['decode'], ['mask'], ['normalize']], {}],
];

/** A byte of any kind, or a stretch of the text itself, takes the place of a few. */
const slip = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(fc.integer({ min: 9, max: 255 }), fc.tuple(fc.nat(), fc.nat(20))));
function spoiled(bytes, [place, cut, put]) {
  const at = place % (bytes.length + 1);
  const added = Array.isArray(put) ? bytes.subarray(put[0] % bytes.length).subarray(0, put[1]) : Buffer.of(put);
  return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
}

function isAccepted(kind, options) {
  try {
    return Boolean(jobOf(kind, options));
  } catch {
    return false;
  }
}

/** Each job with the options of a format that it can take: a command on whole records has one field, and `build` none. */
function jobsFor({ field, ...format }) {
  return JOBS.flatMap(([kind, own]) => {
    const options = [field, field?.split(',')[0], undefined].map((chosen) => ({ ...own, ...format, field: chosen }));
    const accepted = options.find((one) => isAccepted(kind, one));
    return accepted ? [[kind, accepted]] : [];
  });
}

test('every command is tried', () => {
  const tried = SAMPLES.flatMap(([format]) => jobsFor(format)).map(([kind]) => kind);
  expect(tried).toEqual(expect.arrayContaining(Object.keys(COMMANDS)));
});

test.each(SAMPLES)('%j', (format, record) => {
  const slips = fc.array(slip, { maxLength: 12, size: 'max' });
  const property = fc.property(
    fc.constantFrom(...jobsFor(format)),
    slips,
    chunkSizes,
    ([kind, options], all, sizes) => {
      const bytes = Buffer.concat([Buffer.from('first line\n'), all.reduce(spoiled, Buffer.from(record.repeat(2)))]);
      const outcome = (chunks) => streamOutcome(kind, chunks, options);
      const [cut, whole] = [outcome(chunksOf(bytes, sizes)), outcome([bytes])];
      expect(cut).toEqual(whole);
    },
  );
  fc.assert(property, { numRuns: 2 * fc.readConfigureGlobal().numRuns });
});
