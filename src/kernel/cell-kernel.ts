// A kernel for work on many small values: see assembly/formats/cell.ts. Results lie after all that is allotted, so
// nothing is allotted between `find` and `splice`.
//
//   settings | text | unquoted values | cells | results | output

import { Byte, Cell, CellFlag, JSONL, LINES, Link, NOT_FOUND, Search, Span } from '../../assembly/contract.js';
import { Arena, lender, type Lender } from './arena.js';
import type { Ends } from './boundaries.js';
import { fromUtf8, NO_DATA, toUtf8 } from './bytes.js';
import type { CellJob, LinesJob } from './exports.js';
import { bytesIn, placesIn } from './struct.js';
import { aligned, byteOf } from './wasm.js';

/** Cells that are found at a time: they and their text stay in the cache through all three steps. */
const USUAL_CELLS = 2048;
const SHORT_CELLS = 256;
const MOST_KEPT = 16;
const FOUR_LINE_ENDS = Byte.LF * 0x01010101;
/** More than a format looks back without asking where the text starts. */
const LINE_ENDS_BEFORE = 64;
const CELL = /* @__PURE__ */ placesIn(Cell);
const CELL_BYTES = /* @__PURE__ */ bytesIn(Cell);
const LINK = /* @__PURE__ */ placesIn(Link);
const SEARCH = /* @__PURE__ */ placesIn(Search);
const SEARCH_BYTES = /* @__PURE__ */ bytesIn(Search);

/** How a format finds its cells. */
export interface SearchSetting {
  format: number;
  /** Their address. */
  fields: number;
  cellsARecord: number;
  /** Without it, all are. */
  urlsARecord?: number;
  /** Empty if it has none. */
  separator: string;
  ends: Ends;
  /** Flags that say how values are read. */
  reading: number;
  /** For the format `text`: the address of the pairs that are masked. */
  masked?: number | undefined;
}

/** Values in the kernel: `count + 1` words from `offsetsAt` on say where each lies, counted from `dataAt` modulo 2^32. */
export interface Values {
  dataAt: number;
  offsetsAt: number;
  count: number;
  /** Of all of them. */
  bytes: number;
}

/** The kernels of one job keep all its settings. */
export const cellLender = (mostKept = Infinity): Lender<CellKernel> =>
  lender((module) => new CellKernel(module, mostKept));

export const withCells = /* @__PURE__ */ cellLender(MOST_KEPT);

export class CellKernel extends Arena {
  /** Those that `find` last found. */
  count = 0;
  /** The index in the text at which their records end. */
  to = 0;
  private readonly kept = new Map<object, number>();
  private format = LINES;
  private mostCells = USUAL_CELLS;
  // Addresses
  private firstAt = 0;
  private textAt = 0;
  private textEnd = 0;
  searchAt = 0;
  private startsAt = 0;
  private spareAt = 0;
  private scratchAt = 0;
  private cellsAt = 0;
  /** Those that the format has found. In a chain, the cells in hand are a step's own copy of them. */
  private foundAt = 0;
  private derivedAt = 0;
  private resultsEnd = 0;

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

  // Finding

  /** `before` is the text that came before it, as far as a format looks back. */
  load(text: Uint8Array, before = NO_DATA): void {
    this.allotText(before.length + text.length);
    this.bytes.set(before, this.firstAt);
    this.bytes.set(text, this.firstAt + before.length);
    this.setText(this.firstAt + before.length, text.length, USUAL_CELLS);
  }

  /** The same for a text with nothing before it. Returns its length in bytes. */
  loadShort(text: string | Uint8Array): number {
    // A UTF-16 code unit is three bytes at most.
    this.allotText(3 * text.length);
    const length = this.put(text, this.firstAt);
    this.setText(this.firstAt, length, SHORT_CELLS);
    return length;
  }

  private put(text: string | Uint8Array, at: number): number {
    if (typeof text === 'string') return this.write(text, at);
    this.bytes.set(text, at);
    return text.length;
  }

  private allotText(length: number): void {
    this.firstAt = this.allot(LINE_ENDS_BEFORE + length) + LINE_ENDS_BEFORE;
    const { words } = this;
    for (let at = (this.firstAt - LINE_ENDS_BEFORE) >> 2; at < this.firstAt >> 2; at++) words[at] = FOUR_LINE_ENDS;
  }

  private setText(at: number, length: number, mostCells: number): void {
    this.textAt = at;
    this.textEnd = at + length;
    this.bytes[this.textEnd] = Byte.LF;
    this.spareAt = this.allot(2 * length);
    this.scratchAt = this.allot(length);
    this.searchAt = this.allot(SEARCH_BYTES);
    this.allotCells(mostCells);
  }

