import { percentEncodeAfterEncoding } from '@exodus/bytes/whatwg.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/index.ts';
import { anyString, chunkSizes, chunksOf, selection, textOf } from '../support/arbitraries.js';
import { streamOutcome } from '../support/outcome.js';
import { binaryOf, bytesOf } from '../support/reference.js';

const CHARSETS = [
  'windows-1252',
  'iso-8859-2',
  'gbk',
  'gb18030',
  'big5',
  'euc-jp',
  'euc-kr',
  'shift_jis',
  'iso-2022-jp',
];
const WORDS = [
  'a',
  ' ',
  '\\',
  '~',
  '%',
  '&',
  '\0',
  '\x0e',
  '\x1b',
  'é',
  '€',
  '¥',
  '‾',
  '−',
  '中',
  'ア',
  'チ',
  '亜',
  'ｱ',
  '한',
  '†',
  '🚀',
  '\ue5e5',
];

test.each(CHARSETS)("%s: equals the URL Standard's query encoder", (charset) => {
  fc.assert(
    fc.property(textOf(WORDS, 12), (text) => {
      const expected = percentEncodeAfterEncoding(charset, text, ' "#\'<>');
      expect(encode(text, { charset, set: 'whatwg-special-query', unmappable: 'html' })).toBe(expected);
    }),
  );
});

test.each(['gbk', 'gb18030', 'euc-jp', 'shift_jis', 'iso-2022-jp'])('%s: decoding undoes encoding', (charset) => {
  const text = textOf(
    ['a', ' ', '+', '/', '\n', '中', 'ア', 'ァ', 'チ', 'ソ', 'ポ', '亜', 'う'].filter((char) =>
      charset.startsWith('gb') ? char !== '亜' : true,
    ),
    12,
  );
  const property = fc.property(
    text,
    fc.constantFrom('rfc3986', 'form', 'all'),
    fc.integer({ min: 1, max: 3 }),
    (value, set, rounds) => {
      const options = { charset, set, rounds, lines: true };
      expect(decode(encode(value, options), options)).toBe(value);
    },
  );
  fc.assert(property);
});

test.each([
  [encode, '中?', { charset: 'latin1', unmappable: 'replace', set: 'query' }, '%3F?'],
  [encode, '†', { charset: 'big5', unmappable: 'html', rounds: 2, lower: true }, '%2526%25238224%253b'],
  [encode, '¥\n¥', { charset: 'iso-2022-jp', set: 'whatwg-c0', lines: true }, '%1B(J\\%1B(B\n%1B(J\\%1B(B'],
  [encode, 'é;;;é;;;é', { charset: 'latin1', region: true }, 'é%E9é'],
  [encode, 'ポ|ポ', { charset: 'shift_jis', field: 2, separator: '|' }, 'ポ|%83%7C'],
  [encode, 'e\u0301\u1100\u1161', { nfc: true }, '%C3%A9%EA%B0%80'],
  [encode, 'é中', { set: 'escape', rounds: 2, lower: true }, '%25e9%25u4e2d'],
  [decode, '%80', { charset: 'latin1' }, '€'],
  [decode, '%83%40%40', { charset: 'shift_jis', set: 'uri' }, 'ァ%40'],
  [decode, 'a|%83%7C%7c', { charset: 'shift_jis', field: 2, separator: '|' }, 'a|ポ%7c'],
  [decode, '%1B%24B%25A0%21%1B%28B', { charset: 'iso-2022-jp', rounds: 'auto' }, 'チ亜'],
  [decode, '%D6%D0%25D6%25D0', { charset: 'gbk', rounds: 2 }, '中中'],
  [decode, '%u000A%u0041%25u4E2D', { set: 'escape', keepControls: true, rounds: 2 }, '%u000AA中'],
  [decode, 'é%E9\n%C3%A9', { fallbackCharset: 'latin1', lines: true }, 'éé\né'],
  [decode, '?a=%C3%A9&b=%E9', { fallbackCharset: 'latin1', part: 'values' }, '?a=é&b=é'],
])('%o %j %j', (code, text, options, expected) => expect(code(text, options)).toBe(expected));

test('bytes that are not UTF-8 pass a charset untouched, and a fallback reads them', () => {
  expect(binaryOf(encode(bytesOf('\xff\xe4\xb8\xad\xe4'), { charset: 'gbk' }))).toBe('%FF%D6%D0%E4');
  expect(Buffer.from(decode(bytesOf('\xe9\t\xe9%E9'), { fallbackCharset: 'latin1', field: 2 })).toString()).toBe(
    'é\téé',
  );
});

