// One input on its way to the shards: open, unpack, convert to UTF-8. Where the last two have nothing to
// do, threads read the descriptor themselves. Otherwise the main thread pumps the text through a channel.

import type { Stats } from 'node:fs';
import type { Chunks, Filtering } from '../compression/chunk-queue.js';
import { peek, type Peeked, unpack } from '../compression/unpack.js';
import type { Fault } from '../errors/errors.js';
import type { Channel } from '../io/channel.js';
import { type Descriptor, readSome } from '../io/descriptor.js';
import { type Input, nameOf, openInput, type Source } from '../io/input.js';
import { Pacer, STOPPED } from '../io/pacer.js';
import { type InputJob, UTF8 } from '../job/job.js';
import type { Plugins } from '../job/plugins.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { SavedText } from '../stream/saved-text.js';
import { SAMPLE_BYTES } from '../stream/sniff.js';

/** Of packed or converted input. */
const READ_BYTES = 256 * 1024;

/** Where the shards find an input's text. */
export interface Supply {
  /** The offset at which it starts. */
  start: number;
  /** What to read after the channel. */
  descriptor?: Descriptor | undefined;
}

export class Intake {
  readonly name: string;
  stats: Stats | undefined;
  /** What broke the channel. */
  failure: { error: unknown } | undefined;
  /** The main thread is at work for it, on its event loop. */
  isPumping = false;
  /** As they are on the disk. It misses those that threads read from the descriptor. */
  bytesRead = 0;
  private readonly pacer: Pacer;
  private readonly opening: Promise<Peeked | undefined>;
  private input: Input | undefined;
  private unpacking: Filtering | undefined;
  private pumping: Promise<void> | undefined;
  private closed = false;

  /** Opens the input and starts to unpack it. A failure waits until `supply` is called. */
  constructor(
    readonly source: Source,
    private readonly job: InputJob,
    private readonly plugins: Plugins,
  ) {
    this.name = nameOf(source);
    const attend = (): void => {
      if (this.closed) throw STOPPED;
    };
    this.pacer = new Pacer(attend, () => false);
    this.opening = this.open();
    this.opening.catch(() => undefined);
  }

  private async open(): Promise<Peeked | undefined> {
    if ('text' in this.source) return undefined;
    const input = (this.input = await openInput(this.source, this.pacer));
    this.stats = input.stats;
    const peeked = await peek(this.read(input), this.job);
    const { packing } = peeked.saved;
    if (packing) this.unpacking = unpack(packing, peeked.chunks, input.stats.isFile() ? input.stats.size : undefined);
    return peeked;
  }

  private async *read(input: Input): AsyncGenerator<Uint8Array, undefined> {
    let buffer = new Uint8Array(SAMPLE_BYTES);
    for (let length; (length = await this.readOpen(input, buffer)) > 0;) {
      this.bytesRead += length;
      yield buffer.subarray(0, length);
      if (length === buffer.length && length < READ_BYTES) buffer = new Uint8Array(READ_BYTES);
    }
  }

  /** An unpacker that was stopped may still ask for more, and by then the descriptor may be another file's. */
  private readOpen(input: Input, target: Uint8Array): Promise<number> {
    this.pacer.attend();
    return readSome(input, target, this.pacer);
  }

  /** Resolves once it is known how the input was saved. */
  async isPacked(): Promise<boolean> {
    return (await this.opening)?.saved.packing !== undefined;
  }

  /** Starts the text on its way into the channel. `raise` gets what is not valid in the input's encoding. */
  async supply(channel: Channel, raise: (fault: Fault) => void): Promise<Supply> {
    const peeked = await this.opening;
    channel.reset();
    if (peeked && !this.unpacking && peeked.saved.encoding === UTF8) {
      const { head, ended, saved } = peeked;
      await channel.write(head.subarray(saved.markLength), this.pacer);
      channel.end();
      // A terminal that has given its end of file would wait for more if it were read again.
      const { fd, name } = this.input as Input;
      return { start: saved.markLength, descriptor: ended ? undefined : { fd, name } };
    }
    const saved = new SavedText(this.job, this.plugins, raise);
    const texts = peeked ? convert(this.unpacking?.output ?? peeked.chunks, saved) : this.value();
    this.isPumping = true;
    const first = await texts.next();
    this.pumping = this.pump(first.value ?? NO_DATA, texts, channel);
    return { start: saved.start };
  }

  /** One value is UTF-8, whatever its first bytes are. */
  private *value(): Generator<Uint8Array, undefined> {
    const bytes = toUtf8('text' in this.source ? this.source.text : '');
    this.bytesRead = bytes.length;
    yield bytes;
  }

  private async pump(first: Uint8Array, rest: Chunks | Iterable<Uint8Array>, channel: Channel): Promise<void> {
    try {
      await channel.write(first, this.pacer);
      for await (const text of rest) {
        await channel.write(text, this.pacer);
        await this.pacer.breathe();
      }
    } catch (error) {
      this.failure = { error };
    }
    channel.end(this.failure !== undefined);
  }

  /** No other thread may be reading. */
  async close(): Promise<void> {
    this.closed = true;
    await this.opening.catch(() => undefined);
    await this.unpacking?.close();
    await this.pumping;
    this.input?.close();
  }
}

async function* convert(chunks: Chunks, saved: SavedText): AsyncGenerator<Uint8Array, undefined> {
  for await (const chunk of chunks) yield* saved.write(chunk, false);
  yield* saved.write(NO_DATA, true);
}
