// Packs the higher levels of gzip by `node:zlib`, which works on libuv's threads and so beside the shards.

import zlib from 'node:zlib';
import { DEFLATE_BYTES, HISTORY_BYTES } from '../../../assembly/gzip/contract.js';
import type { Chunks, Filter } from '../compression/chunk-queue.js';
import { promisify } from '../system/built-ins.js';
import { gzipHeader, gzipTrailer } from './member.js';

/** The input in new arrays of DEFLATE_BYTES. The last, and only that, is shorter. */
async function* blocksOf(input: Chunks): AsyncGenerator<Uint8Array, undefined> {
  let block = new Uint8Array(DEFLATE_BYTES);
  let length = 0;
  for await (let chunk of input) {
    while (length + chunk.length >= DEFLATE_BYTES) {
      block.set(chunk.subarray(0, DEFLATE_BYTES - length), length);
      chunk = chunk.subarray(DEFLATE_BYTES - length);
      yield block;
      [block, length] = [new Uint8Array(DEFLATE_BYTES), 0];
    }
    block.set(chunk, length);
    length += chunk.length;
  }
  yield block.subarray(0, length);
}

/**
 * One member, packed on several threads. Each block is deflated alone, with the end of the one before as its
 * history, and is flushed to a whole byte, so the results join into one stream. Blocks have one size, so the
 * packed bytes depend on the text alone.
 */
export function gzipPacker(level: number, threads: number): Filter {
  const { Z_FINISH, Z_SYNC_FLUSH } = zlib.constants;
  const deflate = promisify(zlib.deflateRaw);
  return async (input, output) => {
    const packing: Promise<Uint8Array>[] = [];
    let history: { dictionary?: Uint8Array } = {};
    let [crc, length] = [0, 0];
    await output.put(gzipHeader());
    for await (const block of blocksOf(input)) {
      // One more than there are threads, so that none waits for the event loop between blocks.
      if (packing.length > threads) await output.put(await (packing.shift() as Promise<Uint8Array>));
      const finishFlush = block.length < DEFLATE_BYTES ? Z_FINISH : Z_SYNC_FLUSH;
      packing.push(deflate(block, { level, finishFlush, chunkSize: DEFLATE_BYTES / 2, ...history }));
      history = { dictionary: block.subarray(-HISTORY_BYTES) };
      crc = block.length > 0 ? zlib.crc32(block, crc) : crc;
      length += block.length;
    }
    for (const packed of packing) await output.put(await packed);
    await output.put(gzipTrailer(crc, length));
  };
}
