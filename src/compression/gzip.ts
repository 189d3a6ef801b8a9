// gzip, as functions from chunks to chunks. zlib works on its own threads, beside the coder.

import type { Gunzip, Gzip } from 'node:zlib';
import { UrlmillError } from '../errors/errors.js';
import { ByteList, fromLatin1 } from '../kernel/bytes.js';
import { GZIP_START } from '../stream/sniff.js';

const CHUNK_BYTES = 128 * 1024;

/** Pulls a zlib stream's output as it is wanted, so that a small input cannot swell in memory. */
export class ZlibPump {
  private wake = (): void => undefined;
  private failure: Error | undefined;

  constructor(private readonly stream: Gzip | Gunzip) {
    stream.on('readable', () => this.wake());
    stream.on('end', () => this.wake());
    stream.on('error', (error) => {
      this.failure = error;
      this.wake();
    });
  }

  get bytesTaken(): number {
    return this.stream.bytesWritten;
  }

  private async *outputUntil(done: () => boolean): AsyncGenerator<Uint8Array, undefined> {
    for (;;) {
      const output = this.stream.read() as Uint8Array | null;
      if (output) yield output;
      else if (this.failure) throw this.failure;
      else if (done()) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** zlib is done with the chunk when the last output has been taken. */
  write(chunk: Uint8Array): AsyncIterable<Uint8Array> {
    let written = false;
    this.stream.write(chunk, (error) => {
      this.failure ??= error ?? undefined;
      written = true;
      this.wake();
    });
    return this.outputUntil(() => written);
  }

  end(): AsyncIterable<Uint8Array> {
    this.stream.end();
    return this.outputUntil(() => this.stream.readableEnded);
  }

  close(): void {
    this.stream.destroy();
  }
}

export async function createCompressor(): Promise<ZlibPump> {
  const { createGzip } = await import('node:zlib');
  return new ZlibPump(createGzip({ chunkSize: CHUNK_BYTES }));
}

/** Passes chunks on as they are, or unpacks them if they start as gzip does. */
export class Unpacker {
  private head: ByteList | undefined = new ByteList();
  private pump: ZlibPump | undefined;
  private fed = 0;

  /** Each output lasts until the next is asked for. */
  async *write(chunk: Uint8Array, last: boolean): AsyncGenerator<Uint8Array, undefined> {
    if (this.head) {
      const start = fromLatin1(this.head.bytes) + fromLatin1(chunk.subarray(0, GZIP_START.length));
      this.head.append(chunk);
      if (!last && start.length < GZIP_START.length && GZIP_START.startsWith(start)) return;
      chunk = this.head.bytes;
      this.head = undefined;
      if (start.startsWith(GZIP_START)) {
        const { createGunzip } = await import('node:zlib');
        this.pump = new ZlibPump(createGunzip({ chunkSize: CHUNK_BYTES }));
      }
    }
    if (this.pump) yield* this.inflate(this.pump, chunk, last);
    else yield chunk;
  }

  private async *inflate(pump: ZlibPump, chunk: Uint8Array, last: boolean): AsyncGenerator<Uint8Array, undefined> {
    const running = (): boolean => pump.bytesTaken === this.fed;
    try {
      if (running() && chunk.length > 0) yield* pump.write(chunk);
      // zlib stops at a zero after a member. Padding is harmless, but other data would be lost in silence.
      const left = chunk.subarray(Math.max(0, pump.bytesTaken - this.fed));
      if (left.some((byte) => byte !== 0)) throw new Error('more data follows its end');
      this.fed += chunk.length;
      if (running() && last) yield* pump.end();
    } catch (error) {
      const message = `the gzip data is damaged or cut short: ${(error as Error).message}`;
      throw new UrlmillError('unreadable-input', message, { offset: pump.bytesTaken });
    }
  }

  close(): void {
    this.pump?.close();
  }
}
