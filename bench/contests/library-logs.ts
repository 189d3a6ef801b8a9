// A coder that masks one line of a log at a time, against a regular expression. The coders find more: nested URLs,
// escaped names and passwords.

import { deepStrictEqual } from 'node:assert';
import type { Contest, Results } from '../contest.js';
import { type Corpus, linesOf } from '../corpora.js';
import { type Call, callEach, flat, timeCalls } from './calls.js';

const ANY_PAIR = 'replace, for any name=value';
const AFTER_SIGN = 'replace, only after ? or &';

async function contest(urls: string[], runs: number): Promise<Results> {
  const { createCoder } = await import('urlmill');
  const lines = urls.map((url, i) => flat(`INFO ${url}?${i % 2 ? 'token' : 'page'}=${i}a in 9 ms`));
  const [mask, only] = [createCoder('mask'), createCoder('mask', { only: '*token*' })];
  const ways: [string, (line: string) => string][] = [
    [ANY_PAIR, (line) => line.replace(/([\w.-]*token[\w.-]*=)[^&#\s]*/gi, '$1REDACTED')],
    [AFTER_SIGN, (line) => line.replace(/([?&][^=&#\s]*token[^=&#\s]*=)[^&#\s]*/gi, '$1REDACTED')],
    ['mask', (line) => mask.run(line)],
    ['mask --only', (line) => only.run(line)],
  ];
  const right = lines.map((line) => line.replace(/token=\w+/, 'token=REDACTED'));
  for (const [, way] of ways) deepStrictEqual(lines.map(way), right);
  const calls = ways.map(([name, way]): Call => [name, callEach(lines, way)]);
  return { rows: await timeCalls(calls, lines, runs), wrong: [] };
}

export function libraryLogContest(corpus: (name: Corpus) => Buffer, runs: number): Contest {
  return {
    title: 'Library: mask a line of a log',
    comparisons: [
      ['mask', ANY_PAIR],
      ['mask --only', ANY_PAIR],
      ['mask', AFTER_SIGN],
    ],
    run: () => contest(linesOf(corpus('pages')).slice(0, 20_000), runs),
  };
}
