// A kernel that codes pieces: a WebAssembly instance with a fixed window of memory.

import { DROP_DELIMITERS, INSIDE, LONGEST_DELIMITER, LOWER_HEX } from '../../assembly/coding/contract.js';
import { NOT_FOUND } from '../../assembly/contract.js';
import type { AsciiSet } from './ascii-set.js';
import type { Ends } from './boundaries.js';
import { encodeUtf8Into, fromUtf8, nodeBufferOver } from './bytes.js';
import type { Conversions, Convert, Exports, RegionWalk, Scan, Scans, ScanSettingsOf, SettingsOf } from './exports.js';
import { aligned, byteOf, growTo, instantiate, tooLongToHold } from './wasm.js';
import { weakly } from './weak.js';

/** One pass over a text. */
interface TextPass {
  kept: AsciiSet;
  flags: number;
}

export interface EncodePass extends TextPass {
  rounds: number;
}

export interface DecodePass extends TextPass {
  /** The mark of the bytes to decode, where there are marks. */
  mark: number;
}

/** Where on a line `markParts` marks. */
export interface Parts {
  /** The marks of the wanted parts. */
  marks: number[];
  field: number;
  /** Empty if the whole line is the field. */
  separator: string;
}

/** The delimiter to find first, the one after it, and whether the text starts in a region. */
export interface RegionSearch {
  next: Uint8Array;
  other: Uint8Array;
  inside: boolean;
}

/** The index after a text's last delimiter, and whether a region is open there. */
export interface RegionEnd {
  runStart: number;
  inside: boolean;
}

/** The input that is coded at a time, unless a kernel is made for more. */
export const PIECE_BYTES = 256 * 1024;
/** Two rounds of encoding. Jobs that grow more take smaller pieces. */
export const WINDOW_GROWTH = 5;
/** The most bytes that are made into a string by way of the kernel. */
const LONGEST_TEXT = 2 * PIECE_BYTES;
const NO_MARKS = 0;

const shared = /* @__PURE__ */ new WeakMap<WebAssembly.Module, Kernel>();

/** For callers that are done with each result before they let other code run. */
export function sharedKernel(module: WebAssembly.Module): Kernel {
  const kernel = shared.get(module) ?? new Kernel(PIECE_BYTES, module);
  shared.set(module, kernel);
  return kernel;
}

/**
 * Methods take bytes from anywhere, and work in place on those that are in this kernel's memory.
 * Marks last until the next `mark...` call, and output until the next call that gives output.
 */
export class Kernel {
  /** Where a driver may put its input. Only the methods for strings change it. */
  readonly inbox: Uint8Array;
  readonly wasm: Exports;
  private readonly memory: Uint8Array;
  private readonly buffer: ArrayBufferLike;
  private readonly nodeMemory: ReturnType<typeof nodeBufferOver>;
  // Addresses
  private readonly inboxAt: number;
  private readonly pieceAt: number;
  private readonly scratchAt: number;
  private readonly marksAt: number;
  private readonly outputAt: number;
  private readonly utf16At: number;
  private readonly delimitersAt: [number, number];
  private larger: WeakRef<Kernel> | undefined;

  constructor(
    readonly pieceBytes: number,
    readonly module: WebAssembly.Module,
    // Room for a piece and for what was held back from the one before.
    private readonly inputRoom = 2 * pieceBytes,
    private readonly outputRoom = WINDOW_GROWTH * inputRoom,
  ) {
    const windowBytes = 2 * pieceBytes;
    this.wasm = instantiate(module, (end) =>
      end > this.outputAt + outputRoom ? tooLongToHold() : this.outputAt + outputRoom,
    );
    let free = this.wasm.FREE_MEMORY.value;
    const allot = (size: number): number => {
      const at = aligned(free);
      free = at + size + this.wasm.PADDING.value;
      return at;
    };
    this.delimitersAt = [allot(LONGEST_DELIMITER), allot(LONGEST_DELIMITER)];
    this.inboxAt = allot(windowBytes);
    this.pieceAt = allot(windowBytes);
    this.utf16At = allot(2 * LONGEST_TEXT);
    this.scratchAt = allot(inputRoom);
    this.marksAt = allot(inputRoom);
    this.outputAt = allot(outputRoom);
    // Memory grows only here, so no view is ever detached.
    growTo(this.wasm, free);
    this.buffer = this.wasm.memory.buffer;
    this.memory = new Uint8Array(this.buffer);
    this.nodeMemory = nodeBufferOver(this.memory);
    this.inbox = this.view(this.inboxAt, windowBytes);
  }

  /** For shards, which seldom have anything held back before them. V8 collects garbage for memory that is only reserved. */
  static forShards(shardBytes: number, module: WebAssembly.Module): Kernel {
    return new Kernel(shardBytes, module, 2 * shardBytes, WINDOW_GROWTH * (shardBytes + PIECE_BYTES / 8));
  }

