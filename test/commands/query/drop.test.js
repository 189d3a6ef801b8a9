// URLs are put together from their parts, so the right result is known from how they were made.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCoder, editQuery } from '../../../src/index.ts';
import { streamOutcome } from '../../support/outcome.js';

const PARTS = ['userinfo', 'path-params', 'query', 'fragment'];
const stays = (...texts) => fc.constantFrom(...texts).map((text) => [undefined, text]);
const part = (name, ...texts) => fc.constantFrom('', ...texts).map((text) => [name, text]);
const segment = fc.tuple(stays('/', '/a', '/a@b', '/a;b', '/%3Bc=d'), part('path-params', ';x=1', ';x=;y=a=b'));
const authority = fc.tuple(
  stays('https://', 'ftp://'),
  part('userinfo', 'me@', 'me:pw@', 'a@b:c;d=e@'),
  stays('example.com', '[::1]:8080'),
);
const url = fc
  .tuple(
    authority,
    fc.array(segment, { maxLength: 3 }),
    part('query', '?a=1', '?a;b=1/c@d?e', '?a=1&b=2'),
    part('fragment', '#top', '#a?b;c=1@d#e'),
  )
  .map(([first, segments, ...rest]) => [...first, ...segments.flat(), ...rest]);
const without = (pieces, drop) => pieces.map(([name, text]) => (drop.includes(name) ? '' : text)).join('');

test.each([
  [{}, (text) => text],
  [{ format: 'csv', field: 2, separator: ',' }, (text) => `1,${text},"a,b"`],
  [{ format: 'jsonl', field: 'u' }, (text) => `{"u":"${text}"}`],
  [{ format: 'text' }, (text) => `<a href="${text.replaceAll('&', '&amp;')}">a#b?c</a>`],
])('the chosen parts go, and no other byte, in %j', (format, write) => {
  const property = fc.property(url, fc.subarray(PARTS), (pieces, drop) => {
    const coder = createCoder('query', { ...format, drop, strict: true });
    expect(coder.run(write(without(pieces, [])))).toBe(write(without(pieces, drop)));
  });
  fc.assert(property, { numRuns: 3 * fc.readConfigureGlobal().numRuns });
});

test.each([
  ['https://me:p/w?d@example.com/a?b', { drop: 'userinfo,query' }, 'https://example.com/a'],
  ['https://example.com:8080/a@b', { drop: 'userinfo' }, 'https://example.com:8080/a@b'],
  ['//me@example.com', { drop: 'userinfo' }, '//example.com'],
  ['mailto:me@example.com?', { drop: ['userinfo', 'query'] }, 'mailto:me@example.com'],
  ['https://example.com;a=1/;=b', { drop: 'path-params' }, 'https://example.com;a=1/;=b'],
  ['/?u=https%3A%2F%2Fa.example%2F%23b#c', { unwrap: 'u', drop: 'fragment' }, 'https://a.example/'],
  ['/?token=S#token=S', { drop: 'fragment', replace: { token: 'REDACTED' } }, '/?token=REDACTED'],
])('%s with %j', (text, edits, expected) => expect(editQuery(text, edits)).toBe(expected));

test('a query without its ? is dropped whole', () => {
  expect(createCoder('query', { form: true, drop: PARTS, add: { c: 3 } }).run('a=//me@b;c=1')).toBe('c=3');
});

test.each(['/a?b#c,200', '/a?b,200', '/a;b=1,200'])('dropping the end of %s in a row warns', (path) => {
  const row = Buffer.from(`first\n1 https://example.com${path}\n`);
  expect(streamOutcome('query', [row], { format: 'text', drop: PARTS }).warnings).toMatchObject([
    { code: 'doubtful-end' },
  ]);
});
