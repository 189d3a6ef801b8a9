// Feeds a codec. It cuts input where nothing that follows can change the output, has the codec code each
// piece alone, and holds the rest back. So all its state is the held bytes and a `Place`.

import { ANY_BYTES, CHECKED_UTF8 } from '../../assembly/coding/contract.js';
import { Byte, NOT_FOUND, TEXT_ENDS } from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import {
  errorOf,
  type Fault,
  type FaultCode,
  isFatal,
  type Position,
  type Severity,
  type Warnings,
  WHOLE_INPUT,
} from '../errors/faults.js';
import { afterLastLineEnd, withoutLastReturn } from '../kernel/boundaries.js';
import { ByteList, copyOf, NO_DATA } from '../kernel/bytes.js';
import { type Kernel, WINDOW_GROWTH } from '../kernel/kernel.js';
import type { InputJob } from '../options/input.js';
import {
  type Codec,
  type Cutting,
  cuttingOf,
  outputBetween,
  type RecordCounts,
  type Scan,
  type State,
} from './codec.js';
import { PieceContext, type Place, startOfInput } from './place.js';

const MIB = 1024 * 1024;
export const LONGEST_LINE = 64 * MIB;
/** What a line may grow to in many rounds: it must fit a kernel's memory. */
const LONGEST_OUTPUT = 1024 * MIB;
/** For what else cannot be cut: a run of combining marks under NFC, or escapes nested beyond all use. */
const LONGEST_UNCUT = 8 * MIB;
/** Once this much is held, a cut is sought again only when it has doubled, which keeps time linear. */
const PATIENT_FROM = 4096;

/** A piece whose output is too long is tried again in so many parts. */
const PARTS = 8;

const BOM_BYTES = 3;

export class Feeder {
  /** The most input that `write` turns into one output. */
  readonly pieceBytes: number;
  /** The place of the first byte that is not coded yet. */
  place: Place = startOfInput();
  /** The start of the open region, if it opened since `resume`. */
  regionStart: Position | undefined;
  /** It has found a fault that stops the job, and raises that after the output which it last gave. */
  isFailing = false;
  /** The output which it last gave ends the input. */
  isThrough = false;
  /** Since `resume`. */
  records: RecordCounts = { read: 0, kept: 0 };
  private readonly held = new ByteList();
  /** The state of the search for a record's end, after the held bytes. */
  private readonly scan: Scan = { phase: 0 };
  private retryLength = 0;
  /** Which bytes occur in the input in hand, the held bytes included. It can spare some checks. */
  private byteRange = ANY_BYTES;

  constructor(
    private readonly codec: Codec,
    private readonly kernel: Kernel,
    private readonly job: Severity & Pick<InputJob, 'raw' | 'shape' | 'ends'>,
    private readonly warnings?: Warnings,
  ) {
    this.pieceBytes = Math.floor(kernel.pieceBytes * Math.min(1, WINDOW_GROWTH / codec.growth));
  }

  private get cutting(): Cutting {
    return cuttingOf(this.codec, this.place.state);
  }

  /** The most input that may have to be held. */
  private get longest(): number {
    const { settled, longest = settled && this.isOpen ? LONGEST_UNCUT : LONGEST_LINE } = this.cutting;
    return Math.floor(Math.min(longest, LONGEST_OUTPUT / this.codec.growth));
  }

  /** Starts afresh at a place that `handover` gave. */
  resume(place: Place, regionStart?: Position): void {
    this.place = place;
    this.regionStart = regionStart;
    this.isFailing = this.isThrough = false;
    this.records = { read: 0, kept: 0 };
    this.held.length = this.retryLength = this.scan.phase = 0;
  }

  get isOpen(): boolean {
    return !this.codec.open || this.place.state.layout !== undefined;
  }

  /**
   * An index in the next input from which another feeder could go on, knowing only its `Place`.
   * 0 if there is none. `fresh` is whether the text starts at such an index itself.
   */
  handover(text: Uint8Array, fresh: boolean): number {
    if (!this.isOpen) return 0;
    const { settled, settlesByState } = this.cutting;
    const known = withoutLastReturn(text);
    const cut = this.recordEnd(known, { ...this.scan });
    return cut > 0 || !fresh || settlesByState ? cut : (settled?.(known, this.place.state) ?? 0);
  }

  /**
   * Takes more input. Each output lasts until the kernel's next call.
   * `last` says that the input ends here, or at an index that `handover` gave.
   * `byteRange` is for a caller that has surveyed the input.
   */
  *write(input: Uint8Array, last: boolean, byteRange = ANY_BYTES): Generator<Uint8Array, undefined> {
    this.byteRange = this.held.length === 0 ? byteRange : Math.max(byteRange, this.byteRange);
    let start = 0;
    do {
      const added = input.subarray(start, (start += this.pieceBytes));
      const final = last && start >= input.length;
      yield* this.isOpen ? this.add(added, final) : this.open(added, final);
    } while (start < input.length);
  }

