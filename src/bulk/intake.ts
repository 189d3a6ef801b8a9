// One input on its way to the shards. Where a descriptor or a lane gives UTF-8, threads read that themselves.
// Otherwise the main thread pumps the text through a channel, and converts it on the way.

import type { Plugins } from '../codec/plugins.js';
import type { Chunks } from '../compression/chunk-queue.js';
import type { Lanes } from '../compression/lanes.js';
import { peek } from '../compression/unpack.js';
import type { Fault } from '../errors/errors.js';
import type { Channel } from '../io/channel.js';
import { nameOf, type Source } from '../io/input.js';
import { STOPPED, yieldingPacer } from '../io/pacer.js';
import { type InputJob, UTF8 } from '../job/job.js';
import { NO_DATA } from '../kernel/bytes.js';
import { SavedText } from '../stream/saved-text.js';
import type { Readout } from '../threads/ledger.js';
import { type Opened, openSource } from './opening.js';

/** Where the shards find an input's text. */
export interface Supply {
  /** The offset at which it starts. */
  start: number;
  /** It had a byte-order mark. */
  wasMarked: boolean;
  /** What to read after the channel. */
  rest?: Readout;
}

export class Intake {
  readonly name: string;
  /** A failure waits here until the input's turn. */
  readonly opening: Promise<Opened>;
  /** Known once `opening` has resolved. */
  opened: Opened | undefined;
  /** The main thread has to see to every byte. */
  isPumped = true;
  /** What broke the channel. */
  failure: { error: unknown } | undefined;
  private readonly pacer = yieldingPacer(() => {
    if (this.closed) throw STOPPED;
  });
  /** Last first. */
  private readonly closers: (() => unknown)[] = [];
  private pumping: Promise<void> | undefined;
  private closed = false;

  /** Opens the input and starts to unpack it. */
  constructor(
    readonly source: Source,
    private readonly job: InputJob,
    private readonly plugins: Plugins,
    lanes: () => Promise<Lanes>,
  ) {
    this.name = nameOf(source);
    const onClose = (close: () => unknown): void => void this.closers.unshift(close);
    this.opening = openSource(source, { job, pacer: this.pacer, lanes, onClose });
    this.opening.then(
      (opened) => (this.opened = opened),
      () => undefined,
    );
  }

  /** As they are on the disk, when the shards are at this offset of the text. */
  bytesRead(textOffset: number): number {
    const { compression, bytesRead } = this.opened ?? {};
    return bytesRead && (compression || this.isPumped) ? bytesRead() : textOffset;
  }

  /**
   * Starts the text on its way into the channel. `raise` gets what is not valid in the input's encoding.
   * `sharesLanes` says whether every thread can read a lane.
   */
  async supply(channel: Channel, raise: (fault: Fault) => void, sharesLanes: boolean): Promise<Supply> {
    const { chunks, rest, done } = await this.opening;
    channel.reset();
    // One value is UTF-8, whatever its first bytes are.
    if ('text' in this.source) {
      this.endAfter(this.pump(chunks, channel), channel);
      return { start: 0, wasMarked: false };
    }
    const text = await peek(chunks, this.job);
    const { compression, encoding, markLength } = text.saved;
    const supply = { start: encoding === UTF8 ? markLength : 0, wasMarked: markLength > 0 };
    const isReachable = rest !== undefined && (sharesLanes || !('lane' in rest));
    if (!isReachable || compression || encoding !== UTF8) {
      const utf8 = converted(text.chunks, new SavedText(this.job, this.plugins, raise));
      this.endAfter(this.pump(utf8, channel), channel);
      return supply;
    }
    // Only what was read to tell the encoding goes through the channel.
    this.isPumped = false;
    await channel.write(text.head.subarray(markLength), this.pacer);
    this.endAfter(done, channel);
    return { ...supply, rest };
  }

  private async pump(texts: Chunks, channel: Channel): Promise<void> {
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

async function* converted(chunks: Chunks, saved: SavedText): AsyncGenerator<Uint8Array, undefined> {
  try {
    for await (const chunk of chunks) yield* saved.write(chunk, false);
  } catch (error) {
    // A short text is still held, to be sniffed.
    if (!saved.hasStarted) yield* saved.write(NO_DATA, true);
    throw error;
  }
  yield* saved.write(NO_DATA, true);
}
