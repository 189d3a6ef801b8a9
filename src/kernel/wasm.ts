// The WebAssembly module, its exports and its memory.

import { NO_SEPARATOR } from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { hasAny } from './characters.js';

export type Call = (...numbers: number[]) => number;

/** See `assembly/` for each function's arguments. */
export interface TallyExports {
  memory: WebAssembly.Memory;
  TABLE_AT: { value: number };
  countRows: (table: number, at: number, end: number) => number;
  doubleRows: (table: number, free: number) => void;
  sortCounts: (table: number, top: number) => void;
  writeCounts: (table: number, limit: number) => number;
  takeFrames: (table: number, at: number, end: number) => number;
  doublePrints: (table: number, free: number) => void;
}

export interface Exports extends TallyExports {
  FREE_MEMORY: { value: number };
  PADDING: { value: number };
  encode: Call;
  decode: Call;
  decodeText: Call;
  decodeIri: Call;
  dropDelimiters: Call;
  markRegions: Call;
  markParts: Call;
  findMalformed: Call;
  survey: Call;
  findJoinedBom: Call;
  asciiLength: Call;
  validUtf8Length: Call;
  toUtf16: Call;
  codeColumn: Call;
  widenColumn: Call;
  // Only in the full module
  findFlaw: Call;
  countLines: Call;
  joinLines: Call;
  splitLines: Call;
  csvRecordEnd: Call;
  csvCellEnd: Call;
  findCells: Call;
  sourceOf: Call;
  nextCell: Call;
  setUrl: Call;
  setResult: Call;
  codeCells: Call;
  splice: Call;
  checkCells: Call;
  composedLength: Call;
  decodeUtf8Lines: Call;
  decodedLength: Call;
  parseCells: Call;
  settledText: Call;
  textBreak: Call;
  textContext: Call;
  findQuotedPrintable: Call;
  maskCells: Call;
  unwrapCells: Call;
  dropCells: Call;
  encodeRegions?: Call;
  encodedLength: { value: number };
  getFromLines: Call;
  removeFromLines: Call;
  editCells: Call;
  getCells: Call;
  normalizeCells: Call;
  lacksScheme: Call;
  finishRows: Call;
  writeTable: Call;
  appendRows: Call;
  filterRecords: Call;
  frameRecords: Call;
  indexLines: Call;
  lowerInPlace: Call;
}

/** Addresses stay below 2^31, where JavaScript and the kernel read them alike. */
const MOST_MEMORY = 2 ** 31 - 2 ** 24;
const PAGE = 65536;
const CACHE_LINE = 64;

/** Text in the library, a file's bytes in the commands, and a module where the runtime compiles none from bytes. */
export type Binary = string | Uint8Array<ArrayBuffer> | WebAssembly.Module;

export function compile(binary: Binary, read: (text: string) => Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (binary instanceof WebAssembly.Module) return binary;
  return new WebAssembly.Module(typeof binary === 'string' ? read(binary) : binary);
}

/** `extendRoom` makes the last buffer reach an address, and returns where it then ends: see assembly/simd/room.ts. */
export function instantiate(module: WebAssembly.Module, extendRoom: (end: number) => number): Exports {
  return new WebAssembly.Instance(module, { characters: { hasAny }, room: { extendRoom } })
    .exports as unknown as Exports;
}

/** A separator, or its absence, as the kernel takes it. */
export function byteOf(separator: string): number {
  return separator === '' ? NO_SEPARATOR : separator.charCodeAt(0);
}

export function aligned(address: number): number {
  return Math.ceil(address / CACHE_LINE) * CACHE_LINE;
}

export function tooLongToHold(): never {
  throw new UrlmillError('too-long', "a line's result is too long to hold");
}

/** It detaches every view of the memory. */
export function growTo({ memory }: Exports, bytes: number): void {
  if (bytes > MOST_MEMORY) tooLongToHold();
  memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE));
}
