// Each command's column with empty values in it, and with bad ones, against a column that has neither.

import { deepStrictEqual } from 'node:assert';
import { createCoder, type ValueCoder } from 'urlmill';
import type { Comparison, Contest, Results } from '../contest.js';
import { type Corpus, linesOf } from '../corpora.js';
import { type Call, columnOf, timeCalls } from './calls.js';

const KINDS: Record<string, (url: string, index: number) => string> = {
  whole: (url) => url,
  '5% empty': (url, i) => ((i * 7) % 20 === 0 ? '' : url),
  '0.1% bad': (url, i) => (i % 1000 === 0 ? 'see http://[%zz?q=%FF\n' : url),
};

const coders = (): Record<string, ValueCoder> => ({
  encode: createCoder('encode'),
  decode: createCoder('decode'),
  mask: createCoder('mask'),
  query: createCoder('query', { remove: 'q' }),
  get: createCoder('get', { items: ['domain', 'param:q'] }),
  normalize: createCoder('normalize'),
  parse: createCoder('parse'),
  check: createCoder('check'),
});
const NAMES = ['encode', 'decode', 'mask', 'query', 'get', 'normalize', 'parse', 'check'];

async function contest(urls: string[], runs: number): Promise<Results> {
  const calls = Object.entries(coders()).flatMap(([name, coder]) =>
    Object.entries(KINDS).map(([kind, change]): Call => {
      const values = urls.map(change);
      const { data, offsets } = columnOf(values);
      const each = values.map((value) => coder.run(Buffer.from(value)));
      deepStrictEqual(Buffer.from(coder.column(data, offsets).data), Buffer.concat(each));
      return [`${name}, ${kind}`, () => coder.column(data, offsets), values];
    }),
  );
  return { rows: await timeCalls(calls, urls, runs), wrong: [] };
}

export function libraryGapsContest(corpus: (name: Corpus) => Buffer, runs: number): Contest {
  return {
    title: 'Library: columns with empty and bad values',
    comparisons: NAMES.flatMap((name) =>
      Object.keys(KINDS)
        .slice(1)
        .map((kind): Comparison => [`${name}, ${kind}`, `${name}, whole`]),
    ),
    run: () => contest(linesOf(corpus('queries')).slice(0, 20_000), runs),
  };
}
