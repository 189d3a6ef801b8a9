// What a feeder drives: something that turns one piece of input into its output.

import type { FaultCode } from '../errors/errors.js';

/** All that a piece's output can depend on besides its bytes. Plain data, and replaced where it changes. */
export interface State {
  /** The input's name. */
  readonly source: string;
  readonly inRegion: boolean;
}

/** What is known about a piece apart from its bytes, and where its faults go. */
export interface Context {
  /** The line on which the piece starts. */
  readonly line: number;
  /** A CR came just before, so an LF at the start ends no further line. */
  readonly afterReturn: boolean;
  /** The piece is known to be ASCII. */
  readonly isAscii: boolean;
  /** Read before the piece, and left as it is after it. */
  state: State;
  /** Whether looking for this kind of fault is worth the time. */
  wants(code: FaultCode): boolean;
  /** `index` counts from the start of the piece. Order does not matter. */
  report(code: FaultCode, index: number, reason: string, count?: number): void;
  /** Tells where the region starts that the piece opens and leaves open. */
  leaveOpen(index: number): void;
}

export interface Codec {
  /** The most output that a byte of input can give in the kernel's window. */
  readonly growth: number;
  /** Input may be cut after any line end. */
  readonly cutsAtLines: boolean;
  /**
   * How much of `text` can be coded without seeing what follows.
   * Absent if input may be cut at line ends alone.
   */
  readonly settled: ((text: Uint8Array, inRegion: boolean) => number) | undefined;
  /** A piece's output may depend on `inRegion`. */
  readonly hasRegions: boolean;
  /** Each line's output ends in LF, whatever ended the line. */
  readonly endsLines?: boolean;
  /** Codes a piece as if nothing followed. The result lasts until the kernel's next call. */
  code(piece: Uint8Array, context: Context): Uint8Array;
}