  /** Whether the text is UTF-8, does not start as XML may, and has no byte-order mark or header for quoted-printable. */
  isPlainText(): boolean {
    const { wasm, textAt, textEnd, bytes } = this;
    let first = textAt;
    while (first < textEnd && (bytes[first] as number) <= Byte.SPACE) first++;
    const length = textEnd - textAt;
    return (
      (bytes[first] as number) < 0x80 &&
      bytes[first] !== Byte.LESS &&
      wasm.validUtf8Length(textAt, length) === length &&
      wasm.findJoinedBom(textAt, length, NOT_FOUND) === NOT_FOUND &&
      wasm.findQuotedPrintable(textAt, length, 0) === NOT_FOUND
    );
  }

  private allotCells(count: number): void {
    this.mostCells = count;
    this.cellsAt = this.foundAt = this.allot(count * CELL_BYTES);
    this.startsAt = this.allot(4 * (count + 1));
  }

  /** Says how `find` goes about the text that is loaded. */
  search({
    format,
    fields,
    cellsARecord,
    urlsARecord = cellsARecord,
    separator,
    ends,
    reading,
    masked = 0,
  }: SearchSetting): void {
    const { words } = this;
    const at = this.searchAt >> 2;
    // Word by word, since `storeStructs` would take longer than a short text does.
    for (let word = 0; word < SEARCH_BYTES >> 2; word++) words[at + word] = 0;
    words[at + SEARCH.format] = format;
    words[at + SEARCH.first] = this.firstAt;
    words[at + SEARCH.at] = this.textAt;
    words[at + SEARCH.end] = this.textEnd;
    words[at + SEARCH.fields] = fields;
    words[at + SEARCH.cellsARecord] = cellsARecord;
    words[at + SEARCH.urlsARecord] = urlsARecord;
    words[at + SEARCH.separator] = byteOf(separator);
    words[at + SEARCH.lines] = ends;
    words[at + SEARCH.reading] = reading;
    words[at + SEARCH.masked] = masked;
    words[at + SEARCH.scratch] = this.scratchAt;
    words[at + SEARCH.starts] = this.startsAt;
    this.format = format;
  }

  /** Finds the cells of some records from an index on. In a log it stops at a comment. */
  find(from: number, most = Infinity): void {
    const { format, textAt, searchAt } = this;
    for (;;) {
      this.words[searchAt / 4 + SEARCH.from] = this.words[searchAt / 4 + SEARCH.at] = textAt + from;
      this.words[searchAt / 4 + SEARCH.spare] = this.spareAt;
      this.words[searchAt / 4 + SEARCH.starts] = this.startsAt;
      this.count = this.wasm.findCells(searchAt, (this.cellsAt = this.foundAt), Math.min(most, this.mostCells));
      if (this.count > 0 || format !== JSONL) break;
      this.allotCells(4 * this.mostCells);
    }
    this.resultsEnd = this.free;
    this.to = (this.words[searchAt / 4 + SEARCH.at] as number) - textAt;
  }

  get hasFoundAll(): boolean {
    return this.textAt + this.to >= this.textEnd;
  }

  /** Makes the values that lie in this kernel its text, and gives that. */
  loadValues({ dataAt, offsetsAt, count, bytes }: Values): Uint8Array {
    this.firstAt = (dataAt + this.wordAt(offsetsAt)) | 0;
    this.setText(this.firstAt, bytes, count);
    return this.view(this.textAt, this.textEnd);
  }

  /** Gives the first of them a cell each: see assembly/formats/values.ts. */
  findValues(values: Values, mindsText: boolean): void {
    const { dataAt, offsetsAt, count } = values;
    this.count = this.wasm.findValues(this.searchAt, dataAt, offsetsAt, count, this.cellsAt, mindsText);
    this.resultsEnd = this.free;
    this.to = this.valueEnd(values, this.count - 1);
  }

  /** As an index in the text. */
  valueEnd({ offsetsAt }: Values, index: number): number {
    return (this.wordAt(offsetsAt + 4 * (index + 1)) - this.wordAt(offsetsAt)) | 0;
  }

  /** Writes the values with their results, makes the offsets those of the new values, and returns their address. */
  joinResults({ dataAt, offsetsAt }: Values): number {
    const target = this.resultsEnd + this.padding;
    this.wasm.joinResults(this.cellsAt, this.count, target, dataAt, offsetsAt);
    return target;
  }

