// A text in a kernel, and a format's search for its cells: the caller's side of the struct `Search`.
import { Byte, Cell, NOT_FOUND } from '../../assembly/contract.js';
import { LINE_ENDS_BEFORE, LINES, Search, SEARCH_BYTES } from '../../assembly/formats/contract.js';
import type { Arena } from './arena.js';
import type { Ends } from './boundaries.js';
import { NO_DATA } from './bytes.js';
import type { Finder, LinesJob } from './exports.js';
import { bytesIn, placesIn } from './struct.js';
import { byteOf } from './wasm.js';

/** Cells that are found at a time: they and their text stay in the cache through all steps. */
const USUAL_CELLS = 2048;
const SHORT_CELLS = 256;
const FOUR_LINE_ENDS = Byte.LF * 0x01010101;
const SEARCH = /* @__PURE__ */ placesIn(Search);
export const CELL_BYTES = /* @__PURE__ */ bytesIn(Cell);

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
  /** The columns of the header. */
  width?: number | undefined;
  /** The address of a span of the header's text. */
  header?: number;
  /** The columns of a request's path and query. */
  request?: readonly number[] | undefined;
  /** The address of a table of the statuses that are wanted. */
  statuses?: number | undefined;
  /** In place of `findCells`. */
  finder?: Finder | undefined;
}

export class CellSearch {
  format = LINES;
  /** The index in the text at which the records that were last found end. */
  to = 0;
  // Addresses
  at = 0;
  textAt = 0;
  textEnd = 0;
  cellsAt = 0;
  private firstAt = 0;
  private startsAt = 0;
  private spareAt = 0;
  private scratchAt = 0;
  private finder: Finder | undefined;
  private mostCells = USUAL_CELLS;

  constructor(private readonly arena: Arena) {}

  /** `before` is the text that came before it, as far as a format looks back. */
  load(text: Uint8Array, before = NO_DATA): void {
    this.allotText(before.length + text.length);
    this.arena.put(before, this.firstAt);
    this.setText(this.firstAt + before.length, this.arena.put(text, this.firstAt + before.length), USUAL_CELLS);
  }

  /** The same for a text with nothing before it. Returns its length in bytes. */
  loadShort(text: string | Uint8Array): number {
    // A UTF-16 code unit is three bytes at most.
    this.allotText(3 * text.length);
    const length = this.arena.put(text, this.firstAt);
    this.setText(this.firstAt, length, SHORT_CELLS);
    return length;
  }

  /** The same for a text that lies in the kernel already. */
  adopt(at: number, length: number, mostCells: number): void {
    this.setText((this.firstAt = at), length, mostCells);
  }

  private allotText(length: number): void {
    this.firstAt = this.arena.allot(LINE_ENDS_BEFORE + length) + LINE_ENDS_BEFORE;
    const { words } = this.arena;
    for (let at = (this.firstAt - LINE_ENDS_BEFORE) >> 2; at < this.firstAt >> 2; at++) words[at] = FOUR_LINE_ENDS;
  }

  private setText(at: number, length: number, mostCells: number): void {
    const { arena } = this;
    this.textAt = at;
    this.textEnd = at + length;
    arena.bytes[this.textEnd] = Byte.LF;
    this.spareAt = arena.allot(2 * length);
    this.scratchAt = arena.allot(length);
    this.at = arena.allot(SEARCH_BYTES);
    this.allotCells(mostCells);
  }

  private allotCells(count: number): void {
    this.mostCells = count;
    this.cellsAt = this.arena.allot(count * CELL_BYTES);
    this.startsAt = this.arena.allot(4 * (count + 1));
  }

  /** Says how `find` goes about the text that is loaded. */
  start(setting: SearchSetting): void {
    const { words } = this.arena;
    const at = this.at >> 2;
    // Word by word, since `storeStructs` would take longer than a short text does.
    for (let word = 0; word < SEARCH_BYTES >> 2; word++) words[at + word] = 0;
    words[at + SEARCH.format] = this.format = setting.format;
    words[at + SEARCH.first] = this.firstAt;
    words[at + SEARCH.at] = this.textAt;
    words[at + SEARCH.end] = this.textEnd;
    words[at + SEARCH.fields] = setting.fields;
    words[at + SEARCH.cellsARecord] = setting.cellsARecord;
    words[at + SEARCH.urlsARecord] = setting.urlsARecord ?? setting.cellsARecord;
    words[at + SEARCH.separator] = byteOf(setting.separator);
    words[at + SEARCH.lines] = setting.ends;
    words[at + SEARCH.reading] = setting.reading;
    words[at + SEARCH.width] = setting.width ?? 0;
    words[at + SEARCH.header] = setting.header ?? 0;
    words[at + SEARCH.pathColumn] = setting.request?.[0] ?? 0;
    words[at + SEARCH.queryColumn] = setting.request?.[1] ?? 0;
    words[at + SEARCH.statuses] = setting.statuses ?? 0;
    words[at + SEARCH.scratch] = this.scratchAt;
    this.setStarts();
    this.finder = setting.finder;
  }

  /** Says where the starts of the records in hand lie. Without an address, they are those that were found. */
  setStarts(address = this.startsAt): void {
    this.arena.words[(this.at >> 2) + SEARCH.starts] = address;
  }

  /** Finds the cells of some records from an index on, and returns their count. In a log it stops at a comment. */
  find(from: number, most: number): number {
    const { arena, textAt } = this;
    const at = this.at >> 2;
    for (;;) {
      arena.words[at + SEARCH.from] = arena.words[at + SEARCH.at] = textAt + from;
      arena.words[at + SEARCH.spare] = this.spareAt;
      this.setStarts();
      const count = (this.finder ?? arena.wasm.findCells)(this.at, this.cellsAt, Math.min(most, this.mostCells));
      this.to = (arena.words[at + SEARCH.at] as number) - textAt;
      if (count !== NOT_FOUND) return count;
      this.allotCells(4 * this.mostCells);
    }
  }

  /** Has a job take the plain lines from an index on, which end at `to`, and gives their output. */
  takePlainLines(job: LinesJob, settings: number, from: number): Uint8Array {
    const { arena, textAt } = this;
    arena.words[this.at / 4 + SEARCH.at] = textAt + from;
    const end = job(this.at, arena.free, settings);
    this.to = arena.wordAt(this.at + 4 * SEARCH.at) - textAt;
    return arena.view(arena.free, end);
  }

  /** The index of a string of PHP whose end could not be followed, if there is one. */
  get unfollowed(): number | undefined {
    const at = this.arena.wordAt(this.at + 4 * SEARCH.unfollowed);
    return at ? Math.max(0, at - this.textAt) : undefined;
  }

  /** The lines that the last search passed over, beside its records. */
  get skipped(): number {
    return this.arena.wordAt(this.at + 4 * SEARCH.skipped);
  }

  /** Whether `splice` has left out the last record. */
  get droppedLast(): boolean {
    return this.arena.wordAt(this.at + 4 * SEARCH.droppedLast) !== 0;
  }
}
