// The fast path for lists of URLs gives what the general way does, which a separator that no line has switches on.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkSizes, chunksOf } from '../support/arbitraries.js';
import { guardedModule } from '../support/guards.js';
import { streamOutcome } from '../support/outcome.js';
import { bytesOf } from '../support/reference.js';

const COMMON = ['?', '&', '&', '=', 'q', 'q=', '&q=', '?q=1', 'ab', '&ab=', 'x', '/', '%41', '+', '#', 'x'.repeat(61)];
const RARE = [
  ...['%71', '%', 'Q', '%0A', '%FF', '\xc3\xa9', '\xff', '!', ',', 'https://a/', 'x'.repeat(9000)],
  ...[' ', '"', '<', '\r', '\0', '\x7f', 'GET /', ' HTTP/1.1'],
];
const unit = fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...COMMON) }, fc.constantFrom(...RARE));
const line = fc.tuple(fc.array(unit), fc.constantFrom('\n', '\n', '\r\n')).map(([units, end]) => units.join('') + end);
// Plain lines lie between, since the fast path only gets another try where the others are rare.
const plain = fc.nat(400).map((count) => '/p?ab=1&q=%41&x\n'.repeat(count));
const text = fc.tuple(fc.array(fc.oneof({ weight: 3, arbitrary: line }, plain)), fc.array(unit, { maxLength: 3 }));

test.each([
  ['get', { items: 'param:q' }],
  ['get', { items: 'param:ab', decode: false }],
  ['get', { items: 'param:' }],
  ['get', { items: 'param:é', rounds: 2 }],
  ['query', { remove: ['q', 'ab'] }],
  ['query', { remove: '\\ *' }],
  ['query', { remove: 'q*', ignoreCase: true }],
  ['query', { keepMatching: 'x*' }],
  ['query', { sort: true }],
])('%s %j', (command, own) => {
  // A NUL among the first bytes would else look like UTF-16.
  const options = { ...own, inputEncoding: 'utf-8' };
  const module = guardedModule();
  const property = fc.property(text, chunkSizes, (parts, sizes) => {
    const bytes = bytesOf(`first line\n${parts.flat().join('')}`);
    // The format says that no line has an end that is in doubt.
    const asLines = { ...options, format: 'lines' };
    const general = streamOutcome(command, [bytes], { ...asLines, field: 1, separator: '\x01' });
    expect(streamOutcome(command, [bytes], asLines, { module: () => module })).toEqual(general);
    expect(streamOutcome(command, chunksOf(bytes, [700, ...sizes]), asLines)).toEqual(general);
    const [whole, cut] = [[bytes], chunksOf(bytes, [97])].map((chunks) => streamOutcome(command, chunks, options));
    expect(whole).toEqual(cut);
  });
  fc.assert(property, { numRuns: 2 * fc.readConfigureGlobal().numRuns });
});

test.each([
  ['1,https://a.example/?q=S,200', { remove: 'q' }, '1,https://a.example/,200'],
  ['1,/?z=1&q=S,200', { sort: true }, '1,/?q=S&z=1,200'],
  ['[a](https://a.example/?b&amp;q=1)', { remove: 'q' }, '[a](https://a.example/?b)'],
  ['/a?q=1\tb', { remove: 'q' }, '/a\tb'],
])('%j among plain lines is still text around a URL', (odd, options, expected) => {
  const lines = '/a?a=1\n'.repeat(2000);
  expect(streamOutcome('query', [bytesOf(`${lines}${odd}\n${lines}`)], options)).toEqual({
    output: `${lines}${expected}\n${lines}`,
    warnings: [],
  });
});
