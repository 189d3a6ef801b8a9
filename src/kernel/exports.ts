// The functions of the kernel, by the names of their arguments. `assembly/` says what each does.

import type { AsciiSet } from './ascii-set.js';

type Address = number;
/** The kernel has no booleans, but takes one for a number. */
type Flag = number | boolean;

/** A job on cells. It writes from `target` on, and returns where it has stopped. */
export type CellJob = (cells: Address, count: number, target: Address, settings: Address) => Address;
/** Fills up to `most` cells, and returns their count. */
export type Finder = (search: Address, cells: Address, most: number) => number;
/** A job on the plain lines that a search comes to next. */
export type LinesJob = (search: Address, target: Address, settings: Address) => Address;
/** It only reads a text. */
export type Scan<Settings extends unknown[] = []> = (source: Address, length: number, ...settings: Settings) => number;
/** It writes what it makes of a text, and returns that length. `marks` may be 0. */
export type Convert<Settings extends unknown[] = []> = Scan<[target: Address, marks: Address, ...settings: Settings]>;
/** It follows the regions of a text. It returns twice the index after the last delimiter, plus 1 within a region. */
export type RegionWalk<Settings extends unknown[]> = Scan<
  [
    target: Address,
    next: Address,
    nextSize: number,
    other: Address,
    otherSize: number,
    inside: Flag,
    ...settings: Settings,
  ]
>;
type ColumnJob = (pass: Address, data: Address, offsets: Address, count: number, target: Address) => number;

export interface TallyExports {
  memory: WebAssembly.Memory;
  TABLE_AT: { value: Address };
  countRows: (table: Address, at: Address, end: Address) => Address;
  doubleRows: (table: Address, free: Address) => void;
  listRows: (table: Address, end: Address) => void;
  takeStretch: (table: Address, stretch: Address) => Flag;
  findParts: (table: Address, stretch: Address) => void;
  groupRows: (table: Address) => void;
  takePart: (table: Address, part: Address, top: number) => Flag;
  sortPart: (table: Address, part: Address, top: number) => void;
  writePart: (part: Address, target: Address, limit: Address) => Address;
  takeFrames: (table: Address, at: Address, end: Address) => Address;
  doublePrints: (table: Address, free: Address) => void;
}

export interface Scans {
  survey: Scan<[before: number, counts: boolean]>;
  findJoinedBom: Scan<[before: number]>;
  findMalformed: Scan<[marks: Address]>;
  countLineEscapes: Scan<[marks: Address, rounds: number]>;
  asciiLength: Scan;
  validUtf8Length: Scan;
  // Only in the full module
  findFlaw: Scan<[kinds: number, ...allowed: AsciiSet]>;
  csvRecordEnd: Scan<[phase: number, separator: number]>;
  textBreak: Scan;
  findQuotedPrintable: Scan<[from: number]>;
  composedLength: Scan;
}

export interface Conversions {
  dropDelimiters: Convert;
  decodeIri: Convert<[...kept: AsciiSet]>;
  // Only in the full module
  decodeUtf8Lines: Convert<[...kept: AsciiSet, flags: number, rounds: number, mustSettle: Flag]>;
}

/** What such a function takes after the arguments that all of its kind have. */
export type SettingsOf<Function> = Function extends Convert<infer Settings> ? Settings : never;
export type ScanSettingsOf<Function> = Function extends Scan<infer Settings> ? Settings : never;

export interface Exports extends Scans, Conversions, TallyExports {
  FREE_MEMORY: { value: Address };
  PADDING: { value: number };
  lowEscapes: { value: number };
  firstLineEscape: { value: number };
  markInvalid: Scan<[marks: Address, keepsControls: Flag]>;
  encode: Convert<[...kept: AsciiSet, flags: number, rounds: number]>;
  decode: Convert<[mark: number, ...kept: AsciiSet, flags: number]>;
  decodeText: Scan<[target: Address, ...kept: AsciiSet, flags: number, strict: Flag]>;
  markRegions: RegionWalk<[delimiterMark: number]>;
  markParts: Scan<[marks: Address, parts: number, field: number, separator: number, ends: number]>;
  toUtf16: Scan<[target: Address]>;
  codeColumn: ColumnJob;
  widenColumn: (data: Address, offsets: Address, count: number, target: Address) => number;

  // Only in the full module. The core does without the first two.
  codeColumnAtOnce?: ColumnJob;
  encodeRegions?: RegionWalk<[...kept: AsciiSet, flags: number]>;
  encodedLength: { value: number };
  decodedLength: () => number;
  toCharset: Scan<[marks: Address, conversion: Address]>;
  fromCharset: Scan<[target: Address, charset: number, mustBeValid: Flag]>;
  noteSiteEnds: (table: Address, at: Address, end: Address) => number;
  findSubdomain: (suffixes: Address, at: Address, end: Address) => Address;
  revert: (cell: Address) => void;
  indexLines: (table: Address, at: Address, end: Address, skipped: number) => void;
  lowerInPlace: (at: Address, end: Address) => void;

  csvCellEnd: (at: Address, end: Address, separator: number) => Address;
  findCells: Finder;
  findSecrets: Finder;
  findValues: (
    search: Address,
    data: Address,
    offsets: Address,
    count: number,
    cells: Address,
    mindsText: Flag,
  ) => number;
  settledText: (search: Address) => Address;
  textContext: (search: Address) => number;
  settledSecrets: (search: Address) => Address;
  secretContext: (search: Address) => number;
  countRecords(cells: number, count: number, search: number, flags: number): number;
  nextCell: (cells: Address, index: number, count: number, flags: number, faults: number) => number;
  startOf: (format: number, cell: Address) => Address;
  sourceOf: (format: number, cell: Address, index: number) => Address;
  lacksScheme: (cell: Address) => number;
  setUrl: (cell: Address, start: Address, end: Address, reading: number) => number;
  setResult: (cell: Address, at: Address, end: Address) => Address;
  joinResults: (cells: Address, count: number, target: Address, data: Address, offsets: Address) => void;
  joinRows: (
    search: Address,
    cells: Address,
    count: number,
    target: Address,
    rows: Address,
    rowless: number,
    offsets: Address,
  ) => void;

  appendRows: CellJob;
  buildRows: CellJob;
  checkCells: CellJob;
  codeCells: CellJob;
  deriveCells: CellJob;
  deriveSecrets: CellJob;
  dropCells: CellJob;
  editCells: CellJob;
  flagSerialized: CellJob;
  frameRecords: CellJob;
  frameRows: (at: Address, end: Address, target: Address, key: Address) => Address;
  keepLeads: CellJob;
  maskCells: CellJob;
  mergeCells: CellJob;
  normalizeCells: CellJob;
  parseCells: CellJob;
  replaceCells: CellJob;
  rewriteCells: CellJob;
  selectCells: CellJob;
  splice: CellJob;
  unwrapCells: CellJob;
  writeRows: CellJob;
  writeTable: CellJob;
  getFromLines: LinesJob;
  editLines: LinesJob;
}
