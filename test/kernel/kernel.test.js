// The kernel against the naive reference: every byte, every lane, and random options.

import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { ANY_BYTES, CHECKED_UTF8, NO_JOINED_MARK } from '../../assembly/coding/contract.ts';
import { fullModule } from '../../src/kernel/full-module.ts';
import * as library from '../../src/index.ts';
import { coreModule } from '../../src/kernel/core-module.ts';
import { PIECE_BYTES, sharedKernel } from '../../src/kernel/kernel.ts';
import { decode, encode } from '../../src/index.ts';
import { binaryText, optionsFor, textOf } from '../support/arbitraries.js';
import { binaryOf, bytesOf, KEPT, reference, withRegionsClosed } from '../support/reference.js';

// The one that the entry point under test has.
const kernel = () => sharedKernel('createCoder' in library ? fullModule() : coreModule());
const DIRECTIONS = { encode, decode };
const ALL_BYTES = String.fromCharCode(...Array(256).keys());

function expectReference(direction, given, options) {
  const text = withRegionsClosed(given, options);
  const actual = binaryOf(DIRECTIONS[direction](bytesOf(text), options));
  const expected = reference(direction, text, options);
  if (actual !== expected) expect({ text, options, actual }).toEqual({ text, options, actual: expected });
}

test.each(Object.keys(KEPT))('all 256 bytes in the set %s', (set) => {
  for (const rounds of [1, 2, 3]) expectReference('encode', ALL_BYTES, { set, rounds });
  expectReference('decode', reference('encode', ALL_BYTES, { set: 'all' }), { set });
});

test('a % before every pair of bytes', () => {
  const pairs = Array.from(ALL_BYTES, (first) => Array.from(ALL_BYTES, (second) => `%${first}${second}`).join('')).join(
    '',
  );
  expectReference('decode', pairs, {});
  expectReference('encode', pairs, { keepEscapes: true });
});

test('every escape mask, amid sparse and dense text', () => {
  const masks = Array.from({ length: 256 }, (_, mask) =>
    Array.from('abcdefgh', (char, i) => ((mask >> i) & 1 ? '\xe9' : char)).join(''),
  );
  for (const filler of ['x'.repeat(120), '/'.repeat(120), 'x'.repeat(128)]) {
    const text = filler.repeat(80) + masks.join(filler);
    for (const options of [{}, { rounds: 2 }, { plus: true }, { field: 1 }, { region: { left: 'x', right: 'bc' } }]) {
      expectReference('encode', text, options);
    }
  }
});

const SLID = [
  ['encode', 'a b\xff', {}],
  ['encode', '%41%4%', { keepEscapes: true }],
  ['encode', '%41 %', { set: 'whatwg-query', rounds: 2 }],
  ['encode', '; ;;;a b;;;; ;;', { region: true }],
  ['encode', ` ${'<'.repeat(256)} /${'>'.repeat(70)} `, { region: { left: '<'.repeat(256), right: '>'.repeat(70) } }],
  ['encode', '\nh://a b/c d?e=f g&h i#j k\nl m/n o\nq r', { part: ['path', 'values', 'fragment'], lines: true }],
  ['encode', '\na b\tc d\te f\ng h\n', { field: 2, lines: true }],
  ['decode', '%41%%42%4', {}],
  ['decode', '%25%34%31%2525', { rounds: 2 }],
  ['decode', ';;;%4;;;;;;1%42;;;%43', { region: true }],
  ['decode', '\n/a%2F%20?b=%26%41', { part: ['path', 'values'], lines: true }],
];

