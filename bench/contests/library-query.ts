// The library's query edits against `URL`, in this process.

import { deepStrictEqual } from 'node:assert';
import { referenceEdit } from '../../test/support/url-reference.js';
import type { Contest, Results } from '../contest.js';
import { type Corpus, linesOf } from '../corpora.js';
import { type Call, callEach, columnOf, flat, timeCalls } from './calls.js';

const EDITS = { remove: ['utm_source', 'utm_medium'] };
const PLATFORM = 'URL and searchParams.delete';

function withPlatform(text: string): string {
  const url = new URL(text);
  for (const name of EDITS.remove) url.searchParams.delete(name);
  return url.href;
}

async function contest(urls: string[], runs: number): Promise<Results> {
  const { createCoder, editQuery } = await import('urlmill');
  const coder = createCoder('query', EDITS);
  const edit = (url: string): string => editQuery(url, EDITS);
  const { data, offsets } = columnOf(urls);

  const right = urls.map((url) => referenceEdit(url, EDITS));
  deepStrictEqual([urls.map(edit), coder.many(urls), coder.column(data, offsets)], [right, right, columnOf(right)]);
  // `URL` respells the pairs that it keeps.
  const pairsOf = (url: string): string => new URL(url).searchParams.toString();
  deepStrictEqual(urls.map(withPlatform).map(pairsOf), right.map(pairsOf));

  const calls: Call[] = [
    [PLATFORM, callEach(urls, withPlatform)],
    ['editQuery', callEach(urls, edit)],
    ['many', () => coder.many(urls)],
    ['column', () => coder.column(data, offsets)],
  ];
  return { rows: await timeCalls(calls, urls, runs), wrong: [] };
}

export function libraryQueryContest(corpus: (name: Corpus) => Buffer, runs: number): Contest {
  return {
    title: 'Library: remove two parameters',
    comparisons: [
      ['editQuery', PLATFORM],
      ['many', PLATFORM],
      ['column', PLATFORM],
    ],
    run: () => contest(linesOf(corpus('queries')).map(flat), runs),
  };
}