  /** The same with a row in place of each value whose cell lacks the flags in `rowless`. */
  joinRows({ offsetsAt }: Values, rows: Uint8Array, rowless: number): number {
    const at = this.addResults(rows);
    const target = this.resultsEnd + this.padding;
    this.wasm.joinRows(this.cellsAt, this.count, target, at, rowless, offsetsAt);
    return target;
  }

  /** Has a job take the plain lines from an index on, which end at `to`, and gives their output. */
  takePlainLines(job: LinesJob, settings: number, from: number): Uint8Array {
    const { textAt, searchAt, free } = this;
    this.words[searchAt / 4 + SEARCH.at] = textAt + from;
    const end = job(searchAt, free, settings);
    this.to = this.wordAt(searchAt + 4 * SEARCH.at) - textAt;
    return this.view(free, end);
  }

  /** For the format `text`: how much of it is settled, and how many of its last bytes bear on what follows. */
  settledText(): number {
    return this.wasm.settledText(this.searchAt) - this.textAt;
  }

  textContext(): Uint8Array {
    return this.view(this.textEnd - this.wasm.textContext(this.searchAt), this.textEnd);
  }

  /** Makes a text the value of the one cell that there is, and returns its length in bytes. */
  loadUrl(url: string | Uint8Array): number {
    // A UTF-16 code unit is three bytes at most.
    const at = (this.textAt = this.allot(3 * url.length));
    const length = this.put(url, at);
    this.allotCells(1);
    this.resultsEnd = this.free;
    this.count = 1;
    this.to = length;
    this.wasm.setUrl(this.cellsAt, at, at + length);
    return length;
  }

  /** The index at which the CSV cell that starts at an index ends, or NOT_FOUND if its quote never closes. */
  csvCellEnd(start: number, separator: string): number {
    const end = this.wasm.csvCellEnd(this.textAt + start, this.textEnd, byteOf(separator));
    return end === NOT_FOUND ? end : end - this.textAt;
  }

  // Chains: see assembly/formats/chain.ts

  /** Returns the address of a step's `Link`. */
  storeLink(reading: number): number {
    return this.storeStructs(Link, [{ search: this.searchAt, reading }]);
  }

  /** Makes the cells in hand a copy for a step. The `first` step makes room for it. */
  derive(link: number, first: boolean): void {
    if (first) {
      this.derivedAt = aligned(this.resultsEnd);
      this.reach((this.resultsEnd = this.derivedAt + this.count * CELL_BYTES + this.padding));
    }
    this.words[link / 4 + LINK.found] = this.foundAt;
    this.cellsAt = this.derivedAt;
    this.run(this.wasm.deriveCells, link);
  }

  /** Takes the step's results, and goes back to the cells that were found. */
  merge(link: number): void {
    this.run(this.wasm.mergeCells, link);
    this.cellsAt = this.foundAt;
  }

  // A cell, by its index

  private word(cell: number, word: number): number {
    return this.wordAt(this.cellsAt + cell * CELL_BYTES + 4 * word);
  }

  flags(cell: number): number {
    return this.word(cell, CELL.flags);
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
    return this.word(cell, CELL.start) - this.textAt;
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
    return this.wasm.sourceOf(this.format, this.cellsAt + cell * CELL_BYTES, index) - this.textAt;
  }

  /** The same for a byte that lies `count` after one whose index in the text is known. */
  sourceIndexAfter(cell: number, known: number, count: number): number {
    return this.flags(cell) & CellFlag.SPELLED
      ? this.wasm.afterSpellings(this.format, this.textAt + known, count) - this.textAt
      : known + count;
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

  /** Writes bytes as a job would, and returns their address. They must not lie in this kernel. */
  addResults(bytes: Uint8Array): number {
    const start = this.resultsEnd;
    this.reach((this.resultsEnd += bytes.length));
    this.bytes.set(bytes, start);
    return start;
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

  private keepResult(cell: number, length: number): void {
    this.resultsEnd = this.wasm.setResult(this.cellsAt + cell * CELL_BYTES, this.resultsEnd, this.resultsEnd + length);
  }

  /** Writes the records with their results, and returns their address. */
  splice(): number {
    // A copy reads whole words, and so must not start right after the results.
    this.resultsEnd += this.padding;
    return this.run(this.wasm.splice, this.searchAt);
  }

  /** Whether that has left out the last record. */
  get droppedLast(): boolean {
    return this.wordAt(this.searchAt + 4 * SEARCH.droppedLast) !== 0;
  }

  splicedText(): string {
    return this.textBetween(this.splice(), this.resultsEnd);
  }
}