describe.each(SLID)('%s %j', (direction, text, options) => {
  test('in every lane, at the end and before more', () => {
    for (let shift = 0; shift < 130; shift++) {
      for (const tail of ['', '1', 'x'.repeat(70)])
        expectReference(direction, 'x'.repeat(shift) + text + tail, options);
    }
  });

  test('across the ends of a stretch and of the window', () => {
    for (const edge of [2048, 8192, PIECE_BYTES]) {
      const expected = reference(direction, `x${text}x`, options);
      for (let inside = 0; inside <= Math.min(text.length, 40); inside++) {
        const padding = 'x'.repeat(edge - inside - 1);
        const actual = binaryOf(DIRECTIONS[direction](bytesOf(`${padding}x${text}x`), options));
        expect([actual.startsWith(padding), actual.slice(padding.length)]).toEqual([true, expected]);
      }
    }
  });
});

test.each([1, 2])(
  'an escape that is not UTF-8 stays at either side of the end of a stretch, in %i rounds',
  (rounds) => {
    const many = '%2541'.repeat(4000);
    const decoded = (rounds === 1 ? '%41' : 'A').repeat(4000);
    for (let length = 8170; length < 8200; length++) {
      const padding = 'x'.repeat(length);
      const result = decode(`${padding}%C3%A9%FF%41${many}%E9${many}`, { rounds });
      expect(result === `${padding}é%FFA${decoded}%E9${decoded}`).toBe(true);
    }
  },
);

test.each(['encode', 'decode'])('%s equals the reference', (direction) => {
  const property = fc.property(binaryText, optionsFor(direction), fc.boolean(), (text, options, lines) => {
    expectReference(direction, text, { ...options, lines });
  });
  fc.assert(property, { numRuns: 10 * fc.readConfigureGlobal().numRuns });
});

test.each(['encode', 'decode'])('%s equals the reference on long texts with few escapes', (direction) => {
  const property = fc.property(binaryText, optionsFor(direction), (text, options) => {
    expectReference(direction, `${text}${'x'.repeat(8 * text.length + 99)}`.repeat(30), { ...options, lines: true });
  });
  fc.assert(property, { numRuns: 60 });
});

test('fields far along a line', () => {
  const lines = fc.array(textOf(['\t', '\t', 'a b'], 150)).map((all) => all.join('\n'));
  fc.assert(
    fc.property(lines, fc.integer({ min: 1, max: 100 }), (text, field) =>
      expectReference('encode', text, { field, lines: true }),
    ),
  );
});

test('decoding undoes encoding', () => {
  const escapingPercent = Object.keys(KEPT).filter((set) => !KEPT[set].includes('%') && set !== 'url');
  const property = fc.property(
    fc.uint8Array({ size: 'large' }),
    fc.constantFrom(...escapingPercent),
    fc.integer({ min: 1, max: 100 }),
    (bytes, set, rounds) => {
      const options = { set, rounds, raw: true };
      expect(binaryOf(decode(encode(bytes, options), options))).toBe(binaryOf(bytes));
    },
  );
  fc.assert(property);
});

test('line ends are counted as a regular expression counts them', () => {
  const text = textOf(
    ['\n', '\r', '\r\n', 'a', '\xee', '\xef', 'x'.repeat(61), '\n'.repeat(4100), `${'y'.repeat(63)}\r`],
    30,
  );
  fc.assert(
    fc.property(text, fc.constantFrom('\r', 'a'), (lines, before) => {
      const count = (binary) => binary.split(/\r\n?|\n/).length;
      const survey = kernel().survey(bytesOf(lines), before.charCodeAt(0));
      expect(survey.lines).toBe(count(before + lines) - count(before));
      if (lines.includes('\xef')) expect([NO_JOINED_MARK, ANY_BYTES]).toContain(survey.byteRange);
      else expect(survey.byteRange).toBe(lines.includes('\xee') ? NO_JOINED_MARK : CHECKED_UTF8);
    }),
  );
});

