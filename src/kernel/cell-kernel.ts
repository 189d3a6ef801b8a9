// A kernel for work on many small values: see assembly/formats/cell.ts. Results lie after all that is allotted, so
// nothing is allotted between `find` and `splice`.
//
//   settings | text | unquoted values | cells | results | output

import { Cell, CellFlag, Span } from '../../assembly/contract.js';
import { Arena, lender, type Lender } from './arena.js';
import { fromUtf8, toUtf8 } from './bytes.js';
import type { CellJob } from './exports.js';
import { CELL_BYTES, CellSearch } from './search.js';
import { placesIn } from './struct.js';

const MOST_KEPT = 16;
const CELL = /* @__PURE__ */ placesIn(Cell);

/** The kernels of one job keep all its settings. */
export const cellLender = (mostKept = Infinity): Lender<CellKernel> =>
  lender((module) => new CellKernel(module, mostKept));

export const withCells = /* @__PURE__ */ cellLender(MOST_KEPT);

export class CellKernel extends Arena {
  readonly search = new CellSearch(this);
  /** The cells in hand: those that the search has found, or a step's own copy of them. */
  cellsAt = 0;
  count = 0;
  resultsEnd = 0;
  private readonly kept = new Map<object, number>();

  constructor(
    module: WebAssembly.Module,
    private readonly mostKept: number,
  ) {
    super(module);
  }

  // Settings

  /** Gives what `store` gave, and calls it only if that is no longer in this kernel. Nothing else may be allotted yet. */
  keep(store: (cells: CellKernel) => number): number {
    let at = this.kept.get(store);
    if (at !== undefined) return at;
    if (this.kept.size >= this.mostKept) {
      this.kept.clear();
      this.free = this.keptEnd = this.firstFree;
    }
    this.kept.set(store, (at = store(this)));
    this.keptEnd = this.free;
    return at;
  }

  /** A `Span` for each, of its UTF-8 if it is a string. Returns the first one's address. */
  storeSpans(texts: readonly (string | Uint8Array)[]): number {
    const all = texts.map((text) => (typeof text === 'string' ? toUtf8(text) : text));
    return this.storeStructs(
      Span,
      all.map((bytes) => ({ at: this.store(bytes), length: bytes.length })),
    );
  }

  /** Takes cells in hand, with no results yet. */
  begin(cellsAt: number, count: number): void {
    this.cellsAt = cellsAt;
    this.count = count;
    this.resultsEnd = this.free;
  }

  /** The same for those that the search finds from an index on. */
  find(from: number, most = Infinity): void {
    const count = this.search.find(from, most);
    this.begin(this.search.cellsAt, count);
  }

  // A cell, by its index

  private word(cell: number, word: number): number {
    return this.wordAt(this.cellsAt + cell * CELL_BYTES + 4 * word);
  }

  flags(cell: number): number {
    return this.word(cell, CELL.flags);
  }

  /** Whether it is one of the cells between the tabs of a line. */
  isInRow(cell: number): boolean {
    return (this.wordAt(this.origin(cell) + 4 * CELL.flags) & CellFlag.TABBED) !== 0;
  }

  faults(cell: number): number {
    return this.word(cell, CELL.faults);
  }

  /** The first cell from `cell` on that has any of the flags or of the faults, or `count`. */
  next(flags: number, cell = 0, faults = 0): number {
    return this.wasm.nextCell(this.cellsAt, cell, this.count, flags, faults);
  }

  /** The index of the cell at an address. */
  indexOf(address: number): number {
    return (address - this.cellsAt) / CELL_BYTES;
  }

  /** The index in the text at which it starts. */
  start(cell: number): number {
    return this.wasm.startOf(this.search.format, this.cellsAt + cell * CELL_BYTES) - this.search.textAt;
  }

  /** The address of the cell that the format has found for it. */
  origin(cell: number): number {
    return this.flags(cell) & CellFlag.DERIVED ? this.word(cell, CELL.parent) : this.cellsAt + cell * CELL_BYTES;
  }

  value(cell: number): Uint8Array {
    const at = this.word(cell, CELL.value);
    return this.view(at, at + this.word(cell, CELL.length));
  }

  /** For a cell that is CHANGED. */
  result(cell: number): Uint8Array {
    const at = this.word(cell, CELL.result);
    return this.view(at, at + this.word(cell, CELL.resultLength));
  }

  private textAtWords(cell: number, address: number, length: number): string {
    const at = this.word(cell, address);
    return this.textBetween(at, at + this.word(cell, length));
  }

  private textBetween(at: number, end: number): string {
    return this.nodeBytes?.utf8Slice?.(at, end) ?? fromUtf8(this.view(at, end));
  }

  /** The value, with U+FFFD for what is not UTF-8. */
  text(cell: number): string {
    return this.textAtWords(cell, CELL.value, CELL.length);
  }

  resultText(cell: number): string {
    return this.textAtWords(cell, CELL.result, CELL.resultLength);
  }

  /** The index in the text of a byte of the value. */
  sourceIndex(cell: number, index: number): number {
    return this.wasm.sourceOf(this.search.format, this.cellsAt + cell * CELL_BYTES, index) - this.search.textAt;
  }

  lacksScheme(cell: number): boolean {
    return this.wasm.lacksScheme(this.cellsAt + cell * CELL_BYTES) !== 0;
  }

  // Results

  /** Runs one of the kernel's jobs on the cells, and returns the address of what it wrote. */
  run(job: CellJob, settings: number): number {
    const start = this.resultsEnd;
    this.resultsEnd = job(this.cellsAt, this.count, start, settings);
    return start;
  }

  /** All that has been written since that address. */
  writtenSince(start: number): Uint8Array {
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
    this.keepResult(cell, this.write(text, this.resultsEnd));
  }

  revert(cell: number): void {
    this.wasm.revert(this.cellsAt + cell * CELL_BYTES);
  }

  private keepResult(cell: number, length: number): void {
    this.resultsEnd = this.wasm.setResult(this.cellsAt + cell * CELL_BYTES, this.resultsEnd, this.resultsEnd + length);
  }

  /** Writes the records with their results, and returns their address. */
  splice(): number {
    // A copy reads whole words, and so must not start right after the results.
    this.resultsEnd += this.padding;
    return this.run(this.wasm.splice, this.search.at);
  }

  splicedText(): string {
    return this.textBetween(this.splice(), this.resultsEnd);
  }
}
