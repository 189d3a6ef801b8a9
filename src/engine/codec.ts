// What a feeder drives: something that turns one piece of input into its output.

import type { FaultCode, Unit } from '../errors/faults.js';
import type { CharsetPlugin } from '../options/charsets.js';
import type { Choice, Field } from '../options/input.js';

/** Where an input's chosen fields lie, and what is known of them so far. */
export interface Layout {
  readonly separator: string;
  /** The number of each chosen field's column, or REQUEST, REFERRER or STATUS; 0 where it has none. */
  readonly columns: readonly number[];
  /** The columns that are a query without its `?`. */
  readonly queries: readonly number[];
  /** For a log that names its fields: the columns of the request's path and query. */
  readonly request?: readonly [path: number, query: number] | undefined;
  /** The field that has been found to have the URLs, where none was given. */
  readonly urlField?: Field | undefined;
  /** The header as it is written, a character for each byte. */
  readonly header?: string | undefined;
  /** For a job that masks a table: the record that may name its columns, written so too, and that one's cells. */
  readonly firstRecord?: { text: string; names: string[] } | undefined;
  /** For CSV that is made of this input, if it is CSV itself. */
  readonly csvSeparator?: string | undefined;
  /** The output is of a kind that keeps its input's byte-order mark. */
  readonly keepsBom?: boolean;
  /** The columns of the header, if there is one. */
  readonly width?: number | undefined;
  /** The table is taken to have one column, so a record with more is suspect. */
  readonly hasOneColumn?: boolean;
  /** For the format `text`: the input is an XML document. */
  readonly isXml?: boolean;
  /** For the same: the encoding that its XML declaration names, unless that is UTF-8. */
  readonly declaredEncoding?: string | undefined;
  /** Which of the chosen fields no record has had. Absent before the first record. */
  readonly unseen?: readonly number[];
}

/** What the inputs so far have settled about their one output. */
export interface Earlier {
  /** That of a table which is made as CSV. */
  readonly separator: string;
  readonly header?: string | undefined;
}

/** All that a piece's output can depend on besides its bytes. Plain data, and replaced where it changes. */
export interface State {
  /** The input's name. */
  readonly source: string;
  readonly inRegion: boolean;
  /** Its next bytes may be long in coming. */
  readonly isPipe?: boolean;
  /** It is the output's first, and had a byte-order mark of which the user has said nothing. */
  readonly hadBom?: boolean;
  /** Absent for the output's first input. */
  readonly earlier?: Earlier | undefined;
  /** For a job that `choosesFormat`. */
  readonly choice?: Choice;
  /** For a text that is decoded by its name: what has been found in it. */
  readonly found?: 'escapes' | 'URLs';
  /** Absent until the codec has opened the input. */
  readonly layout?: Layout;
  /** The last bytes before the piece, a character each, where they bear on the URLs in it. */
  readonly before?: string | undefined;
  /** The same for each pass of a job that has several. */
  readonly befores?: readonly string[] | undefined;
  /** For a job that `notesChange`: the output so far is not the input. */
  readonly hasChanged?: boolean;
  /** The last record was left out, and so is what is still to come of its line end. */
  readonly isDropping?: true | undefined;
  /** For findings: the bytes of the piece's first line that came before it. */
  readonly column?: number | undefined;
}

/** The same with this input. */
export function settledWith({ earlier, layout }: State): Earlier {
  return { separator: earlier?.separator ?? layout?.csvSeparator ?? ',', header: earlier?.header ?? layout?.header };
}

export function owesBom({ hadBom, layout }: State): boolean {
  return hadBom === true && layout?.keepsBom === true;
}

/** What `filter` and `unique` have read and kept. Other jobs count nothing. */
export interface RecordCounts {
  read: number;
  kept: number;
}

/** What is known about a piece apart from its bytes, and where its faults go. */
export interface Context {
  readonly records: RecordCounts;
  /** The line on which the piece starts. */
  readonly line: number;
  /** A CR came just before, so an LF at the start ends no further line. */
  readonly afterReturn: boolean;
  /** The piece is known to be UTF-8. */
  readonly isUtf8: boolean;
  /** If the codec finds the output too long to hold, it will be given the piece again in parts. */
  readonly mayBeSplit: boolean;
  /** Read before the piece, and left as it is after it. */
  state: State;
  /** Whether looking for this kind of fault is worth the time. */
  readonly wants: (code: FaultCode) => boolean;
  /** `index` counts from the start of the piece. Order does not matter. Counts add up. */
  report(code: FaultCode, index: number, reason: string, count?: number, unit?: Unit): void;
  /** Tells where the region starts that the piece opens and leaves open. */
  leaveOpen(index: number): void;
}