describe('a survey', () => {
  const MARK = '\xef\xbb\xbf';
  const varietyOf = (text) => kernel().survey(bytesOf(text), 0x0a).byteRange;

  test('rules out no joined mark, wherever it starts and wherever the text ends', () => {
    const missed = [];
    for (const first of [0, 3950]) {
      for (let at = first; at < first + 200; at++) {
        const head = at ? `${'x'.repeat(at - 1)}\n` : '';
        for (let rest = 1; rest < 140; rest++)
          if (varietyOf(head + MARK.padEnd(rest, 'y').slice(0, rest)) !== ANY_BYTES) missed.push([at, rest]);
      }
    }
    expect(missed).toEqual([]);
  });

  test('rules out a joined mark where bytes like it are few, and finds one after many', () => {
    const line = `x${MARK}\xf0\x9f\x98\x80${'x'.repeat(3000)}\n`;
    expect(varietyOf(line.repeat(20))).toBe(NO_JOINED_MARK);
    for (const count of [20, 300]) expect(varietyOf(line.repeat(count) + MARK + line)).toBe(ANY_BYTES);
  });

  test('vouches for a rare character, and for no invalid bytes, wherever they lie among its stretches', () => {
    const valid = ['\xc3\xa9', '\xe4\xb8\xad', '\xf0\x9f\x98\x80'];
    const invalid = [...valid.flatMap((bytes) => [bytes.slice(1), bytes.slice(0, -1), `${bytes}\x80`]), '\xed\xa0\x80'];
    const vouched = (bytes) =>
      [4020, 8050].flatMap((first) =>
        Array.from(
          { length: 30 },
          (_, i) => varietyOf('x'.repeat(first + i) + bytes + 'x'.repeat(500)) === CHECKED_UTF8,
        ),
      );
    expect(valid.flatMap(vouched)).not.toContain(false);
    expect(invalid.flatMap(vouched)).not.toContain(true);
  });
});

/** The bytes at which the rules of UTF-8 change. */
const edgeByte = fc.constantFrom(...Buffer.from('41808f909fa0bfc0c1c2dfe0e4edeff0f4f5', 'hex'));

test('UTF-8 is valid exactly as far as Node.js finds it so', () => {
  const property = fc.property(fc.string({ unit: 'binary' }), fc.array(edgeByte, { maxLength: 5 }), (valid, rest) => {
    const bytes = Buffer.concat([Buffer.from(valid), Buffer.from(rest)]);
    const longest = [...Array(bytes.length + 1).keys()].findLast((length) => isUtf8(bytes.subarray(0, length)));
    expect(kernel().validUtf8Length(bytes)).toBe(longest);
    const encoded = binaryOf(encode(bytes));
    expect(decode(encoded)).toBe(bytesOf(reference('decode', encoded, { asText: true })).toString());
  });
  fc.assert(property, { numRuns: 5000 });
});

test('the relaxed build is one of its own, which current runtimes take', async () => {
  const compiled = vi.spyOn(WebAssembly, 'validate');
  vi.resetModules();
  (await import('../../src/kernel/full-module.ts')).fullModule();
  const [[relaxed], { value: isTaken }] = [compiled.mock.calls[0], compiled.mock.results[0]];
  compiled.mockRestore();
  const plain = readFileSync(new URL('../../build/full.wasm', import.meta.url));
  expect([plain.equals(relaxed), WebAssembly.validate(plain), isTaken]).toEqual([
    false,
    true,
    parseInt(process.versions.node) >= 22,
  ]);
  expect(WebAssembly.Module.exports(fullModule()).map(({ name }) => name)).toContain('editCells');
});

test('one wrong byte anywhere in a long text of mixed scripts is found', () => {
  const unit = fc.constantFrom('a', 'é', '\u0800', '中', '\ud7ff', '\u{10000}', '\u{10ffff}', 'x'.repeat(70));
  const property = fc.property(fc.array(unit, { minLength: 60 }), fc.nat(), edgeByte, (units, place, byte) => {
    const bytes = Buffer.from(units.join(''));
    bytes[place % bytes.length] = byte;
    const text = bytes.toString();
    const valid = isUtf8(bytes) ? bytes.length : Buffer.byteLength(text.slice(0, text.indexOf('\ufffd')));
    expect(kernel().validUtf8Length(bytes)).toBe(valid);
  });
  fc.assert(property, { numRuns: 50 * fc.readConfigureGlobal().numRuns });
});
