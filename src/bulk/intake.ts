// One input on its way to the shards: open, unpack, convert to UTF-8. Where a descriptor gives UTF-8, threads
// read it themselves. Otherwise the main thread pumps the text through a channel.

import type { Stats } from 'node:fs';
import type { Plugins } from '../codec/plugins.js';
import type { Chunks } from '../compression/chunk-queue.js';
import { peek, unpack } from '../compression/unpack.js';
import type { Fault } from '../errors/errors.js';
import type { Channel } from '../io/channel.js';
import { type Descriptor, readSome } from '../io/descriptor.js';
import { type Input, isPlainPath, nameOf, openAgain, openInput, type SecondReading, type Source } from '../io/input.js';
import { Pacer, STOPPED } from '../io/pacer.js';
import { type InputJob, UTF8 } from '../job/job.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { SavedText } from '../stream/saved-text.js';
import { type Packing, SAMPLE_BYTES } from '../stream/sniff.js';

/** Reads grow as an input goes on, so that small files need little memory. */
const READ_BYTES = { afterSample: 256 * 1024, most: 1024 * 1024 };
/** Smaller files are unpacked into memory, so that several can be at once. */
const PIPELINE_FROM_BYTES = 2 * 1024 * 1024;

/** Where the shards find an input's text. */
export interface Supply {
  /** The offset at which it starts. */
  start: number;
  /** What to read after the channel. */
  descriptor?: Descriptor | undefined;
}

/** An input's bytes, unpacked if they were packed. */
interface Unpacked {
  chunks: Chunks;
  /** It has what `chunks` has not given yet. */
  descriptor?: Descriptor;
  /** Resolves if the descriptor's end is the text's. */
  done?: Promise<void>;
}

export class Intake {
  readonly name: string;
  stats: Stats | undefined;
  /** Whether threads read the input itself, a program's output, or what the main thread pumps. */
  way: 'direct' | 'piped' | 'pumped' = 'pumped';
  /** What broke the channel. */
  failure: { error: unknown } | undefined;
  private readonly pacer: Pacer;
  private readonly opening: Promise<Unpacked>;
  /** Last first. */
  private readonly closers: (() => unknown)[] = [];
  private packed = false;
  private counted = 0;
  private secondReading: SecondReading | undefined;
  private pumping: Promise<void> | undefined;
  private closed = false;

  /** Opens the input and starts to unpack it. A failure waits until the input's turn. */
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

  /** As they are on the disk, when the shards are at this offset of the text. */
  bytesRead(textOffset: number): number {
    if (this.way === 'direct' || 'text' in this.source) return textOffset;
    return this.secondReading?.offset() ?? this.counted;
  }

  /** Resolves once that is known. */
  async isPacked(): Promise<boolean> {
    await this.opening;
    return this.packed;
  }

  private async open(): Promise<Unpacked> {
    if ('text' in this.source) return { chunks: followedBy([toUtf8(this.source.text)]) };
    const input = await openInput(this.source, this.pacer);
    this.closers.unshift(() => input.close());
    this.stats = input.stats;
    const { saved, ended, chunks } = await peek(
      this.read(input, (length) => (this.counted += length)),
      this.job,
    );
    // A terminal that has given its end of file would wait for more if it were read again.
    if (!saved.packing) return ended ? { chunks } : { chunks, descriptor: { fd: input.fd, name: input.name } };
    this.packed = true;
    return (await this.openPipeline(saved.packing, input)) ?? this.openFilter(saved.packing, input, chunks);
  }

  private openFilter(packing: Packing, { stats }: Input, packed: Chunks): Unpacked {
    const filtering = unpack(packing, packed, stats.isFile() ? stats.size : undefined);
    this.closers.unshift(() => filtering.close());
    return { chunks: filtering.output };
  }

  private async openPipeline(packing: Packing, input: Input): Promise<Unpacked | undefined> {
    const { name, stats } = input;
    if (packing === 'gzip' || !isPlainPath(this.source) || stats.size < PIPELINE_FROM_BYTES) return undefined;
    const file = openAgain(input);
    if (!file) return undefined;
    this.closers.unshift(() => file.close());
    const pipeline = await (await import('../compression/program.js')).startPipeline(packing, file.fd);
    if (!pipeline) return undefined;
    this.closers.unshift(() => pipeline.close());
    this.secondReading = file;
    const done = pipeline.done.then(() => void (this.counted = stats.size));
    done.catch(() => undefined);
    const descriptor = { fd: pipeline.fd, name };
    return { chunks: followedBy(this.read(descriptor), done), descriptor, done };
  }

  private async *read(input: Descriptor, count?: (length: number) => void): AsyncGenerator<Uint8Array, undefined> {
    for (let buffer = new Uint8Array(SAMPLE_BYTES), total = 0; ;) {
      // An unpacker that was stopped may still ask for more, and by then the descriptor may be another file's.
      this.pacer.attend();
      const length = await readSome(input, buffer, this.pacer);
      if (length === 0) return;
      count?.(length);
      yield buffer.subarray(0, length);
      total += length;
      const size = total < READ_BYTES.most ? READ_BYTES.afterSample : READ_BYTES.most;
      if (total >= SAMPLE_BYTES && size > buffer.length) buffer = new Uint8Array(size);
    }
  }

  /** Starts the text on its way into the channel. `raise` gets what is not valid in the input's encoding. */
  async supply(channel: Channel, raise: (fault: Fault) => void): Promise<Supply> {
    const { chunks, descriptor, done } = await this.opening;
    channel.reset();
    // One value is UTF-8, whatever its first bytes are.
    if ('text' in this.source) {
      this.endAfter(this.copy(chunks, channel), channel);
      return { start: 0 };
    }
    const text = await peek(chunks, this.job);
    const { packing, encoding, markLength } = text.saved;
    const start = encoding === UTF8 ? markLength : 0;
    if (descriptor && !packing && encoding === UTF8) {
      this.way = this.packed ? 'piped' : 'direct';
      await channel.write(text.head.subarray(markLength), this.pacer);
      this.endAfter(done, channel);
      return { start, descriptor };
    }
    this.endAfter(this.copy(converted(text.chunks, new SavedText(this.job, this.plugins, raise)), channel), channel);
    return { start };
  }

  private async copy(texts: Chunks, channel: Channel): Promise<void> {
    for await (const text of texts) {
      await channel.write(text, this.pacer);
      await this.pacer.breathe();
    }
  }

  private endAfter(work: Promise<void> | undefined, channel: Channel): void {
    if (!work) channel.end();
    this.pumping = work?.then(
      () => channel.end(),
      (error: unknown) => {
        this.failure = { error };
        channel.end(true);
      },
    );
  }

  /** No other thread may be reading. */
  async close(): Promise<void> {
    this.closed = true;
    await this.opening.catch(() => undefined);
    for (const close of this.closers) await close();
    await this.pumping;
  }
}

async function* followedBy(chunks: Chunks | Uint8Array[], done?: Promise<void>): AsyncGenerator<Uint8Array, undefined> {
  yield* chunks;
  await done;
}

async function* converted(chunks: Chunks, saved: SavedText): AsyncGenerator<Uint8Array, undefined> {
  for await (const chunk of chunks) yield* saved.write(chunk, false);
  yield* saved.write(NO_DATA, true);
}
