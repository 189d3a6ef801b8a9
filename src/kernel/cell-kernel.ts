// A kernel for work on many small values: see assembly/records/cell.ts. Results lie after all that is allotted, so
// nothing is allotted between `find` and `splice`.
//
//   settings | text | unquoted values | cells | results | output

import {
  CELL_FLAGS,
  CELL_LENGTH,
  CELL_RESULT,
  CELL_RESULT_LENGTH,
  CELL_START,
  CELL_VALUE,
  CELL_WORDS,
  LF,
  LINES,
  NOT_FOUND,
  TEXT_ENDS,
} from '../../assembly/contract.js';
import { Arena, lender } from './arena.js';
import type { AsciiSet } from './ascii-set.js';
import type { Ends } from './boundaries.js';
import { fromUtf8, toUtf8 } from './bytes.js';
import { byteOf, type Call } from './wasm.js';

/** Cells that are found at a time: they and their text stay in the cache through all three steps. */
const MOST_CELLS = 1024;
const CELL_BYTES = 4 * CELL_WORDS;
const SEARCH_WORDS = 8;

/** How a format finds its cells. */
export interface Search {
  format: number;
  /** Their address: see `storeWords`. */
  fields: number;
  cellsARecord: number;
  /** Empty if it has none. */
  separator: string;
  ends: Ends;
}

export const withCells = /* @__PURE__ */ lender((wasm) => new CellKernel(wasm));

export class CellKernel extends Arena {
  /** Those that `find` last found. */
  count = 0;
  /** The indexes in the text between which their records lie. */
  from = 0;
  to = 0;
  private search: Search = { format: LINES, fields: 0, cellsARecord: 1, separator: '', ends: TEXT_ENDS };
  // Addresses
  private textAt = 0;
  private textEnd = 0;
  private searchAt = 0;
  private spareAt = 0;
  private cellsAt = 0;
  private resultsAt = 0;
  private resultsEnd = 0;

  // Finding

  load(text: Uint8Array): void {
    this.textAt = this.store(text);
    this.textEnd = this.textAt + text.length;
    this.bytes[this.textEnd] = LF;
    this.spareAt = this.allot(text.length);
    this.cellsAt = this.allot(MOST_CELLS * CELL_BYTES);
    this.searchAt = this.allot(4 * SEARCH_WORDS);
  }

  /** Finds the cells of some records from an index on. In a log it stops at a comment. */
  find(search: Search, from: number): void {
    const { format, fields, cellsARecord, separator, ends } = (this.search = search);
    const { textAt, textEnd, searchAt } = this;
    this.resultsAt = this.resultsEnd = this.free;
    this.reach(this.free + textEnd - textAt);
    const words = [textAt + from, textEnd, fields, cellsARecord, byteOf(separator), ends, this.spareAt, this.free];
    this.words.set(words, searchAt / 4);
    this.count = this.wasm.findCells(format, searchAt, this.cellsAt, MOST_CELLS);
    this.from = from;
    this.to = (this.words[searchAt / 4] as number) - textAt;
  }

  /** Makes all the text the value of one cell. */
  findWhole(): void {
    const { textAt, textEnd } = this;
    this.resultsAt = this.resultsEnd = this.free;
    [this.count, this.from, this.to] = [1, 0, textEnd - textAt];
    this.wasm.setText(this.cellsAt, textAt, textEnd, 0);
  }

  /** The index at which the CSV cell that starts at an index ends, or NOT_FOUND if its quote never closes. */
  csvCellEnd(start: number, separator: string): number {
    const end = this.wasm.csvCellEnd(this.textAt + start, this.textEnd, byteOf(separator));
    return end === NOT_FOUND ? end : end - this.textAt;
  }

  // A cell, by its index

  private word(cell: number, word: number): number {
    return this.words[(this.cellsAt >> 2) + cell * CELL_WORDS + word] as number;
  }

  flags(cell: number): number {
    return this.word(cell, CELL_FLAGS);
  }

  /** The first cell from `cell` on that has any of the flags, or `count`. */
  next(flags: number, cell = 0): number {
    return this.wasm.nextCell(this.cellsAt, cell, this.count, flags);
  }

  /** The index in the text at which it starts. */
  start(cell: number): number {
    return this.word(cell, CELL_START) - this.textAt;
  }

  value(cell: number): Uint8Array {
    const at = this.word(cell, CELL_VALUE);
    return this.view(at, at + this.word(cell, CELL_LENGTH));
  }

  /** For a cell that is CHANGED. */
  result(cell: number): Uint8Array {
    const at = this.word(cell, CELL_RESULT);
    return this.view(at, at + this.word(cell, CELL_RESULT_LENGTH));
  }

  /** The value, with U+FFFD for what is not UTF-8. */
  text(cell: number): string {
    const at = this.word(cell, CELL_VALUE);
    return this.nodeBytes?.toString('utf8', at, at + this.word(cell, CELL_LENGTH)) ?? fromUtf8(this.value(cell));
  }

  /** The index in the text of a byte of the value. */
  sourceIndex(cell: number, index: number): number {
    return this.wasm.sourceOf(this.search.format, this.cellsAt + cell * CELL_BYTES, index) - this.textAt;
  }

  lacksScheme(cell: number): boolean {
    return this.wasm.lacksScheme(this.cellsAt + cell * CELL_BYTES) !== 0;
  }

  // Results

  /**
   * Runs one of the kernel's jobs on the cells, and gives what it wrote. It writes at most `growth` bytes for
   * each byte of a value, and `extra` more for each cell.
   */
  run(job: Call, growth: number, extra: number, ...settings: number[]): Uint8Array {
    const start = this.resultsEnd;
    // One field can be chosen twice.
    const values = (this.to - this.from) * Math.min(2, this.search.cellsARecord);
    this.reach(start + growth * values + extra * this.count);
    this.resultsEnd = job(this.cellsAt, this.count, start, ...settings);
    return this.view(start, this.resultsEnd);
  }

  /** `result` must not lie in this kernel. */
  setResult(cell: number, result: Uint8Array): void {
    this.reach(this.resultsEnd + result.length);
    this.bytes.set(result, this.resultsEnd);
    this.keepResult(cell, result.length);
  }

  setResultText(cell: number, text: string): void {
    // A UTF-16 code unit is three bytes at most.
    this.reach(this.resultsEnd + 3 * text.length);
    if (this.nodeBytes) this.keepResult(cell, this.nodeBytes.write(text, this.resultsEnd));
    else this.setResult(cell, toUtf8(text));
  }

  private keepResult(cell: number, length: number): void {
    this.resultsEnd = this.wasm.setResult(this.cellsAt + cell * CELL_BYTES, this.resultsEnd, this.resultsEnd + length);
  }

  /** The records with their results. A byte of a result gives `growth` at most. See `splice` for `leads`. */
  splice(growth: number, leads: AsciiSet): Uint8Array {
    const { format, cellsARecord, separator } = this.search;
    const { textAt, from, to, count } = this;
    const target = this.resultsEnd + this.padding;
    // Two quotes, and the two digits of a first byte.
    this.reach(target + to - from + growth * (this.resultsEnd - this.resultsAt) + 4 * count);
    const end = this.wasm.splice(
      format,
      textAt + from,
      textAt + to,
      this.cellsAt,
      count,
      cellsARecord,
      target,
      byteOf(separator),
      ...leads,
    );
    return this.view(target, end);
  }
}
