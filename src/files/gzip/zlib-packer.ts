// Packs gzip by `node:zlib`, which works on libuv's threads and so beside the shards.

import zlib from 'node:zlib';
import { HISTORY_BYTES } from '../../../assembly/contract.js';
import { promisify } from '../system/built-ins.js';
import type { Chunks, Filter } from '../compression/chunk-queue.js';

// https://www.rfc-editor.org/rfc/rfc1952#section-2.3: deflate, with no name and no time, from an unknown system.
const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const BLOCK_BYTES = 512 * 1024;

/** The input in new arrays of BLOCK_BYTES. The last, and only that, is shorter. */
async function* blocksOf(input: Chunks): AsyncGenerator<Uint8Array, undefined> {
  let block = new Uint8Array(BLOCK_BYTES);
  let length = 0;
  for await (let chunk of input) {
    while (length + chunk.length >= BLOCK_BYTES) {
      block.set(chunk.subarray(0, BLOCK_BYTES - length), length);
      chunk = chunk.subarray(BLOCK_BYTES - length);
      yield block;
      [block, length] = [new Uint8Array(BLOCK_BYTES), 0];
    }
    block.set(chunk, length);
    length += chunk.length;
  }
  yield block.subarray(0, length);
}

function trailer(crc: number, length: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeUInt32LE(crc, 0);
  bytes.writeUInt32LE(length % 2 ** 32, 4);
  return bytes;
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
    await output.put(Uint8Array.from(HEADER));
    for await (const block of blocksOf(input)) {
      // One more than there are threads, so that none waits for the event loop between blocks.
      if (packing.length > threads) await output.put(await (packing.shift() as Promise<Uint8Array>));
      const finishFlush = block.length < BLOCK_BYTES ? Z_FINISH : Z_SYNC_FLUSH;
      packing.push(deflate(block, { level, finishFlush, chunkSize: BLOCK_BYTES / 2, ...history }));
      history = { dictionary: block.subarray(-HISTORY_BYTES) };
      crc = block.length > 0 ? zlib.crc32(block, crc) : crc;
      length += block.length;
    }
    for (const packed of packing) await output.put(await packed);
    await output.put(trailer(crc, length));
  };
}