  dropUnfinishedLine(): void {
    this.held.length = afterLastLineEnd(this.held.bytes);
  }

  /** Call after the whole input's last `write`. */
  finish(): void {
    if (this.place.state.inRegion && this.regionStart) {
      this.raise({ ...this.regionStart, code: 'unclosed-region', reason: 'a region opens here and is never closed' });
    }
    if (!this.codec.finish) return;
    const context = this.newContext();
    this.codec.finish(context);
    for (const fault of this.placed(context, NO_DATA)) this.raise(fault);
  }

  /** Throws the fault if it stops the job, and else warns of it. */
  raise(fault: Fault): void {
    if (isFatal(fault.code, this.job)) throw errorOf({ ...fault, count: undefined });
    if (this.wants(fault.code)) this.warnings?.add(fault);
  }

  /** Holds the input until the codec has seen enough to know its layout. */
  private *open(added: Uint8Array, final: boolean): Generator<Uint8Array, undefined> {
    this.held.append(added);
    const head = this.held.bytes;
    if (!final && head.length < Math.min(this.retryLength, this.longest)) return;
    const context = this.newContext();
    const length = this.codec.open?.(head, final, context);
    for (const fault of this.placed(context, head)) this.raise(fault);
    if (length === undefined) {
      if (head.length > this.longest) throw this.tooLong();
      this.retryLength = head.length > PATIENT_FROM ? 2 * head.length : 0;
      return;
    }
    const all = copyOf(head);
    this.held.length = this.retryLength = 0;
    this.moveOver(all.subarray(0, length), context.state);
    yield outputBetween(this.codec, all.subarray(0, length), 'header', context.state);
    yield* this.write(all.subarray(length), final, this.byteRange);
  }

  private *add(added: Uint8Array, final: boolean): Generator<Uint8Array, undefined> {
    const heldBefore = this.held.length;
    if (heldBefore + added.length > this.longest)
      this.expectEndWithin(added.subarray(0, this.longest + 1 - heldBefore));
    if (heldBefore > 0) this.held.append(added);
    const text = heldBefore > 0 ? this.held.bytes : added;
    const cut = final ? text.length : this.cut(text, heldBefore);
    if (heldBefore === 0) this.held.append(text.subarray(cut));
    if (cut > 0) yield* this.code(text.subarray(0, cut), final);
    if (heldBefore > 0) this.held.removeFirst(cut);
  }

  private recordEnd(text: Uint8Array, scan: Scan): number {
    return this.cutting.recordEnd?.(text, this.place.state, scan) ?? 0;
  }

  private cut(text: Uint8Array, heldBefore: number): number {
    const { settled } = this.cutting;
    const end = this.recordEnd(text.subarray(heldBefore), this.scan);
    let cut = end > 0 ? heldBefore + end : 0;
    if (cut === 0 && settled && text.length >= this.retryLength) {
      cut = settled(text, this.place.state);
      if (text.length - cut > PATIENT_FROM) this.retryLength = 2 * (text.length - cut);
    }
    if (text.length - cut <= PATIENT_FROM) this.retryLength = 0;
    return cut;
  }

  private expectEndWithin(text: Uint8Array): void {
    if (this.recordEnd(text, { ...this.scan }) === 0) throw this.tooLong();
  }

  private tooLong(): UrlmillError {
    const { settled, recordName } = this.cutting;
    const what = recordName ?? (settled ? 'one character, with its combining marks or nested escapes,' : 'the line');
    return errorOf({
      ...this.place,
      code: 'too-long',
      reason: `${what} is longer than ${Math.floor(this.longest / MIB)} MiB`,
    });
  }

  private readonly wants = (code: FaultCode): boolean => {
    if (this.job.raw && code === 'invalid-utf8') return false;
    return isFatal(code, this.job) || (code !== 'malformed-escape' && (this.warnings?.wants(code) ?? false));
  };

  private newContext(mayBeSplit = false): PieceContext {
    return new PieceContext(this.place, this.byteRange === CHECKED_UTF8, this.wants, mayBeSplit);
  }

  private positionIn(piece: Uint8Array, index: number): Position {
    if (index === WHOLE_INPUT) return { offset: WHOLE_INPUT, line: 1 };
    const { lines } = this.kernel.survey(piece.subarray(0, index), this.place.lastByte);
    return { offset: this.place.offset + index, line: this.place.line + lines };
  }

  /** The context's faults, in the order of the input. */
  private placed({ faults }: PieceContext, piece: Uint8Array): Fault[] {
    return faults
      .sort((a, b) => a.index - b.index)
      .map(({ index, ...fault }) => ({ ...fault, ...this.positionIn(piece, index) }));
  }

