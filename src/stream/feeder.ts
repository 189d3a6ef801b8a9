// Feeds a codec. It cuts input where nothing that follows can change the output, has the codec code each
// piece alone, and holds the rest back. So its state is those bytes and a `Place`.

import { CR, NOT_FOUND } from '../../assembly/contract.js';
import type { Codec, Context, State } from '../codec/codec.js';
import { ALWAYS_FATAL, errorOf, type Fault, type FaultCode, NEVER_FATAL, type Position } from '../errors/errors.js';
import type { InputJob } from '../job/job.js';
import { afterLastLineEnd, lineEnd } from '../kernel/boundaries.js';
import { ByteList, NO_DATA } from '../kernel/bytes.js';
import { type Kernel, WINDOW_GROWTH } from '../kernel/kernel.js';

const MIB = 1024 * 1024;
const LONGEST_LINE = 64 * MIB;
/** What a line may grow to in many rounds: it must fit a kernel's memory. */
const LONGEST_OUTPUT = 1024 * MIB;
/** For what else cannot be cut: a run of combining marks under NFC, or escapes nested beyond all use. */
const LONGEST_UNCUT = 8 * MIB;
/** Once this much is held, a cut is sought again only when it has doubled, which keeps time linear. */
const PATIENT_FROM = 4096;

const JOINED_MARK =
  'the line starts with a byte-order mark, which is taken as data; name the files instead of joining them';

export interface Place extends Position {
  /** The byte before it; -1 at the start of the input. */
  lastByte: number;
  state: State;
}

/** `offset` counts a byte-order mark. `source` is the input's name, as the output of `check` gives it. */
export function startOfInput(offset = 0, source = '-'): Place {
  return { offset, line: 1, lastByte: -1, state: { source, inRegion: false } };
}

/** Where the faults go that do not stop the job. */
export interface Warnings {
  wants(code: FaultCode): boolean;
  add(fault: Fault): void;
}

interface Reported {
  code: FaultCode;
  index: number;
  reason: string;
  count: number | undefined;
}

export class Feeder {
  /** The most input that `write` turns into one output. */
  readonly pieceBytes: number;
  /** Of the first byte that is not coded yet. */
  place: Place = startOfInput();
  /** The start of the open region, if it opened since `resume`. */
  regionStart: Position | undefined;
  private readonly held = new ByteList();
  private retryLength = 0;
  /** The input in hand, with what is held, is known to be ASCII. */
  private isAscii = false;

  constructor(
    private readonly codec: Codec,
    private readonly kernel: Kernel,
    private readonly job: Pick<InputJob, 'strict' | 'raw'>,
    private readonly warnings?: Warnings,
  ) {
    this.pieceBytes = Math.floor(kernel.pieceBytes * Math.min(1, WINDOW_GROWTH / codec.growth));
  }

  /** Starts afresh at a place that `handover` gave. */
  resume(place: Place, regionStart?: Position): void {
    this.place = place;
    this.regionStart = regionStart;
    this.held.length = this.retryLength = 0;
  }

  /**
   * An index in the next input from which another feeder could go on, knowing only its `Place`.
   * 0 if there is none. `fresh` is whether the text starts at such an index itself.
   */
  handover(text: Uint8Array, fresh: boolean): number {
    const { cutsAtLines, settled, hasRegions } = this.codec;
    // A last CR may be half of a line end.
    const known = text.at(-1) === CR ? text.subarray(0, -1) : text;
    const cut = cutsAtLines ? afterLastLineEnd(known) : 0;
    return cut > 0 || !fresh || hasRegions ? cut : (settled?.(known, false) ?? 0);
  }

  /**
   * Takes more input. Each output lasts until the kernel's next call.
   * `last` says that the input ends here, or at an index that `handover` gave.
   * `isAscii` is for a caller that happens to know.
   */
  *write(input: Uint8Array, last: boolean, isAscii = false): Generator<Uint8Array, undefined> {
    this.isAscii = isAscii && (this.isAscii || this.held.length === 0);
    let start = 0;
    do {
      const added = input.subarray(start, (start += this.pieceBytes));
      const heldBefore = this.held.length;
      if (heldBefore > 0) this.held.append(added);
      const text = heldBefore > 0 ? this.held.bytes : added;
      this.checkLength(text, heldBefore);
      const final = last && start >= input.length;
      const cut = final ? text.length : this.cut(text, heldBefore);
      if (heldBefore === 0) this.held.append(text.subarray(cut));
      if (cut > 0) yield* this.code(this.kernel.adopt(text.subarray(0, cut)), final);
      if (heldBefore > 0) this.held.removeFirst(cut);
    } while (start < input.length);
  }

