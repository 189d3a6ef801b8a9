// Turns a share of a file into whole records, and finds the state that a run from the file's start would have there.
// Each end of the share moves back to the last record's end before it, so neighbouring slices meet exactly.

import { CSV_UNQUOTED, QUOTE } from '../../../assembly/contract.js';
import type { Codec, State } from '../../coding/codec.js';
import { LONGEST_LINE } from '../../coding/feeder.js';
import { PieceContext, type Place } from '../../coding/place.js';
import { errorOf, type Fault, isFatal, UNKNOWN_LINE } from '../../errors/faults.js';
import { FIELDS_COMMENT, layoutAfterComment } from '../../formats/log.js';
import { isLineEnd, lineEnd } from '../../kernel/boundaries.js';
import { fromLatin1, NO_DATA } from '../../kernel/bytes.js';
import { byteOf } from '../../kernel/wasm.js';
import type { InputJob } from '../../options/input.js';
import type { Share } from '../input/source.js';
import { fs } from '../system/built-ins.js';
import type { Descriptor } from '../system/descriptor.js';
import { cannot, ioError } from '../system/errors.js';
import type { Waiter } from '../system/waiter.js';

const FIRST_READ_BYTES = 64 * 1024;
const MOST_READ_BYTES = 1024 * 1024;
/** More than the format `text` looks back from a URL. */
const TEXT_CONTEXT_BYTES = 4096;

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

class PartFinder {
  /** Where the first record starts, and the state there. */
  private first = 0;
  private state: State;

  constructor(
    private readonly setting: PartSetting,
    private readonly start: Place,
  ) {
    this.state = start.state;
  }

  private read(from: number, to: number): Buffer {
    const { fd, name } = this.setting.file;
    const bytes = Buffer.allocUnsafe(to - from);
    for (let done = 0, length; done < bytes.length; done += length) {
      try {
        length = fs.readSync(fd, bytes, done, bytes.length - done, from + done);
      } catch (error) {
        throw ioError(error, 'read', name);
      }
      if (length === 0) throw cannot('read', name, 'EIO', 'it has become shorter');
    }
    return bytes;
  }

  /** The bytes before an offset, back to the first record, in stretches that overlap by `overlap`. */
  private async *before(to: number, overlap = 0): AsyncGenerator<[from: number, bytes: Buffer], undefined> {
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

  /** The last place up to an offset from which the quotes of CSV can be followed. assembly/formats/csv-ends.ts has the rule. */
  private async outsideQuotes(offset: number, separator: number): Promise<{ at: number; phase: number }> {
    let lastQuote = offset;
    for await (const [from, bytes] of this.before(offset, 2)) {
      for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(QUOTE, at - 1)) >= 0;) {
        const [before, after] = [bytes[at - 1] ?? QUOTE, bytes[at + 1] ?? QUOTE];
        const isCertain = before !== QUOTE && before !== separator && !isLineEnd(before) && after !== QUOTE;
        if (isCertain) return { at: from + at + 1, phase: CSV_UNQUOTED };
        lastQuote = from + at;
      }
      // No record is longer, so a place that has no quote within this much before it is not between quotes.
      const at = from + LONGEST_LINE;
      if (at < lastQuote) return { at, phase: CSV_UNQUOTED };
    }
    return { at: this.first, phase: 0 };
  }

  private async csvCut(offset: number): Promise<number> {
    const { codec, waiter } = this.setting;
    for (let to = offset; to > this.first;) {
      const { at, phase } = await this.outsideQuotes(
        Math.max(this.first, to - 1),
        byteOf(this.state.layout?.separator ?? ''),
      );
      const scan = { phase };
      let cut = 0;
      for (let from = at; from < to; from += MOST_READ_BYTES) {
        const end = codec.cutting.recordEnd?.(this.read(from, Math.min(to, from + MOST_READ_BYTES)), this.state, scan);
        if (end) cut = from + end;
        await waiter.pause();
      }
      if (cut > 0) return cut;
      to = at;
    }
    return this.first;
  }

  /** The end of the last record that ends by an offset. */
  private async cut(offset: number): Promise<number> {
    const { size, job, codec } = this.setting;
    if (offset >= size) return size;
    if (job.records.format === 'csv') return this.csvCut(offset);
    for await (const [from, bytes] of this.before(offset)) {
      const end = codec.cutting.recordEnd?.(bytes, this.state, { phase: 0 });
      if (end) return from + end;
    }
    return this.first;
  }

  /** The last `#Fields:` line before a record. To be sure of it, this may have to read all that lies before. */
  private async fieldsLine(offset: number): Promise<Uint8Array | undefined> {
    // Such a line also says whether a numbered field is a query, so only the request is known without it.
    if (this.setting.job.records.fields.every((field) => String(field).toLowerCase() === 'request')) return undefined;
    for await (const [from, bytes] of this.before(offset, FIELDS_COMMENT.length)) {
      for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(FIELDS_COMMENT, at - 1)) >= 0;) {
        if (from + at > this.first && !isLineEnd(bytes[at - 1])) continue;
        const line = this.read(from + at, Math.min(offset, from + at + MOST_READ_BYTES));
        return line.subarray(0, lineEnd(line, 0));
      }
    }
    return undefined;
  }

  private async stateAt(offset: number): Promise<State> {
    const { state, first } = this;
    const { format, fields } = this.setting.job.records;
    if (format === 'text')
      return {
        ...state,
        before: fromLatin1(this.read(Math.max(first, offset - TEXT_CONTEXT_BYTES), offset)) || undefined,
      };
    const line = format === 'log' ? await this.fieldsLine(offset) : undefined;
    return line && state.layout ? { ...state, layout: layoutAfterComment(fields, line, state.layout) } : state;
  }

  async find({ from, to }: Share): Promise<FilePart> {
    const header = this.open(from === 0);
    const [offset, end] = [await this.cut(from), await this.cut(to)];
    const lastByte = offset > this.start.offset ? (this.read(offset - 1, offset)[0] as number) : -1;
    const line = offset > this.start.offset ? UNKNOWN_LINE : 1;
    const state = end > offset ? await this.stateAt(offset) : this.state;
    return { header: from === 0 ? header : NO_DATA, place: { offset, line, lastByte, state }, end };
  }
}

/** `start` is the place of the file's first byte of text. */
export function findPart(share: Share, start: Place, setting: PartSetting): Promise<FilePart> {
  return new PartFinder(setting, start).find(share);
}
