// The kernel's conversion of legacy charsets gives what the charset library does.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { charsets } from '../../src/coding/charsets/tables.ts';
import { streamOutcome } from '../support/outcome.js';

const RUNS = fc.readConfigureGlobal().numRuns;
const MULTI_BYTE = ['gbk', 'gb18030', 'big5', 'euc-jp', 'euc-kr', 'shift_jis'];
const numbered = (stem, numbers) => numbers.map((number) => stem + number);
const SINGLE_BYTE = [
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic', 'x-user-defined'],
  ...numbered('iso-8859-', [2, 3, 4, 5, 6, 7, 8, '8-i', 10, 13, 14, 15, 16]),
  ...numbered('windows-', [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
];
const ALL = [...MULTI_BYTE, ...SINGLE_BYTE];
const WITHOUT_KERNEL = { charsets: { ...charsets, inKernel: () => undefined } };
const escaped = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase().replace(/../g, '%$&');

/** Asking the library about each takes some seconds for a charset, so a usual run has every seventeenth. */
const STEP = RUNS >= 400 ? 1 : 17;

test.each(RUNS >= 400 ? ALL : [...MULTI_BYTE, 'windows-1252'])('every code point, in %s', (charset) => {
  const chars = [];
  for (let point = 0x80; point < 0x110000; point += point < 0x30000 ? STEP : 997)
    // At the start of a line, U+FEFF is a byte-order mark.
    if ((point < 0xd800 || point > 0xdfff) && point !== 0xfeff) chars.push(String.fromCodePoint(point));
  chars.push(...'¥‾−€\ue5e5\ue78d\uf780');
  const encode = charsets.encoder(charset);
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const expected = chars.map((char) => {
    try {
      return escaped(encode(char));
    } catch {
      return `%26%23${char.codePointAt(0)}%3B`;
    }
  });
  Error.stackTraceLimit = stackTraceLimit;
  // The second time, each is in the table.
  const input = Buffer.from(`\n${chars.join('\n')}`.repeat(2));
  const { output } = streamOutcome('encode', [input], { charset, set: 'all', unmappable: 'html' });
  const lines = output.split('\n').slice(1);
  expect([lines.length, chars.filter((_, i) => [i, i + chars.length].some((at) => lines[at] !== expected[i]))]).toEqual(
    [2 * chars.length, []],
  );
});

test.each(ALL)('every byte and every pair of bytes, in %s', (charset) => {
  const decoder = charsets.decoder(charset, { ignoreBOM: true });
  const isWhole = (bytes) => (decoder.decode(bytes, { stream: true }), decoder.decode() === '' && bytes[1] !== 0);
  const count = MULTI_BYTE.includes(charset) ? 0x8000 : 0x80;
  const pairs = Array.from({ length: count }, (_, i) => Uint8Array.of(0x80 | (i & 0x7f), count > 0x80 ? i >> 7 : 0x41));
  // Those that are cut short would send the whole piece to the library.
  const bytes = Buffer.concat(pairs.filter(isWhole));
  const input = Buffer.from(escaped(bytes).repeat(2));
  const { output } = streamOutcome('decode', [input], { charset, raw: true });
  expect(Buffer.from(output, 'latin1').toString() === decoder.decode(bytes).repeat(2)).toBe(true);
});

const charset = fc.constantFrom(...MULTI_BYTE, 'windows-1251', 'iso-8859-3');
const selection = fc.constantFrom({}, {}, { part: 'values' }, { region: true }, { field: 2 });
const bytesFrom = (...pieces) =>
  fc
    .array(fc.constantFrom(...pieces, '?a=', '&', ';;;', '\t', '\n', 'a'.repeat(17), '%', '+', ' ', [0xe4], [0xb8]), {
      maxLength: 14,
    })
    .map((parts) => Buffer.concat(parts.map((part) => Buffer.from(part))));

function expectSame(direction, input, options) {
  const outcome = (plugins) => streamOutcome(direction, [input], options, plugins);
  expect(outcome()).toEqual(outcome(WITHOUT_KERNEL));
}

test('encoding with any options', () => {
  const options = fc.record({
    charset,
    set: fc.constantFrom('component', 'form', 'url', 'all'),
    unmappable: fc.constantFrom('error', 'html', 'html', 'replace'),
    rounds: fc.integer({ min: 1, max: 3 }),
    lower: fc.boolean(),
    escapeTrailBytes: fc.boolean(),
  });
  const input = bytesFrom(...'表中ж¥€한é🚀\u{20089}ｱ', '%41', [0xe0, 0x90, 0xb6], [0xc1, 0x81], [0xed, 0xa0, 0x80]);
  const property = fc.property(input, options, selection, (bytes, some, more) =>
    expectSame('encode', bytes, { ...some, ...more }),
  );
  fc.assert(property, { numRuns: 6 * RUNS });
});

test('decoding invalid sequences with any options', () => {
  const options = fc.record({
    charset,
    rounds: fc.constantFrom(1, 1, 2),
    plus: fc.boolean(),
    strict: fc.constantFrom(false, false, true),
  });
  const input = bytesFrom(
    '%81',
    '%8F',
    '%A5',
    '%D6%D0',
    '%88%62',
    '%FF',
    '%80',
    '%30',
    '%00',
    '%0A',
    '%5C',
    '%25D6',
    'é',
  );
  const property = fc.property(input, options, selection, (bytes, some, more) =>
    expectSame('decode', bytes, { ...some, ...more }),
  );
  fc.assert(property, { numRuns: 6 * RUNS });
});
