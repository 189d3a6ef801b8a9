// zstd by `node:zlib`, for a machine without the program. That stops after one frame, and does not always notice one
// that is cut short, so the frames are told apart here: https://www.rfc-editor.org/rfc/rfc8878#section-3.1

import { once } from 'node:events';
import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { unlessStopped } from '../system/waiter.js';
import { copyOf, NO_DATA } from '../../kernel/bytes.js';
import type { Chunks, Filter } from './chunk-queue.js';
import { CUT_SHORT, damaged, DATA_AFTER_END } from './chunk-queue.js';

/** The types of Node.js 20 do not have them. */
interface ZstdStreams {
  createZstdCompress(options: object): Transform;
  createZstdDecompress(options: object): Transform;
  constants: Record<'ZSTD_c_compressionLevel' | 'ZSTD_c_checksumFlag' | 'ZSTD_d_windowLogMax', number>;
}

const zstd = zlib as unknown as ZstdStreams;
export const HAS_ZSTD = 'createZstdDecompress' in zlib;

const FRAME = 0xfd2fb528;
/** Its lowest four bits may be any. */
const SKIPPABLE_FRAME = 0x184d2a50;
const REPEATED_BYTE_BLOCK = 1;
const LARGEST_WINDOW_BITS = 31;
const CHUNK_BYTES = 256 * 1024;

class ByteReader {
  offset = 0;
  private rest = NO_DATA;
  private readonly source: AsyncIterator<Uint8Array>;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  async hasMore(): Promise<boolean> {
    for (let next; this.rest.length === 0 && !(next = await this.source.next()).done;) this.rest = next.value;
    return this.rest.length > 0;
  }

  /** The next `count` bytes, as they come. */
  async *stretch(count: number): AsyncGenerator<Uint8Array, undefined> {
    while (count > 0) {
      if (!(await this.hasMore())) throw damaged('zstd', CUT_SHORT, this.offset);
      const bytes = this.rest.subarray(0, count);
      [this.rest, this.offset, count] = [
        this.rest.subarray(bytes.length),
        this.offset + bytes.length,
        count - bytes.length,
      ];
      yield bytes;
    }
  }

  async take(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [];
    for await (const bytes of this.stretch(count)) parts.push(copyOf(bytes));
    return Buffer.concat(parts);
  }
}

/** The bytes of the frame whose magic number has been read. */
async function* frame(reader: ByteReader, magic: Buffer): AsyncGenerator<Uint8Array, undefined> {
  const descriptor = await reader.take(1);
  const flags = descriptor.readUInt8();
  const isSingleSegment = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : isSingleSegment;
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  yield Buffer.concat([magic, descriptor, await reader.take(1 - isSingleSegment + dictionaryBytes + sizeBytes)]);
  for (let isLast = false; !isLast;) {
    const header = await reader.take(3);
    const fields = header.readUIntLE(0, 3);
    isLast = (fields & 1) === 1;
    yield header;
    yield* reader.stretch(((fields >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : fields >> 3);
  }
  const hasChecksum = (flags >> 2) & 1;
  yield* reader.stretch(4 * hasChecksum);
}

/** `blame` turns the stream's own error into ours. */
async function through(
  stream: Transform,
  [input, output, signal]: Parameters<Filter>,
  blame: (cause: string) => Error,
): Promise<void> {
  const ended = once(stream, 'end').catch((error: unknown) => Promise.reject(blame((error as Error).message)));
  // A write that fails never calls back.
  const failed = new Promise<never>((_, reject) => void ended.catch(reject));
  output.takeFrom(stream);
  async function feed(): Promise<void> {
    for await (const chunk of input) await new Promise((resolve) => stream.write(chunk, resolve));
    stream.end();
    await ended;
  }
  try {
    await unlessStopped(Promise.race([feed(), failed]), signal);
  } finally {
    // What it holds while it is paused is good, whatever went wrong after that. Reading emits it.
    while (!stream.destroyed && stream.read() !== null);
    stream.destroy();
  }
}

export const zstdUnpacker: Filter = async (input, output, signal) => {
  const reader = new ByteReader(input);
  const blame = (cause: string): Error => damaged('zstd', cause, reader.offset);
  const options = { chunkSize: CHUNK_BYTES, params: { [zstd.constants.ZSTD_d_windowLogMax]: LARGEST_WINDOW_BITS } };
  while (await unlessStopped(reader.hasMore(), signal)) {
    const magic = await reader.take(4);
    if (magic.readUInt32LE() === FRAME) {
      await through(zstd.createZstdDecompress(options), [frame(reader, magic), output, signal], blame);
    } else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_FRAME >>> 4) {
      const skipped = reader.stretch((await reader.take(4)).readUInt32LE());
      while (!(await skipped.next()).done);
    } else {
      throw blame(DATA_AFTER_END);
    }
  }
};

/** `size` is that of the text, where it is known. */
export function zstdPacker(level: number, size: number | undefined): Filter {
  const params = { [zstd.constants.ZSTD_c_compressionLevel]: level, [zstd.constants.ZSTD_c_checksumFlag]: 1 };
  const options = { chunkSize: CHUNK_BYTES, params, ...(size !== undefined && { pledgedSrcSize: size }) };
  const blame = (cause: string): Error =>
    new UrlmillError('EIO', `zstd could not compress the output: ${visible(cause)}`);
  return (...streams) => through(zstd.createZstdCompress(options), streams, blame);
}
