// A Buffer and a stream in this process, with and without the pool.

import { ok } from 'node:assert';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Comparison, Contest, Results } from '../contest.js';
import { type Corpus, MIB } from '../corpora.js';
import { alternate, figuresOf } from '../timing.js';
import { eachLine } from './setting.js';

const COPIES = 32;
const WAYS = ['runBuffer', 'Transform'];

async function contest(block: Buffer, runs: number): Promise<Results> {
  const { createTransform, runBuffer } = await import('urlmill/node');
  const repeated = (part: Buffer): Buffer => Buffer.concat(Array<Buffer>(COPIES).fill(part));
  const data = repeated(block);
  const right = repeated(eachLine(block, (line) => line.replace(/&token=\w+/, '&token=REDACTED')));
  const chunks = Array.from({ length: Math.ceil(data.length / MIB) }, (_, i) => data.subarray(i * MIB, (i + 1) * MIB));

  async function throughStream(jobs: number, take: (chunk: Buffer) => void): Promise<void> {
    const sink = new Writable({
      write(chunk: Buffer, _encoding, done) {
        take(chunk);
        done();
      },
    });
    await pipeline(Readable.from(chunks), createTransform('mask', { jobs }), sink);
  }
  const tasks = [];
  for (const jobs of [1, 2]) {
    const parts: Buffer[] = [];
    await throughStream(jobs, (chunk) => parts.push(chunk));
    ok(right.equals(Buffer.concat(parts)) && right.equals(await runBuffer('mask', data, { jobs })));
    tasks.push(
      { name: `runBuffer, jobs: ${jobs}`, run: () => runBuffer('mask', data, { jobs }), isAsync: true },
      { name: `Transform, jobs: ${jobs}`, run: () => throughStream(jobs, () => undefined), isAsync: true },
    );
  }
  const seconds = await alternate(tasks, runs, { iterations: 1, time: 0, warmup: false });
  return { rows: tasks.map(({ name }, i) => ({ name, ...figuresOf(seconds[i] ?? [], data.length) })), wrong: [] };
}

export function libraryPoolContest(corpus: (name: Corpus) => Buffer, runs: number): Contest {
  return {
    title: 'Library: mask an access log in memory',
    comparisons: WAYS.map((way): Comparison => [`${way}, jobs: 2`, `${way}, jobs: 1`]),
    run: () => contest(corpus('access'), runs),
  };
}
