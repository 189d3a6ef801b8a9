// Looks at an input's first bytes, and unpacks it if they say that it is compressed.

import { ByteList } from '../../kernel/bytes.js';
import type { InputJob } from '../../options/input.js';
import { type Compression, type Saved, sniff } from '../../streams/sniff.js';
import { type Chunks, type Filtering, startFilter } from './chunk-queue.js';

export interface Peeked {
  saved: Saved;
  /** What has been read. */
  head: Uint8Array;
  /** Whether anything follows the head: more bytes, none, or a failure to read them. */
  follows: 'more' | 'nothing' | 'failure';
  /** The whole input, the head included. */
  chunks: Chunks;
}

/** Reads just enough to tell how the input was saved. */
export async function peek(input: Chunks, job: InputJob, judge = sniff): Promise<Peeked> {
  const source = input[Symbol.asyncIterator]();
  const head = new ByteList();
  let ended = false;
  /** The text before it is good, so it waits until that has been read. */
  let failure: { error: unknown } | undefined;
  let saved: Saved | undefined;
  while (!(saved = judge(head.bytes, ended || failure !== undefined, job))) {
    const next = await source.next().catch((error: unknown) => void (failure = { error }));
    if (next?.done) ended = true;
    else if (next) head.append(next.value);
  }
  async function* chunks(): AsyncGenerator<Uint8Array, undefined> {
    if (head.length > 0) yield head.bytes;
    if (failure) throw failure.error;
    if (!ended) yield* { [Symbol.asyncIterator]: () => source };
  }
  return { saved, head: head.bytes, follows: failure ? 'failure' : ended ? 'nothing' : 'more', chunks: chunks() };
}

async function* inflated(packed: Chunks): AsyncGenerator<Uint8Array, undefined> {
  yield* (await import('../gzip/inflater.js')).gunzip(packed);
}

/** A program starts at once, and runs ahead of its reader. gzip is unpacked as it is read. */
export function unpack(compression: Compression, packed: Chunks): Filtering {
  if (compression === 'gzip') return { output: inflated(packed), close: () => Promise.resolve() };
  return startFilter(
    import('./program.js').then(({ programUnpacker }) => programUnpacker(compression)),
    packed,
  );
}