export interface Scan {
  phase: number;
}

/** The records of a file before some place, for a slice that starts there. Offsets count from the file's start. */
export interface EarlierText {
  /** Where the first record starts. */
  readonly first: number;
  read(from: number, to: number): Uint8Array;
  /** The bytes from one offset to another, or from there back to the first record, a stretch at a time. */
  forwards(from: number, to: number): AsyncIterable<[from: number, bytes: Uint8Array]>;
  backwards(to: number, overlap?: number): AsyncIterable<[from: number, bytes: Uint8Array]>;
}

/** How a slice learns what a run from the file's start would know. `state` is that at the first record. */
export interface LookingBack {
  /** The end of the last record that ends by an offset, where `recordEnd` cannot tell that from any bytes alone. */
  lastCut?(offset: number, text: EarlierText, state: State): Promise<number>;
  stateAt?(offset: number, text: EarlierText, state: State): State | Promise<State>;
}

/** Where a codec's input may be cut into pieces. */
export interface Cutting {
  /**
   * The index after the text's last line or record, or 0. Absent if input may not be cut there.
   * `scan` starts at 0 with a record, and is carried from each text to the one that follows it.
   */
  readonly recordEnd: ((text: Uint8Array, state: State, scan: Scan) => number) | undefined;
  /**
   * How much of `text` can be coded without seeing what follows.
   * Absent if input may be cut at `recordEnd` alone.
   */
  readonly settled: ((text: Uint8Array, state: State) => number) | undefined;
  /** `settled` depends on the state, so a shard that has only guessed the state cannot use it. */
  readonly settlesByState: boolean;
  /** The most bytes that may be held without a cut, where that is not the usual limit. */
  readonly longest?: number | undefined;
  /** What the error for too long a record calls it. */
  readonly recordName?: string;
  readonly lookingBack?: LookingBack | undefined;
}

/** What is written for bytes that are in no record. An input's `header` comes once, and may be empty. The `rest` is a line end that belongs to the record before it. */
export type Between = (bytes: Uint8Array, role: 'header' | 'comment' | 'rest', state: State) => Uint8Array;

/** What a job writes for such bytes. */
export function outputBetween(codec: Pick<Codec, 'between'>, ...[bytes, ...place]: Parameters<Between>): Uint8Array {
  return codec.between?.(bytes, ...place) ?? bytes;
}

export interface Codec {
  /** The most output that a byte of input can give in the kernel's window. */
  readonly growth: number;
  readonly cutting: Cutting;
  /** In place of that, where it depends on the input. */
  readonly cuttingAt?: (state: State) => Cutting;
  /**
   * Gives the state its layout from the input's first bytes, and returns how many of them are a header.
   * Nothing if it needs more of them.
   */
  readonly open?: (head: Uint8Array, ended: boolean, context: Context) => number | undefined;
  /** Without it, such bytes are copied. */
  readonly between?: Between | undefined;
  /** Reports what is known only at the input's end. */
  readonly finish?: (context: Context) => void;
  /** Codes a piece as if nothing followed. The result lasts until the kernel's next call. */
  code(piece: Uint8Array, context: Context): Uint8Array;
}

export function cuttingOf(codec: Codec, state: State): Cutting {
  return codec.cuttingAt?.(state) ?? codec.cutting;
}

export interface Plugins extends CharsetPlugin {
  /** The whole kernel, or its core. */
  module: () => WebAssembly.Module;
  /** A validator that is faster than the kernel's. */
  isUtf8?: (bytes: Uint8Array) => boolean;
}

/** For a codec that works on a part of the piece. `place` gives the piece's index for one of that part's. */
export function contextWithin(context: Context, place: (index: number) => number, wants = context.wants): Context {
  return {
    ...context,
    wants,
    leaveOpen: () => undefined,
    report: (code, index, ...rest) => context.report(code, place(index), ...rest),
  };
}
