// However input is cut into chunks, the output, the warnings and the errors are the same.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/index.ts';
import { binaryText, chunkSizes, chunksOf, optionsFor } from '../support/arbitraries.js';
import { scaled } from '../support/seed.js';
import { streamOutcome } from '../support/outcome.js';
import { binaryOf, bytesOf, reference } from '../support/reference.js';

const MIB = 2 ** 20;

test.each(['encode', 'decode'])('%s: chunked equals whole', (direction) => {
  const mode = fc.constantFrom({}, { strict: true }, { raw: true });
  const property = fc.property(binaryText, optionsFor(direction), mode, chunkSizes, (text, chosen, extra, sizes) => {
    const options = { ...chosen, ...extra };
    // A first line of its own, since the first line is held back to be sniffed.
    const bytes = bytesOf(`\n${text}`);
    const whole = streamOutcome(direction, [bytes], options);
    expect(streamOutcome(direction, chunksOf(bytes, sizes), options)).toEqual(whole);
    const lines = !options.raw || Boolean(options.part ?? options.field);
    if (!whole.error)
      expect(whole.output).toBe(
        reference(direction, `\n${text}`, { ...options, lines, asText: !options.raw, keepsLines: !options.raw }),
      );
  });
  fc.assert(property, { numRuns: 5 * fc.readConfigureGlobal().numRuns });
});

test.each([
  ['decode', 'ok\nab%2z\n', {}, 'malformed-escape', 2, 5],
  ['decode', 'a\r\nb\rc\n%', {}, 'malformed-escape', 4, 7],
  ['decode', '\xef\xbb\xbf%4', {}, 'malformed-escape', 1, 3],
  ['decode', '\n%41%C3%A9%E4%B8x%zz', {}, 'invalid-utf8', 2, 10],
  ['decode', '\n%2541%25C3%2528', { rounds: 2 }, 'invalid-utf8', 2, 6],
  ['decode', '\n%2541%25zz', { rounds: 2 }, 'malformed-escape', 2, 6],
  ['decode', '\n% ;;;%41%4;;;1', { region: true }, 'malformed-escape', 2, 9],
  ['decode', '\n;;;%41%C3;;;;;;%A9;;;', { region: true }, 'invalid-utf8', 2, 7],
  ['decode', '\n/%zz?a=%26%41%FF', { part: 'values' }, 'invalid-utf8', 2, 14],
  ['decode', '\n%D6%D0a%D6 ', { charset: 'gbk' }, 'invalid-text', 2, 8],
  ['decode', '\n%u4E2D%uD83Dx', { set: 'escape' }, 'invalid-text', 2, 7],
  ['encode', 'a\n\xc3\xa9\xe9', {}, 'invalid-utf8', 2, 4],
  ['encode', '\n;;;a;;;\nb;;;c\nd', { region: true }, 'unclosed-region', 3, 10],
  ['encode', '\ne\xcc\x81\xe4\xb8\xad', { charset: 'latin1', nfc: true }, 'unmappable', 2, 4],
  ['encode', '\n\xcc\x81', { charset: 'latin1', nfc: true }, 'unmappable', 2, 1],
  ['encode', 'a\nb\xd6 ', { inputEncoding: 'gbk' }, 'invalid-text', 2, 3],
])('%s %j %j: %s on line %i at %i', (direction, text, options, code, line, offset) => {
  for (const size of [1, 2, 3, 5, 100]) {
    const { before, error } = streamOutcome(direction, chunksOf(bytesOf(text), [size]), { ...options, strict: true });
    expect(error).toEqual({ code, line, offset });
    expect(before.text.split(/\r\n?|\n/).length).toBeGreaterThanOrEqual(line);
  }
});

test('a fault far into one long line has its exact offset', () => {
  const before = '%E4%B8%AD'.repeat(200_000);
  expect(() => decode(`${before}%E4%B8${before}`, { strict: true })).toThrow(
    expect.objectContaining({ offset: before.length }),
  );
});

test.each([';', '%', '%25', '%2', '25', '%2561', '%80'])('a long text of only %j', (unit) => {
  const text = `%${unit.repeat(scaled(MIB) / unit.length)}`;
  for (const options of [{ rounds: 1 }, { rounds: 3 }, { rounds: 'auto' }, { region: true, rounds: 2 }].slice(
    0,
    unit === ';' ? 3 : 4,
  )) {
    expect(binaryOf(decode(bytesOf(text), options)) === reference('decode', text, options)).toBe(true);
  }
  expect(binaryOf(encode(bytesOf(text), { set: 'url' })) === reference('encode', text, { set: 'url' })).toBe(true);
});

test('escapes that were themselves escaped in full, ten times over', () => {
  let text = 'aé';
  for (let round = 0; round < 10; round++) text = encode(text, { set: 'all' });
  expect(decode(text.repeat(5), { rounds: 10 })).toBe('aé'.repeat(5));
});

test('a line that must be taken whole may be 64 MiB, and no more', () => {
  const line = Buffer.alloc(64 * MIB + 3, 'x');
  line.write('\n?a= ');
  line[line.length - 2] = 0x0a;
  const options = { part: 'values', lines: true };
  expect(encode(line, options).length).toBe(line.length + 2);
  line[line.length - 2] = 0x78;
  expect(() => encode(line, options)).toThrow(expect.objectContaining({ code: 'too-long', line: 2, offset: 1 }));
});

test('many rounds lower that limit', () => {
  const options = { field: 1, rounds: 100 };
  expect(encode(Buffer.alloc(5 * MIB, 'x'), options).length).toBe(5 * MIB);
  const refusal = { code: 'too-long', line: 1, message: expect.stringContaining('5 MiB') };
  expect(() => encode(Buffer.alloc(6 * MIB, 'x'), options)).toThrow(expect.objectContaining(refusal));
});
