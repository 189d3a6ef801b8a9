// Looks at an input's first bytes, and unpacks it if they say that it is compressed.

import type { InputJob } from '../job/job.js';
import { ByteList } from '../kernel/bytes.js';
import { type Packing, type Saved, sniff } from '../stream/sniff.js';
import { type Chunks, type Filter, type Filtering, startFilter } from './chunk-queue.js';

const LEAST_CHUNK_BYTES = 16 * 1024;
const MOST_CHUNK_BYTES = 1024 * 1024;
/** About what text shrinks by. */
const USUAL_RATIO = 8;

export interface Peeked {
  saved: Saved;
  /** What has been read. */
  head: Uint8Array;
  /** It is all there is. */
  ended: boolean;
  /** The whole input, the head included. */
  chunks: Chunks;
}

/** Reads just enough to tell how the input was saved. */
export async function peek(input: Chunks, job: InputJob): Promise<Peeked> {
  const source = input[Symbol.asyncIterator]();
  const head = new ByteList();
  let ended = false;
  let saved: Saved | undefined;
  while (!(saved = sniff(head.bytes, ended, job))) {
    const next = await source.next();
    if (next.done) ended = true;
    else head.append(next.value);
  }
  async function* chunks(): AsyncGenerator<Uint8Array, undefined> {
    if (head.length > 0) yield head.bytes;
    if (!ended) yield* { [Symbol.asyncIterator]: () => source };
  }
  return { saved, head: head.bytes, ended, chunks: chunks() };
}

async function unpacker(packing: Packing, size: number): Promise<Filter> {
  if (packing !== 'gzip') return (await import('./program.js')).programUnpacker(packing);
  const chunkBytes = Math.min(MOST_CHUNK_BYTES, LEAST_CHUNK_BYTES + USUAL_RATIO * size);
  return (await import('./gzip.js')).gzipUnpacker(chunkBytes);
}

/** Starts at once, and runs ahead of its reader. `size` is that of the packed data, where it is known. */
export function unpack(packing: Packing, packed: Chunks, size = Infinity): Filtering {
  return startFilter(unpacker(packing, size), packed);
}
