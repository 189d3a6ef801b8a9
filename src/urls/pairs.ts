// Reads and writes the `name=value` pairs of a query.

import { wrongArgument } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { type AsciiSet, asciiSet } from '../kernel/ascii-set.js';
import type { OptionReader } from '../options/reader.js';

export type Pair = [name: string, value: string];
export type Parameter = [name: string, values: string[]];

/** Letters, digits and these could not be told from the pairs that they separate. */
const SEPARATOR = /^[^\x80-\uffffa-zA-Z\d%+=#\r\n]+$/;

export function readSeparators<Name extends string>(reader: OptionReader<Name>, name: Name): string {
  const expected = 'ASCII characters other than letters, digits, line ends and %+=#';
  return reader.string(name, expected, (text) => SEPARATOR.test(text)) ?? '&';
}

/** The text between separators, empty stretches too. */
function splitQuery(query: string, separators: string): string[] {
  const [first = '&'] = separators;
  let unified = query;
  for (let i = 1; i < separators.length; i++) unified = unified.replaceAll(separators.charAt(i), () => first);
  return unified.split(first);
}

function writtenName(pair: string): string {
  const equals = pair.indexOf('=');
  return equals < 0 ? pair : pair.slice(0, equals);
}

export function pairsOf(query: string, separators: string, decode: (text: string) => string): Pair[] {
  const pairs: Pair[] = [];
  if (query === '') return pairs;
  for (const pair of splitQuery(query, separators)) {
    if (pair === '') continue;
    const name = writtenName(pair);
    pairs.push([decode(name), decode(pair.slice(name.length + 1))]);
  }
  return pairs;
}

function textOf(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  throw wrongArgument(`the value of ${quote(name)}`, 'a string, a number, a boolean or an array of them', value);
}

export function readParameters(argument: string, given: unknown): Parameter[] {
  if (typeof given !== 'object' || given === null) {
    throw wrongArgument(argument, '[name, value] pairs or a record', given);
  }
  const entries = Symbol.iterator in given ? [...(given as Iterable<unknown>)] : Object.entries(given);
  return entries.map((entry) => {
    if (!Array.isArray(entry) || entry.length !== 2 || typeof entry[0] !== 'string') {
      throw wrongArgument(`each item of ${argument}`, 'a [name, value] pair', entry);
    }
    const [name, value] = entry as [string, unknown];
    return [name, (Array.isArray(value) ? value : [value]).map((item) => textOf(name, item))];
  });
}

export function writePairs(parameters: Parameter[], encode: (text: string) => string): string[] {
  return parameters.flatMap(([name, values]) => values.map((value) => `${encode(name)}=${encode(value)}`));
}

/** The ASCII with which a pair can start whose decoded name starts with one of these texts. */
export function firstBytesOf(starts: string[]): AsciiSet {
  if (starts.includes('')) return [-1, -1, -1, -1];
  return asciiSet(`%+${starts.map((start) => (start.charCodeAt(0) < 0x80 ? start.charAt(0) : '')).join('')}`);
}

/** A parameter's value. An array repeats the name. */
export type QueryValue = string | number | boolean | bigint | readonly (string | number | boolean | bigint)[];

/** Parameters as `[name, value]` pairs (an array, a `Map`, a `URLSearchParams`) or as a record. */
export type QueryParameters = Iterable<readonly [string, QueryValue]> | Readonly<Record<string, QueryValue>>;