test('the set escape equals escape and unescape on well-formed text', () => {
  fc.assert(
    fc.property(anyString, (any) => {
      const text = any.toWellFormed();
      expect(encode(text, { set: 'escape' })).toBe(escape(text));
      const exact = Buffer.from(decode(Buffer.from(text), { set: 'escape' })).toString();
      expect(exact).toBe(unescape(text).toWellFormed());
      expect(unescape(text).isWellFormed() ? exact : expect.stringMatching(/%ud/i)).toEqual(
        decode(text, { set: 'escape' }),
      );
    }),
  );
});

const STRUCTURE = ['\n', '\r\n', ';;;', '?', '=', '&', '\t'];
const ESCAPED = [
  '%',
  '%8',
  '%83',
  '%81',
  '%30',
  '0',
  'A',
  '%D6',
  '%D0',
  '%E4%B8%AD',
  '%8F',
  '%25',
  '%1B%24B',
  '%1B(B',
  '%u',
  '%uD83D',
  '%uDE80',
  'é',
  '+',
  '%40',
];
const charset = fc.constantFrom(...CHARSETS);

test.each([
  [
    'encode',
    [
      ...WORDS.filter((word) => word !== '\0'),
      ...STRUCTURE,
      'e',
      '\u0301',
      '\u0323',
      '\u1100',
      '\u1161',
      '\u11a8',
      '%4',
      'A',
    ],
    fc.record(
      { charset, nfc: fc.boolean(), set: fc.constantFrom('escape', 'url'), unmappable: fc.constant('html') },
      { requiredKeys: [] },
    ),
  ],
  [
    'decode',
    [...ESCAPED, ...STRUCTURE],
    fc.oneof(
      fc.record(
        {
          charset: fc.constantFrom('utf-8', ...CHARSETS),
          set: fc.constantFrom('escape', 'form', 'uri'),
          rounds: fc.constantFrom(1, 1, 2, 'auto'),
        },
        { requiredKeys: [] },
      ),
      fc.record({ fallbackCharset: charset, set: fc.constantFrom('escape', 'uri') }),
    ),
  ],
])('%s: chunked equals whole', (direction, tokens, conversion) => {
  const within = selection.filter(({ region }) => !`${region?.left}${region?.right}`.includes('\n'));
  const property = fc.property(
    textOf(tokens, 30),
    conversion,
    within,
    fc.boolean(),
    chunkSizes,
    (text, a, b, strict, sizes) => {
      const [bytes, options] = [Buffer.from(`\n${text}`), { ...a, ...b, strict }];
      expect(streamOutcome(direction, chunksOf(bytes, sizes), options)).toEqual(
        streamOutcome(direction, [bytes], options),
      );
    },
  );
  fc.assert(property, { numRuns: 5 * fc.readConfigureGlobal().numRuns });
});

test('the second byte of an invalid pair starts no character', () => {
  const { output } = streamOutcome('decode', [Buffer.from('%D6%83%83%20%B0%A1\n')], { charset: 'euc-kr' });
  expect(Buffer.from(output, 'latin1').toString()).toBe('%D6%83%83 가\n');
});

test.each([
  ['gbk', '中文a'],
  ['iso-2022-jp', 'チ亜'],
])('%s: one line of many windows', (name, unit) => {
  const text = unit.repeat(300_000);
  expect(decode(encode(text, { charset: name }), { charset: name }) === text).toBe(true);
});

test.each(
  Object.entries({
    gbk: 'cp936 MS936 euc_cn x-mswin-936',
    shift_jis: 'CP932 ms932 shiftjis Windows-31J SJIS',
    'euc-kr': 'MS949 cp949 euc_kr EUC_KR x-windows-949',
    big5: 'cp950 MS950 Big5_HKSCS',
    'euc-jp': 'euc_jp EUCJP',
    'iso-2022-jp': 'iso2022_jp ISO2022JP',
    'windows-1252': 'latin-1 latin_1 ISO8859_1 8859_1 Cp1252 windows_1252 us_ascii',
    'iso-8859-15': 'ISO8859_15 latin-9',
    'koi8-r': 'koi8_r',
    macintosh: 'mac_roman MacRoman',
    'utf-8': 'utf_8 utf-8-sig UTF8 utf_8_sig',
  }),
)('%s goes by %s', (charset, names) => {
  const inCharset = (name) => encode('é€Ж中アア한', { charset: name, unmappable: 'replace' });
  for (const name of names.split(' ')) expect([name, inCharset(name)]).toEqual([name, inCharset(charset)]);
});

test('NFC takes 1,000 combining marks in a row, and refuses more at their start', () => {
  const stacked = (count) => `é x${'\u0316\u0301'.repeat(count).slice(0, count)}`;
  expect(encode(stacked(1000).repeat(3), { nfc: true })).toBe(encodeURIComponent(stacked(1000).repeat(3).normalize()));
  for (const count of [1001, 5_000_000])
    expect(() => encode(stacked(count), { nfc: true })).toThrow(
      expect.objectContaining({ code: 'too-long', offset: 4 }),
    );
});
