// Turns a share of a file into whole records, and finds the state that a run from the file's start would have there.
// Each end of the share moves back to the last record's end before it, so neighbouring slices meet exactly.

import { type Codec, cuttingOf, type Earlier, type EarlierText, settledWith, type State } from '../../engine/codec.js';
import { Feeder, LONGEST_LINE } from '../../engine/feeder.js';
import { PieceContext, type Place, startOfInput } from '../../engine/place.js';
import { UrlmillError } from '../../errors/errors.js';
import { errorOf, type Fault, isFatal, UNKNOWN_LINE } from '../../errors/faults.js';
import { NO_DATA } from '../../kernel/bytes.js';
import type { InputJob } from '../../options/input.js';
import type { FileSource, Share } from '../input/source.js';
import { readText } from '../input/text-file.js';
import { type Descriptor, readAll } from '../system/descriptor.js';
import type { Waiter } from '../system/waiter.js';
import { ThreadContext } from '../threads/thread-context.js';

const FIRST_READ_BYTES = 64 * 1024;
const MOST_READ_BYTES = 1024 * 1024;
/** What a slice does of a file. */
export interface FilePart {
  /** What stands before the first record, if this slice has the file's start. */
  header: Uint8Array;
  place: Place;
  end: number;
}

interface PartSetting {
  file: Descriptor;
  size: number;
  job: InputJob;
  codec: Codec;
  waiter: Waiter;
  raise: (fault: Fault) => void;
}

class PartFinder implements EarlierText {
  /** Where the first record starts, and the state there. */
  first = 0;
  private state: State;

  constructor(
    private readonly setting: PartSetting,
    private readonly start: Place,
  ) {
    this.state = start.state;
  }

  /** A Buffer is searched much faster than a plain array. */
  read(from: number, to: number): Buffer {
    const bytes = Buffer.allocUnsafe(to - from);
    readAll(this.setting.file, bytes, from);
    return bytes;
  }

  async *forwards(from: number, to: number): AsyncGenerator<[from: number, bytes: Buffer], undefined> {
    for (; from < to; from += MOST_READ_BYTES) {
      yield [from, this.read(from, Math.min(to, from + MOST_READ_BYTES))];
      await this.setting.waiter.pause();
    }
  }

  async *backwards(to: number, overlap = 0): AsyncGenerator<[from: number, bytes: Buffer], undefined> {
    for (let size = FIRST_READ_BYTES; to > this.first; size = Math.min(2 * size, MOST_READ_BYTES)) {
      const from = Math.max(this.first, to - size);
      yield [from, this.read(from, to)];
      to = from > this.first ? from + overlap : from;
      await this.setting.waiter.pause();
    }
  }

  /** Has the codec find the header and the layout, which may take more of the file than any one slice has. */
  private open(isFirstSlice: boolean): Uint8Array {
    const { size, job, codec, raise } = this.setting;
    const { offset } = this.start;
    for (let most = FIRST_READ_BYTES; ; most *= 4) {
      const head = this.read(offset, Math.min(size, offset + most));
      const context = new PieceContext(this.start, false, () => true);
      const length = codec.open ? codec.open(head, offset + head.length === size, context) : 0;
      for (const { index, ...fault } of context.faults)
        if (isFirstSlice || isFatal(fault.code, job)) raise({ ...fault, offset: offset + index, line: UNKNOWN_LINE });
      [this.first, this.state] = [offset + (length ?? 0), context.state];
      if (length !== undefined) return head.subarray(0, length);
      if (most >= LONGEST_LINE)
        throw errorOf({ ...this.start, code: 'too-long', reason: 'the header is longer than 64 MiB' });
    }
  }

  /** The end of the last record that ends by an offset. */
  private async cut(offset: number): Promise<number> {
    const { size, codec } = this.setting;
    if (offset >= size) return size;
    const { lookingBack, recordEnd } = cuttingOf(codec, this.state);
    if (lookingBack?.lastCut) return lookingBack.lastCut(offset, this, this.state);
    for await (const [from, bytes] of this.backwards(offset)) {
      const end = recordEnd?.(bytes, this.state, { phase: 0 });
      if (end) return from + end;
    }
    return this.first;
  }

  async find({ from, to }: Share): Promise<FilePart> {
    const header = this.open(from === 0);
    const [offset, end] = [await this.cut(from), await this.cut(to)];
    const lastByte = offset > this.start.offset ? (this.read(offset - 1, offset)[0] as number) : -1;
    const line = offset > this.start.offset ? UNKNOWN_LINE : 1;
    const lookingBack = end > offset ? cuttingOf(this.setting.codec, this.state).lookingBack : undefined;
    const state = (await lookingBack?.stateAt?.(offset, this, this.state)) ?? this.state;
    return { header: from === 0 ? header : NO_DATA, place: { offset, line, lastByte, state }, end };
  }
}

/** `start` is the place of the file's first byte of text. */
export function findPart(share: Share, start: Place, setting: PartSetting): Promise<FilePart> {
  return new PartFinder(setting, start).find(share);
}

/** What the whole run's first input settles about the output. If it cannot be read, its own slice says so. */
export async function settledBy(first: FileSource, { codec, kernel, job }: ThreadContext): Promise<Earlier> {
  const feeder = new Feeder(codec, kernel, job);
  feeder.resume(startOfInput(0, { source: first.path }));
  try {
    for await (const chunk of readText(first, job)) if (!codec.open || !feeder.write(chunk, false).next().done) break;
    if (!feeder.place.state.layout) feeder.write(NO_DATA, true).next();
  } catch (error) {
    if (!(error instanceof UrlmillError)) throw error;
  }
  return settledWith(feeder.place.state);
}
