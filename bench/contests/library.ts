// The library against the built-in functions, in this process.

import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import type { Contests, Direction, Results, Row, Comparison } from '../contest.js';
import { type Corpus, linesOf } from '../corpora.js';
import { driverPath } from '../peers.js';
import { ENV } from '../processes.js';
import { figuresOf } from '../timing.js';
import { type Call, callEach, columnOf, flat, timeCalls, used } from './calls.js';

/** Each in a new process. */
function firstCalls(direction: Direction, strings: string[], runs: number): Row[] {
  const input = strings.join('\n');
  const time = (way: string): number =>
    Number(execFileSync(process.execPath, [driverPath('first-call.js'), way, direction], { input, env: ENV }));
  const rounds = Array.from({ length: runs }, () => ({ 'built-in': time('built-in'), many: time('many') }));
  return (['built-in', 'many'] as const).map((way) => ({
    name: `${way}, first call`,
    ...figuresOf(
      rounds.map((round) => round[way]),
      Buffer.byteLength(strings.join('')),
    ),
  }));
}

async function contest(direction: Direction, urls: string[], runs: number): Promise<Results> {
  const [{ createDecoder, createEncoder }, compat] = await Promise.all([import('urlmill'), import('urlmill/compat')]);
  const name = `${direction}URIComponent` as const;
  const [builtIn, ourOwn] = [globalThis[name], compat[name]];
  const coder = (direction === 'encode' ? createEncoder : createDecoder)({ set: 'component' });
  const inputOf = (texts: string[]): string[] =>
    texts.map((text) => flat(direction === 'encode' ? text : encodeURIComponent(text)));
  const strings = inputOf(urls);
  const words = inputOf(urls.flatMap((url) => url.split(/[/?&=]/)).filter(Boolean));
  const { data, offsets } = columnOf(strings);
  const text = flat(strings.join(''));
  const target = new Uint8Array(3 * data.length);

  const right = strings.map((url) => builtIn(url));
  deepStrictEqual(
    words.map((word) => ourOwn(word)),
    words.map((word) => builtIn(word)),
  );
  deepStrictEqual(
    [strings.map((url) => ourOwn(url)), coder.many(strings), coder.run(text)],
    [right, right, right.join('')],
  );
  deepStrictEqual(
    [coder.column(data, offsets), target.subarray(0, coder.into(data, target))],
    [columnOf(right), columnOf(right).data],
  );

  const buffers = strings.map((url) => Buffer.from(url));
  deepStrictEqual(coder.many(buffers).map(String), right);

  const calls: Call[] = [
    ['built-in, mapped', () => strings.map((url) => builtIn(url))],
    ['many', () => coder.many(strings)],
    ['column', () => coder.column(data, offsets)],
    ['built-in, Buffers', () => buffers.map((url) => Buffer.from(builtIn(url.toString())))],
    ['many, Buffers', () => coder.many(buffers)],
    ['run, a Buffer a call', () => buffers.map((url) => coder.run(url))],
    ['built-in, a URL a call', callEach(strings, builtIn)],
    ['compat, a URL a call', callEach(strings, ourOwn)],
    ['built-in, a word a call', callEach(words, builtIn), words],
    ['compat, a word a call', callEach(words, ourOwn), words],
    ['built-in, one string', () => used(builtIn(text))],
    ['urlmill, one string', () => used(coder.run(text))],
    ['into', () => coder.into(data, target)],
  ];
  const rows = await timeCalls(calls, strings, runs);
  return { rows: [...rows, ...firstCalls(direction, strings, runs)], wrong: [] };
}

const COMPARISONS: Comparison[] = [
  ['compat, a word a call', 'built-in, a word a call'],
  ['compat, a URL a call', 'built-in, a URL a call'],
  ['many', 'built-in, mapped'],
  ['many, first call', 'built-in, first call'],
  ['many, Buffers', 'built-in, Buffers'],
  ['column', 'built-in, mapped'],
  ['into', 'built-in, one string'],
];

export function libraryContests(corpus: (name: Corpus) => Buffer, runs: number): Contests {
  const contestOf = (direction: Direction): Contests[string] => ({
    title: `Library: ${direction} URLs`,
    comparisons: COMPARISONS,
    run: () => contest(direction, linesOf(corpus('urls')), runs),
  });
  return { 'library-encode': contestOf('encode'), 'library-decode': contestOf('decode') };
}
