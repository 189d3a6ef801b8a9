// Records that are dense in what can go wrong, each made together with what its fields hold.

import fc from 'fast-check';
import { textOf } from './arbitraries.js';

const WORDS = [
  'a',
  'a b',
  '+',
  '%',
  '%41',
  '%22',
  '%2C',
  '%3b',
  '%0A',
  '%0d',
  '%09',
  '%5C',
  '%25',
  '%2522',
  '%3D',
  '%2d',
  '%C3%A9',
  '%20',
];
const URL_PARTS = ['/p', '?', '&', 'q=', '#', 'HTTP://a.example', 'é', '🚀', 'the-quick-brown-fox-jumps'];
const SYNTAX = ['"', '""', ',', ';', '\t', '\n', '\r\n', '\r', '\\', '\n1,"2",3\n', '{"', '\0'];

export const cellValue = fc.oneof(textOf([...WORDS, ...URL_PARTS], 6), textOf([...WORDS, ...URL_PARTS, ...SYNTAX], 8));
const lineEnd = fc.constantFrom('\n', '\n', '\r\n');

/** `{separator, rows}`, where a row is `{cells, end}` and a cell `{value, quoted}`. */
export const csvTable = (size = 12) =>
  fc.record({
    separator: fc.constantFrom(',', ';', '\t', '|'),
    rows: fc.array(
      fc.record({
        cells: fc.array(fc.record({ value: cellValue, quoted: fc.boolean() }), { minLength: 2, maxLength: 5 }),
        end: lineEnd,
      }),
      { maxLength: size, size: 'max' },
    ),
  });

export const quoted = (value) => `"${value.replaceAll('"', '""')}"`;

/** As it must be read: a quote within a cell needs no quotes around it. */
export function csvCell({ value, quoted: wanted }, separator) {
  return wanted || /^"|[\r\n]/.test(value) || value.includes(separator) ? quoted(value) : value;
}

export function csvText({ separator, rows }, write = (cell) => csvCell(cell, separator)) {
  return rows.map(({ cells, end }) => cells.map(write).join(separator) + end).join('');
}

const unitEscapes = (text) =>
  Array.from({ length: text.length }, (_, i) => `\\u${text.charCodeAt(i).toString(16).padStart(4, '0')}`).join('');

/** A string in one of the ways that JSON can spell it. */
const spelled = (text) =>
  fc.tuple(text, fc.nat(2)).map(
    ([value, way]) =>
      [
        JSON.stringify(value),
        JSON.stringify(value)
          .replaceAll('/', '\\/')
          .replace(/[^ -~]+|&/g, unitEscapes),
        `"${unitEscapes(value)}"`,
      ][way],
  );
const space = fc.constantFrom('', '', ' ', '\t ');
const padded = (text) => fc.tuple(space, text, space).map((parts) => parts.join(''));

/** The text of a JSON object whose keys, at any depth, are `u`, `r`, `r.u` and `x`. They may repeat. */
export const { object: jsonObject } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    spelled(cellValue),
    spelled(cellValue),
    fc.constantFrom('null', 'true', 'false', '0', '-1.5e+10', '12345678901234567890'),
    tie('object'),
    tie('array'),
  ),
  array: fc.array(padded(tie('value')), { maxLength: 2 }).map((items) => `[${items.join(',')}]`),
  object: fc
    .array(fc.tuple(padded(spelled(fc.constantFrom('u', 'u', 'r', 'r', 'r.u', 'x'))), padded(tie('value'))), {
      maxLength: 4,
    })
    .map((members) => `{${members.map((member) => member.join(':')).join(',')}}`),
}));

/** One with a slip in it, which mostly makes it invalid. */
export const spoiledJson = fc
  .tuple(jsonObject, fc.nat(), fc.nat(2), fc.constantFrom('', '', ...'{}[]",:\\0-.eEu1 \t\x01'))
  .map(([text, place, cut, put]) => {
    const chars = [...text];
    return chars.toSpliced(place % (chars.length + 1), cut, put).join('');
  });

const logWord = textOf([...WORDS.filter((word) => !word.includes(' ')), ...URL_PARTS, '%5B', '%5d', '%23'], 5).filter(
  (word) => /^[^#]/.test(word),
);
const logPhrase = fc
  .array(fc.oneof(logWord, fc.constantFrom(' ', '\\"', '\\\\', '\\x22')), { maxLength: 4 })
  .map((parts) => parts.join(''));

/** A line's fields, as `[before, value, after]`. */
export const logFields = fc.array(
  fc.oneof(
    logWord.map((word) => ['', word, '']),
    logPhrase.map((phrase) => ['"', phrase, '"']),
    logWord.map((word) => ['[', `${word} +0000`, ']']),
    logPhrase.filter((phrase) => phrase !== '').map((target) => ['"GET ', target, ' HTTP/1.1"']),
    fc.constantFrom(['', '-', ''], ['"', '-', '"']),
  ),
  { minLength: 1, maxLength: 6 },
);