  /** This kernel, or for a text that must be taken whole and does not fit, a larger one that is not kept. */
  fitting(length: number, growth = 1): Kernel {
    const fits = (kernel: Kernel): boolean => length <= kernel.inputRoom && length * growth <= kernel.outputRoom;
    if (fits(this)) return this;
    let larger = this.larger?.deref();
    if (!larger || !fits(larger)) {
      // With some to spare, so that ever longer lines do not each need a new one.
      const room = Math.ceil(1.25 * length);
      larger = new Kernel(this.pieceBytes, this.module, room, room * growth);
      this.larger = weakly(larger);
    }
    return larger;
  }

  private view(at: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, at, length);
  }

  private place(bytes: Uint8Array, at = this.scratchAt): number {
    if (bytes.buffer === this.buffer) return bytes.byteOffset;
    if (bytes.length > this.inputRoom) tooLongToHold();
    this.memory.set(bytes, at);
    return at;
  }

  private placeMarks(marks: Uint8Array | undefined): number {
    return marks ? this.place(marks, this.marksAt) : NO_MARKS;
  }

  /** Copies a piece in once, for all the calls that follow on it. */
  adopt(piece: Uint8Array): Uint8Array {
    return piece.length > this.inbox.length ? piece : this.view(this.place(piece, this.pieceAt), piece.length);
  }

  /** The same until the next call that is given bytes from elsewhere. */
  stage(text: Uint8Array): Uint8Array {
    return this.view(this.place(text), text.length);
  }

  private encodeAt(at: number, length: number, marksAt: number, { kept, flags, rounds }: EncodePass): number {
    return this.wasm.encode(at, length, this.outputAt, marksAt, kept[0], kept[1], kept[2], kept[3], flags, rounds);
  }

  private decodeAt(at: number, length: number, marksAt: number, { kept, flags, mark }: DecodePass): number {
    return this.wasm.decode(at, length, this.outputAt, marksAt, mark, kept[0], kept[1], kept[2], kept[3], flags);
  }

  encode(text: Uint8Array, pass: EncodePass, marks?: Uint8Array): Uint8Array {
    return this.view(this.outputAt, this.encodeAt(this.place(text), text.length, this.placeMarks(marks), pass));
  }

  /** `text` may be the last output. `marks` are changed to go with the new output. */
  decode(text: Uint8Array, pass: DecodePass, marks?: Uint8Array): Uint8Array {
    return this.view(this.outputAt, this.decodeAt(this.place(text), text.length, this.placeMarks(marks), pass));
  }

  /** Calls one of the kernel's functions whose output is no longer than their text. */
  convert<Name extends keyof Conversions>(
    name: Name,
    text: Uint8Array,
    marks: Uint8Array | undefined,
    ...settings: SettingsOf<Conversions[Name]>
  ): Uint8Array {
    const convert = this.wasm[name] as Convert<unknown[]>;
    const length = convert(this.place(text), text.length, this.outputAt, this.placeMarks(marks), ...settings);
    return this.view(this.outputAt, length);
  }

  /** For the last output, which it leaves as it is. Nothing if the kernel leaves the conversion to JavaScript. */
  fromCharset(bytes: Uint8Array, charset: number, mustBeValid: boolean): Uint8Array | undefined {
    const target = aligned(bytes.byteOffset + bytes.length);
    const length = this.wasm.fromCharset(bytes.byteOffset, bytes.length, target, charset, mustBeValid);
    return length === NOT_FOUND ? undefined : this.view(target, length);
  }

  private walkRegions<Settings extends unknown[]>(
    walk: RegionWalk<Settings>,
    text: Uint8Array,
    targetAt: number,
    { next, other, inside }: RegionSearch,
    ...settings: Settings
  ): RegionEnd {
    const [nextAt, otherAt] = [this.place(next, this.delimitersAt[0]), this.place(other, this.delimitersAt[1])];
    const result = walk(
      this.place(text),
      text.length,
      targetAt,
      nextAt,
      next.length,
      otherAt,
      other.length,
      Number(inside),
      ...settings,
    );
    return { runStart: result >>> 1, inside: (result & 1) === 1 };
  }

  markRegions(text: Uint8Array, search: RegionSearch, delimiterMark: number): RegionEnd & { marks: Uint8Array } {
    const end = this.walkRegions(this.wasm.markRegions, text, this.marksAt, search, delimiterMark);
    return { ...end, marks: this.view(this.marksAt, text.length) };
  }

  /** Gives nothing if the pass needs marks, or the kernel is the core. */
  encodeRegions(
    text: Uint8Array,
    search: RegionSearch,
    { kept, flags, rounds }: EncodePass,
  ): (RegionEnd & { output: Uint8Array }) | undefined {
    const { encodeRegions, encodedLength } = this.wasm;
    if (!encodeRegions || rounds > 1 || (flags & ~LOWER_HEX) !== DROP_DELIMITERS) return undefined;
    const end = this.walkRegions(encodeRegions, text, this.outputAt, search, ...kept, flags);
    return { ...end, output: this.view(this.outputAt, encodedLength.value) };
  }

  markParts(text: Uint8Array, { marks, field, separator }: Parts, ends: Ends): Uint8Array {
    const wanted = marks.reduce((all, mark) => all | mark);
    this.wasm.markParts(this.place(text), text.length, this.marksAt, wanted, field, byteOf(separator), ends);
    return this.view(this.marksAt, text.length);
  }

  /** Gives the marks with which decoding leaves what is not UTF-8. Without any, all of the text is decoded. */
  markInvalid(text: Uint8Array, marks: Uint8Array | undefined, keepsControls: boolean): Uint8Array {
    const all = marks ?? this.view(this.marksAt, text.length).fill(INSIDE);
    this.wasm.markInvalid(this.place(text), text.length, this.placeMarks(all), keepsControls);
    return all;
  }

  findMalformed(text: Uint8Array, marks?: Uint8Array): number {
    return this.wasm.findMalformed(this.place(text), text.length, this.placeMarks(marks));
  }

  /** Calls one of the kernel's functions that only read a text, which may be of any length. */
  scan<Name extends keyof Scans>(name: Name, text: Uint8Array, ...settings: ScanSettingsOf<Scans[Name]>): number {
    const kernel = this.fitting(text.length);
    return (kernel.wasm[name] as Scan<unknown[]>)(kernel.place(text), text.length, ...settings);
  }

  /** `before` is the byte before the text: a CR there and an LF here are one line end. Unless it `counts`, `lines` is 0. */
  survey(text: Uint8Array, before: number, counts = true): { lines: number; byteRange: number } {
    const result = this.scan('survey', text, before, counts);
    return { lines: result >>> 2, byteRange: result & 3 };
  }

  validUtf8Length(text: Uint8Array): number {
    return this.scan('validUtf8Length', text);
  }

  isAscii(text: Uint8Array): boolean {
    return this.scan('asciiLength', text) === text.length;
  }

  /** Nothing if the text is not UTF-8, or is too long. */
  toUtf16(text: Uint8Array): Uint8Array | undefined {
    const size =
      text.length > LONGEST_TEXT ? NOT_FOUND : this.wasm.toUtf16(this.place(text), text.length, this.utf16At);
    return size === NOT_FOUND ? undefined : this.view(this.utf16At, size);
  }

  // Strings. One short call must beat the built-in functions, so these make no views on their way.

  /** Puts text into the inbox as UTF-8, and returns the bytes' count. The caller sees to it that it fits. */
  writeText(text: string): number {
    return encodeUtf8Into(text, this.inbox);
  }

  private asciiAt(at: number, length: number): string {
    return this.nodeMemory?.latin1Slice?.(at, at + length) ?? fromUtf8(this.view(at, length));
  }

  /** Nothing if the bytes are not UTF-8. */
  private wideTextAt(at: number, length: number): string | undefined {
    const size = this.wasm.toUtf16(at, length, this.utf16At);
    if (size === NOT_FOUND) return undefined;
    return this.nodeMemory?.toString('utf16le', this.utf16At, this.utf16At + size) ?? fromUtf8(this.view(at, length));
  }

  readText(bytes: Uint8Array): string {
    const inWindow = bytes.buffer === this.buffer && bytes.length <= LONGEST_TEXT;
    if (!inWindow) return fromUtf8(bytes);
    const { byteOffset: at, length } = bytes;
    return (this.isAscii(bytes) ? this.asciiAt(at, length) : this.wideTextAt(at, length)) ?? fromUtf8(bytes);
  }

  /** Only a string that is longer as UTF-8 can have half a surrogate pair, and asking takes a while. */
  private lostNothing(text: string, length: number): boolean {
    return length === text.length || text.isWellFormed();
  }

  /** Nothing if `strict` finds half a surrogate pair. */
  encodeText(text: string, pass: EncodePass, strict: boolean): string | undefined {
    const length = this.writeText(text);
    if (strict && !this.lostNothing(text, length)) return undefined;
    return this.asciiAt(this.outputAt, this.encodeAt(this.inboxAt, length, NO_MARKS, pass));
  }

  /** Nothing if the result is not UTF-8, or if `strict` finds a malformed escape or half a surrogate pair. */
  decodeText(text: string, { kept, flags }: DecodePass, strict: boolean): string | undefined {
    const length = this.writeText(text);
    if (strict && !this.lostNothing(text, length)) return undefined;
    const { inboxAt, outputAt } = this;
    const result = this.wasm.decodeText(
      inboxAt,
      length,
      outputAt,
      kept[0],
      kept[1],
      kept[2],
      kept[3],
      flags,
      Number(strict),
    );
    if (result === NOT_FOUND) return undefined;
    return result & 1 ? this.wideTextAt(outputAt, result >> 1) : this.asciiAt(outputAt, result >> 1);
  }
}
