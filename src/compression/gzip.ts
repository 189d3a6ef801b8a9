// gzip, by `node:zlib`, which works on libuv's threads and so beside the shards.

import { once } from 'node:events';
import zlib from 'node:zlib';
import { promisify } from '../io/node-util.js';
import { unlessStopped } from '../io/pacer.js';
import type { Chunks, Filter } from './chunk-queue.js';
import { damaged, DATA_AFTER_END } from './damage.js';

/** `chunkBytes` is what zlib unpacks before it needs the event loop again. */
export function gzipUnpacker(chunkBytes: number): Filter {
  return async (input, output, signal) => {
    const gunzip = zlib.createGunzip({ chunkSize: chunkBytes });
    const fail = (error: unknown): never => {
      throw damaged('gzip', (error as Error).message, gunzip.bytesWritten);
    };
    const ended = once(gunzip, 'end').catch(fail);
    // A write that fails never calls back.
    const failed = new Promise<never>((_, reject) => void ended.catch(reject));
    output.takeFrom(gunzip);

    async function feed(): Promise<void> {
      let fed = 0;
      const running = (): boolean => gunzip.bytesWritten === fed;
      for await (const chunk of input) {
        if (running()) await new Promise((resolve) => gunzip.write(chunk, resolve));
        // zlib stops at a zero after a member. Padding is harmless, but other data would be lost in silence.
        const left = chunk.subarray(Math.max(0, gunzip.bytesWritten - fed));
        if (left.some((byte) => byte !== 0)) fail(gunzip.errored ?? new Error(DATA_AFTER_END));
        fed += chunk.length;
      }
      if (running()) gunzip.end();
      await ended;
    }

    try {
      await unlessStopped(Promise.race([feed(), failed]), signal);
    } finally {
      gunzip.destroy();
    }
  };
}

// https://www.rfc-editor.org/rfc/rfc1952#section-2.3: deflate, with no name and no time, from an unknown system.
const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const BLOCK_BYTES = 512 * 1024;
/** How far back deflate can refer. */
const HISTORY_BYTES = 32 * 1024;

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