  private moveOver(text: Uint8Array, state: State): void {
    this.place = { ...this.positionIn(text, text.length), lastByte: text.at(-1) ?? this.place.lastByte, state };
  }

  private attempt(piece: Uint8Array, context = this.newContext()): Uint8Array {
    if (piece.length === 0) return NO_DATA;
    const marks = this.joinedBoms(piece);
    if (marks.length === 0) return this.codec.code(piece, context);
    const text = new ByteList();
    for (const [i, mark] of [...marks, piece.length].entries())
      text.append(piece.subarray((marks[i - 1] ?? -BOM_BYTES) + BOM_BYTES, mark));
    const inPiece = (index: number): number => marks.reduce((at, mark) => (mark <= at ? at + BOM_BYTES : at), index);
    const output = text.length > 0 ? this.codec.code(text.bytes, context) : NO_DATA;
    for (const fault of context.faults) fault.index = inPiece(fault.index);
    context.opened = inPiece(context.opened);
    return output;
  }

  /** The indexes of the byte-order marks that start later lines, as `cat` leaves them. They are dropped. */
  private joinedBoms(piece: Uint8Array): number[] {
    const { shape, raw, ends } = this.job;
    const marks: number[] = [];
    if (this.byteRange !== ANY_BYTES || shape !== 'text' || raw || ends !== TEXT_ENDS) return marks;
    const kernel = this.kernel.fitting(piece.length);
    const text = kernel.stage(piece);
    for (
      let at = 0, found;
      (found = kernel.scan('findJoinedBom', text.subarray(at), at ? -1 : this.place.lastByte)) !== NOT_FOUND;
      at += found + BOM_BYTES
    )
      marks.push(at + found);
    return marks;
  }

  /** The first cut that is found from about `least` bytes on, or the text's length. */
  private cutFrom(least: number, text: Uint8Array): number {
    for (let length = 0; length < text.length - 1;) {
      const start = text.subarray(0, (length = Math.min(Math.max(least, 2 * length, 1), text.length - 1)));
      const cut = this.recordEnd(start, { phase: 0 }) || this.cutting.settled?.(start, this.place.state);
      if (cut) return cut;
    }
    return text.length;
  }

  /** Nothing if the output is too long to hold, and parts of the piece may do better. */
  private outputOf(piece: Uint8Array, context: PieceContext): Uint8Array | undefined {
    try {
      return this.attempt(piece, context);
    } catch (error) {
      if (!(error instanceof UrlmillError) || error.code !== 'too-long' || error.offset !== undefined) throw error;
      if (context.mayBeSplit) return undefined;
      // An LF that ends the line before is no part of this one.
      const position = this.positionIn(piece, Number(context.afterReturn && piece[0] === Byte.LF));
      throw errorOf({ ...position, code: 'too-long', reason: error.message });
    }
  }

  /** Edits can add any amount to each line, so a text is coded in parts that are as small as its output calls for. */
  private *code(text: Uint8Array, final: boolean): Generator<Uint8Array, undefined> {
    for (let rest = text, partBytes = Infinity; rest.length > 0;) {
      const piece = this.kernel.adopt(partBytes < rest.length ? rest.subarray(0, this.cutFrom(partBytes, rest)) : rest);
      const context = this.newContext(piece.length <= partBytes || this.cutFrom(1, piece) < piece.length);
      const output = this.outputOf(piece, context);
      if (output) {
        rest = rest.subarray(piece.length);
        yield* this.give(output, piece, context, final && rest.length === 0);
      } else {
        // The kernel's memory does not last from one output to the next.
        if (rest === text) rest = copyOf(text);
        partBytes = Math.floor(piece.length / PARTS);
      }
    }
  }

  /** Raises the piece's faults, and moves past it. */
  private *give(
    output: Uint8Array,
    piece: Uint8Array,
    context: PieceContext,
    final: boolean,
  ): Generator<Uint8Array, undefined> {
    for (const fault of this.placed(context, piece)) {
      // The records before a fatal fault are good, and belong in the output.
      if (isFatal(fault.code, this.job)) {
        this.isFailing = true;
        const before = piece.subarray(0, fault.offset - this.place.offset);
        const end = this.cutting.recordEnd ? this.recordEnd(before, { phase: 0 }) : afterLastLineEnd(before);
        yield this.attempt(before.subarray(0, end));
      }
      this.raise(fault);
    }
    if (context.opened >= 0) this.regionStart = this.positionIn(piece, context.opened);
    // Nothing is placed after the final piece, so its lines need no counting.
    this.moveOver(final ? NO_DATA : piece, context.state);
    this.isThrough = final;
    this.records.read += context.records.read;
    this.records.kept += context.records.kept;
    yield output;
  }
}
