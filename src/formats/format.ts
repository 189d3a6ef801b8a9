// A format says where fields lie and how they are quoted, and knows nothing of what is done to them.
// Its loops are in assembly/formats/. Here is what it does once for an input, or once for a piece.

import { CellFlag, NO_ENDS } from '../../assembly/contract.js';
import { ChosenColumn } from '../../assembly/formats/contract.js';
import type { Context, Cutting, Layout, LookingBack } from '../engine/codec.js';
import { afterLastLineEnd, afterLineEnd, lineEnd } from '../kernel/boundaries.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Finder } from '../kernel/exports.js';
import type { Field, InputJob } from '../options/input.js';
import type { CellWarning } from './step.js';

export const GUARDS = [0, CellFlag.GUARD_SPACE, CellFlag.GUARD_BRACKET, CellFlag.GUARD_SPACE | CellFlag.GUARD_BRACKET];

/** An input's first bytes. */
export interface Head {
  bytes: Uint8Array;
  /** They are all that there is. */
  ended: boolean;
  context: Context;
  /** How the job reads values: the flags of `Search`. */
  reading: number;
}

export interface Opening {
  layout: Layout;
  /** The bytes before the first record: a header, and what stands above it. */
  length: number;
}

export interface Format {
  /** Its number in the kernel. */
  readonly id: number;
  /** What a message calls a record. */
  readonly recordName: string;
  /** The characters that may not appear in a cell of a guard, so that decoding leaves their escapes. */
  guarded(guard: number): string;
  /** Those that decoding may not put at a field's start. */
  readonly leads: string;
  /** What it says where one of those was kept from there. */
  readonly keptLead?: CellWarning;
  /** Nothing if it needs more bytes, or has reported that the input will not do. */
  open(head: Head): Opening | undefined;
  readonly recordEnd: Cutting['recordEnd'];
  readonly lookingBack?: LookingBack;
  /** For a format whose input may go on for any length without such an end. */
  readonly withinRecord?: {
    /** The most that may have to be held. */
    longest: number;
    /** For the text that is loaded: the address up to which it is settled, and how many of its last bytes bear on what follows. */
    settled: (cells: CellKernel) => number;
    context: (cells: CellKernel) => number;
  };
  /** The kernel's function in place of `findCells`. */
  finder?(cells: CellKernel): Finder;
  /** Puts the chosen fields into the kernel, and returns their address. */
  storeFields(cells: CellKernel, layout: Layout): number;
  /** The layout after the comment that the kernel stopped at. */
  afterComment?(comment: Uint8Array, layout: Layout): Layout;
  /** Reports what it finds wrong with a piece as a whole. */
  inspect?(piece: Uint8Array, context: Context): void;
  /** What it has to say of the cells that the kernel has flagged. */
  readonly warnings: readonly CellWarning[];
  /** The same, where that depends on the layout. */
  warningsFor?(layout: Layout): CellWarning[];
  /** The flags of `Search` that a layout calls for. */
  readingFor?(layout: Layout): number;
  /** The likely reason why no record has had a field. */
  adviceOnMissing(): string;
}

/** `storeFields` for a format that counts its columns. */
export function storeColumns(cells: CellKernel, { columns, queries }: Layout): number {
  const listed = columns
    .map((number, slot) => ({ number, slot, flags: queries.includes(number) ? CellFlag.BARE_QUERY : 0 }))
    // A name and a number can be one column, and the first of them gets its cell.
    .filter(({ number, slot }) => number !== 0 && columns.indexOf(number) === slot)
    .sort((a, b) => a.number - b.number);
  return cells.storeStructs(ChosenColumn, [...listed, { number: 0 }]);
}

/** The cell that has the field of an index. A name and a number can be one column, and the first of them has it. */
export function slotIn(layout: Layout | undefined, index: number): number {
  const column = layout?.columns[index];
  return column ? layout.columns.indexOf(column) : index;
}

/** The layout of fields that are given by number. Names have no column yet. */
export function numberedLayout(fields: Field[], separator = ''): Layout {
  return { separator, columns: fields.map((field) => (typeof field === 'number' ? field : 0)), queries: [] };
}

export function lineEndOf({ ends }: InputJob): Cutting['recordEnd'] {
  return ends === NO_ENDS ? undefined : (text) => afterLastLineEnd(text, ends);
}

/** `open` for a format that is no table. If the job says that there is a header, the first line is copied. */
export function openAtLine({ bytes, ended }: Head, { records, ends }: InputJob, layout: Layout): Opening | undefined {
  if (!records.header) return { layout, length: 0 };
  const end = lineEnd(bytes, 0, ends);
  return end < bytes.length || ended ? { layout, length: afterLineEnd(bytes, end) } : undefined;
}