  /** Call after the whole input's last `write`. */
  finish(): void {
    if (!this.place.state.inRegion || !this.regionStart) return;
    this.raise({ ...this.regionStart, code: 'unclosed-region', reason: 'a region opens here and is never closed' });
  }

  private cut(text: Uint8Array, heldBefore: number): number {
    const { cutsAtLines, settled } = this.codec;
    let cut = cutsAtLines ? afterLastLineEnd(text, heldBefore) : 0;
    if (cut === 0 && settled && text.length >= this.retryLength) {
      cut = settled(text, this.place.state.inRegion);
      if (text.length - cut > PATIENT_FROM) this.retryLength = 2 * (text.length - cut);
    }
    if (text.length - cut <= PATIENT_FROM) this.retryLength = 0;
    return cut;
  }

  private checkLength(text: Uint8Array, heldBefore: number): void {
    const { cutsAtLines, settled, growth } = this.codec;
    const longest = Math.min(settled ? LONGEST_UNCUT : LONGEST_LINE, LONGEST_OUTPUT / growth);
    if (text.length <= longest || (cutsAtLines && lineEnd(text, heldBefore) <= longest)) return;
    const what = settled ? 'one character, with its combining marks or nested escapes,' : 'the line';
    throw errorOf({
      ...this.place,
      code: 'too-long',
      reason: `${what} is longer than ${Math.floor(longest / MIB)} MiB`,
    });
  }

  private stops(code: FaultCode): boolean {
    return ALWAYS_FATAL.includes(code) || (this.job.strict && !NEVER_FATAL.includes(code));
  }

  private wants(code: FaultCode): boolean {
    if (this.job.raw && (code === 'invalid-utf8' || code === 'byte-order-mark')) return false;
    return this.stops(code) || (code !== 'malformed-escape' && (this.warnings?.wants(code) ?? false));
  }

  /** Throws the fault if it stops the job, and else warns of it. */
  raise(fault: Fault): void {
    if (this.stops(fault.code)) throw errorOf(fault);
    if (this.wants(fault.code)) this.warnings?.add(fault);
  }

  private positionIn(piece: Uint8Array, index: number): Position {
    const { lines } = this.kernel.survey(piece.subarray(0, index), this.place.lastByte);
    return { offset: this.place.offset + index, line: this.place.line + lines };
  }

  /** Codes a piece, and keeps the first fault of each kind. */
  private attempt(piece: Uint8Array): { output: Uint8Array; faults: Reported[]; state: State; opened: number } {
    const faults: Reported[] = [];
    let opened = -1;
    const context: Context = {
      line: this.place.line,
      afterReturn: this.place.lastByte === CR,
      isAscii: this.isAscii,
      state: this.place.state,
      wants: (code) => this.wants(code),
      report: (code, index, reason, count) => {
        const known = faults.find((fault) => fault.code === code);
        if (!known) faults.push({ code, index, reason, count });
        else if (index < known.index) Object.assign(known, { index, reason });
      },
      leaveOpen: (index) => (opened = index),
    };
    const joined = !this.isAscii && this.wants('byte-order-mark');
    const mark = joined ? this.kernel.findJoinedMark(piece, this.place.lastByte) : NOT_FOUND;
    if (mark !== NOT_FOUND) context.report('byte-order-mark', mark, JOINED_MARK);
    const output = piece.length > 0 ? this.codec.code(piece, context) : NO_DATA;
    return { output, faults: faults.sort((a, b) => a.index - b.index), state: context.state, opened };
  }

  private *code(piece: Uint8Array, final: boolean): Generator<Uint8Array, undefined> {
    const { output, faults, state, opened } = this.attempt(piece);
    for (const { code, index, reason, count } of faults) {
      const fault: Fault = { code, reason, ...this.positionIn(piece, index), ...(count && { count }) };
      // The lines before a fatal fault are good, and belong in the output.
      if (this.stops(code)) yield this.attempt(piece.subarray(0, afterLastLineEnd(piece.subarray(0, index)))).output;
      this.raise(fault);
    }
    if (opened >= 0) this.regionStart = this.positionIn(piece, opened);
    // Nothing is placed after the final piece, so its lines need no counting.
    const { offset, line } = final ? this.place : this.positionIn(piece, piece.length);
    this.place = { offset, line, lastByte: piece.at(-1) ?? -1, state };
    yield output;
  }
}
