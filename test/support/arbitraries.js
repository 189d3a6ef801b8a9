// Inputs and options that are dense in the things that can go wrong.

import fc from 'fast-check';
import { binaryOf, KEPT } from './reference.js';

const utf8 = (text) => binaryOf(Buffer.from(text));

export const textOf = (tokens, maxLength = 60) =>
  fc.array(fc.constantFrom(...tokens), { maxLength, size: 'max' }).map((parts) => parts.join(''));

const ESCAPES = [
  '%',
  '%',
  '%25',
  '%25',
  '25',
  '%2',
  '%3',
  '3',
  '4',
  '1',
  'a',
  'F',
  '%41',
  '%34',
  '%31',
  '%2F',
  '%26',
  '%23',
  '%0A',
  '%09',
  '%2B',
];
const STRUCTURE = [
  ';',
  ';;;',
  '{{',
  '}}',
  '^A^',
  '\n',
  '\r',
  '\r\n',
  '\t',
  ' ',
  '+',
  '/',
  '//',
  '?',
  '#',
  '&',
  '=',
  ':',
  'http:',
  'xyz',
];
const CHARACTERS = [
  utf8('é'),
  utf8('中'),
  utf8('🚀'),
  '%C3%A9',
  '%E4%B8%AD',
  '%25C3%25A9',
  'the-quick-brown-fox-jumps',
];
const INVALID = ['\xe9', '\xe4\xb8', '%C3', '%A9', '%FF', '%25E4'];

/** Binary strings. */
export const binaryText = fc.oneof(
  textOf([...ESCAPES, ...STRUCTURE, ...CHARACTERS, ...INVALID]),
  textOf([...ESCAPES, ...STRUCTURE, ...CHARACTERS]),
  textOf([...STRUCTURE, ...CHARACTERS], 120),
  textOf([...ESCAPES, ...CHARACTERS, ...INVALID.slice(2, 3)]),
  textOf(ESCAPES),
);

const optional = (model) => fc.record(model, { requiredKeys: [] });
const delimiter = fc.constantFrom(';;;', ';', '{{', '}}', '^A^', '%', '1', 'é', '\n;', 'the-quick-brown-fox-jumps');
export const region = optional({ left: delimiter, right: delimiter, keep: fc.boolean() });
const part = fc.subarray(['path', 'query', 'values', 'fragment'], { minLength: 1 });
const field = { field: fc.integer({ min: 1, max: 4 }), separator: fc.constantFrom('\t', ' ', '/', ';') };

export const selection = fc.oneof(
  fc.constant({}),
  fc.constant({}),
  fc.record({ region }),
  fc.record({ part }),
  fc.record({ ...field, part }, { requiredKeys: ['field'] }),
);

const common = {
  set: fc.constantFrom(...Object.keys(KEPT)),
  keep: fc.constantFrom('/', '%', ' +', 'A'),
  plus: fc.boolean(),
};
const byDirection = {
  encode: optional({
    ...common,
    escape: fc.constantFrom('a', '%', ' .'),
    keepEscapes: fc.boolean(),
    keepUnicode: fc.boolean(),
    lower: fc.boolean(),
    rounds: fc.constantFrom(1, 2, 2, 3, 20),
  }),
  decode: optional({ ...common, keepControls: fc.boolean(), rounds: fc.constantFrom(1, 2, 3, 4, 'auto') }),
};

export const optionsFor = (direction) => fc.tuple(byDirection[direction], selection).map(([a, b]) => ({ ...a, ...b }));

export const chunkSizes = fc
  .array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 0, max: 40 })), { minLength: 1 })
  .map((sizes) => [...sizes, 1]);

export function chunksOf(bytes, sizes) {
  const chunks = [];
  for (let start = 0, i = 0; start < bytes.length; i++)
    chunks.push(bytes.subarray(start, (start += sizes[i % sizes.length])));
  return chunks;
}

/** Any UTF-16, lone surrogates included, and escapes both good and bad. */
export const anyString = fc.oneof(
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)) }),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: 'binary-ascii' }),
  fc.string({ unit: 'binary' }).map(encodeURIComponent),
  textOf(
    [
      ...[
        '%',
        '%4',
        '%41',
        '%2f',
        '%23',
        '%25',
        '%00',
        '%u',
        '%u00e9',
        '%uD83D',
        '%uDE80',
        '%U0041',
        'a',
        '+',
        ' ',
        '\n',
        'é',
        '🚀',
      ],
      ...[
        '\ud83d',
        '\ude80',
        '\ufeff',
        '%EF%BB%BF',
        '%C3',
        '%A9',
        '%C0%80',
        '%E0%80%80',
        '%ED%A0%80',
        '%F4%90%80%80',
        '%F0%9F%9A%80',
      ],
    ],
    6,
  ),
);

export const shardSize = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 9, max: 200 }));

/** URLs that the kernel can take itself, and those that only just are not. */
export const nearlyNormal = fc
  .tuple(
    fc.constantFrom('https://', 'https://', 'http://', 'HTTP://', 'http:/', 'http:///', 'ws://'),
    textOf(
      [
        'www',
        'example',
        'com',
        '.',
        '.',
        '-',
        '_',
        '0',
        '0x1',
        '255',
        'xn--',
        'xn--a',
        'xn--bcher-kva',
        'A',
        ':80',
        ':443',
        '@',
        '%41',
        'a-label-of-sixteen',
      ],
      5,
    ),
    textOf(
      [
        '/',
        '/',
        '/a',
        '.',
        '..',
        '%2e',
        '%2E',
        '%2F',
        '%7e',
        '%41',
        '%c3',
        '%',
        '?',
        '#',
        '=',
        '^',
        '|',
        "'",
        '`',
        '\\',
        ' ',
        'é',
        'a-longer-stretch',
        '"',
        '<',
        '&',
        '=',
        '+',
        '%22%0A',
        '%C3%A9',
        '%FF',
      ],
      8,
    ),
  )
  .chain(([scheme, host, rest]) => fc.constantFrom('/', '/', '/', '').map((slash) => scheme + host + slash + rest));
