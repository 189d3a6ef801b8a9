// One input of a run, from its opening to its closing.

import type { Place } from '../../engine/place.js';
import { UrlmillError } from '../../errors/errors.js';
import type { Chunks } from '../compression/chunk-queue.js';
import type { FilePart } from '../slices/part.js';
import type { Channel } from '../system/channel.js';
import type { Descriptor } from '../system/descriptor.js';
import { failureOf } from '../system/errors.js';
import { STOPPED, Waiter, yieldingWaiter } from '../system/waiter.js';
import { type InputText, type OpeningSetting, openText } from './open.js';
import type { InputReader } from './reader.js';
import { isStream, nameOf, type Source } from './source.js';

export class Input {
  readonly name: string;
  /** If opening fails, the error waits here until the input's turn. */
  readonly opening: Promise<InputText>;
  /** It is set once the input is being read. */
  opened: InputText | undefined;
  /** The main thread has to pass every byte into the channel. */
  isPumped = true;
  /** The bytes that are to be read of a regular file, and those before them that a slice leaves out. */
  size: number | undefined;
  skipped = 0;
  private readonly waiter: Waiter;
  /** These are in the order in which they must run. */
  private readonly closers: (() => unknown)[] = [];
  private pumping: Promise<void> | undefined;
  private closed = false;

  /** Opens the input and starts to unpack it. */
  constructor(
    readonly source: Source,
    setting: Omit<OpeningSetting, 'waiter' | 'onClose'>,
  ) {
    this.name = nameOf(source);
    this.waiter = yieldingWaiter(() => {
      if (this.closed) throw STOPPED;
    }, isStream(source));
    const onClose = (close: () => unknown): void => void this.closers.unshift(close);
    this.opening = openText(source, { ...setting, waiter: this.waiter, onClose });
    this.opening.catch(() => undefined);
  }

  /** Makes the text the one that `reader` reads. `onFailure` gets any error that is not the input's own. */
  async feed(reader: InputReader, start: Place, onFailure: (error: unknown) => void): Promise<void> {
    const { text, file } = (this.opened = await this.opening);
    const { channel, feed } = reader;
    this.size =
      'chunks' in this.source ? this.source.size : file?.status.kind === 'file' ? file.status.size : undefined;
    this.isPumped = !('head' in text);
    reader.start(start, 'head' in text ? text.rest : undefined);
    if ('chunks' in this.source) channel.setLocal(true);
    if ('head' in text) await channel.write(text.head, this.waiter);
    const work = 'head' in text ? text.done : this.pump(text, channel);
    if (!work) channel.end();
    this.pumping = work?.then(
      () => channel.end(),
      (error: unknown) => {
        if (!(error instanceof UrlmillError)) return onFailure(error);
        feed.value = { ...feed.value, failure: failureOf(error) };
        channel.end();
      },
    );
  }

  /** The same for a slice's part of a plain file. */
  feedPart(reader: InputReader, { fd, name }: Descriptor, { place, end }: FilePart): void {
    [this.isPumped, this.skipped, this.size] = [false, place.offset, end - place.offset];
    reader.start(place, { fd, name, from: place.offset, to: end, isSlice: true });
    reader.channel.end();
  }

  private async pump(texts: Chunks, channel: Channel): Promise<void> {
    for await (const text of texts) {
      await channel.write(text, this.waiter);
      await this.waiter.pause();
    }
  }

  /** No other thread may be reading. */
  async close(): Promise<void> {
    this.closed = true;
    await this.opening.catch(() => undefined);
    for (const close of this.closers) await close();
    await this.pumping;
  }
}
