// A kernel whose memory is handed out in order, and grows as needed. It is an instance apart from the one that codes
// pieces: growing detaches views, and a piece is a view of that one.

import { NOT_FOUND } from '../../assembly/contract.js';
import { copyOf, encodeUtf8Into, NO_DATA, nodeBufferOver } from './bytes.js';
import type { Exports } from './exports.js';
import { type Fields, type StructClass, wordsOf } from './struct.js';
import { aligned, growTo, instantiate, tooLongToHold } from './wasm.js';

/** One that has grown beyond this is not kept. */
export const KEPT_BYTES = 64 * 1024 * 1024;

/** Lends an empty arena. Nothing of it may be used once the work has returned. */
export type Lender<Kind> = <Result>(module: WebAssembly.Module, work: (arena: Kind) => Result) => Result;

export function lender<Kind extends Arena>(make: (module: WebAssembly.Module) => Kind): Lender<Kind> {
  const kept = new WeakMap<WebAssembly.Module, Kind[]>();
  return (module, work) => {
    let idle = kept.get(module);
    if (!idle) kept.set(module, (idle = []));
    const arena = idle.pop() ?? make(module);
    try {
      return work(arena);
    } finally {
      arena.clear();
      if (arena.spareBytes <= KEPT_BYTES) idle.push(arena);
    }
  };
}

export const withArena = /* @__PURE__ */ lender((module) => new Arena(module));

/** Converts a text for the kernel, or gives nothing. `cell` is the address of the one that the text is of. */
export type Callback = (text: Uint8Array, cell: number) => Uint8Array | undefined;

export class Arena {
  readonly wasm: Exports;
  /** These views last until memory is next handed out. */
  bytes = NO_DATA;
  words: Int32Array = new Int32Array();
  protected nodeBytes: ReturnType<typeof nodeBufferOver>;
  readonly padding: number;
  /** The first address that has not been handed out. */
  free: number;
  protected readonly firstFree: number;
  /** `clear` leaves what lies before this. */
  protected keptEnd: number;
  /** Nothing is written beyond this address. */
  private limit = Infinity;
  private readonly callbacks: Callback[] = [];

  constructor(module: WebAssembly.Module) {
    let result: Uint8Array | undefined;
    const runCallback = (number: number, at: number, end: number, cell: number): number => {
      result = this.callbacks[number - 1]?.(this.view(at, end), cell);
      // Making room for it may detach this memory's views.
      if (result?.buffer === this.bytes.buffer) result = copyOf(result);
      return result?.length ?? NOT_FOUND;
    };
    const copyResult = (target: number): void => this.bytes.set(result ?? NO_DATA, target);
    const wasm = (this.wasm = instantiate(module, (end) => this.reach(end), { runCallback, copyResult }));
    this.padding = wasm.PADDING.value;
    this.free = this.keptEnd = this.firstFree = aligned(wasm.FREE_MEMORY.value);
  }

  /** Its memory, less what `clear` leaves. */
  get spareBytes(): number {
    return this.bytes.length - this.keptEnd;
  }

  clear(): void {
    this.free = this.keptEnd;
    this.limit = Infinity;
    if (this.callbacks.length > 0) this.callbacks.length = 0;
  }

  /** They last until `clear`. Returns the first one's number, and the others follow that. */
  addCallbacks(...callbacks: Callback[]): number {
    return this.callbacks.push(...callbacks) - callbacks.length + 1;
  }

  /** Until `clear`, work that needs more than so many further bytes, and more memory for them, fails as `too-long`. */
  limitTo(bytes: number): void {
    this.limit = this.free + bytes;
  }

  /** Makes the memory reach an address, and returns the last one that may be written. */
  reach(address: number): number {
    if (address + this.padding > this.bytes.length) this.grow(address);
    return this.bytes.length - this.padding;
  }

  private grow(address: number): void {
    if (address > this.limit) tooLongToHold();
    // With some to spare, since growing is slow. Pages cost nothing until they are used.
    growTo(this.wasm, address + this.padding + Math.min(address, KEPT_BYTES) / 4);
    const { buffer } = this.wasm.memory;
    this.bytes = new Uint8Array(buffer);
    this.nodeBytes = nodeBufferOver(this.bytes);
    this.words = new Int32Array(buffer);
  }

  /** Room that lasts until `clear`. */
  allot(size: number): number {
    const at = this.free;
    this.free = aligned(at + size + this.padding);
    this.reach(this.free);
    return at;
  }

  /** Keeps what a job has written up to an address from being handed out. */
  allotUpTo(end: number): void {
    if (end > this.free) this.allot(end - this.free);
  }

  store(bytes: Uint8Array): number {
    const at = this.allot(bytes.length);
    this.bytes.set(bytes, at);
    return at;
  }

  /** As UTF-8, into room that is there. Returns the bytes' count. */
  write(text: string, at: number): number {
    return this.nodeBytes?.utf8Write?.(text, at) ?? encodeUtf8Into(text, this.bytes.subarray(at));
  }

  /** The same for a string or bytes. */
  put(text: string | Uint8Array, at: number): number {
    if (typeof text === 'string') return this.write(text, at);
    this.bytes.set(text, at);
    return text.length;
  }

  /** Whether `write` is quick for a short string. */
  get writesQuickly(): boolean {
    return this.nodeBytes !== undefined;
  }

  /** Bytes as a string, where the runtime has a quick way for that. */
  read(form: 'latin1' | 'utf16le', at: number, end: number): string | undefined {
    return this.nodeBytes?.toString(form, at, end);
  }

  storeWords(words: ArrayLike<number>): number {
    const at = this.allot(4 * words.length);
    this.words.set(words, at / 4);
    return at;
  }

  /** In a row. Returns the first one's address. */
  storeStructs<Struct extends object>(Class: StructClass<Struct>, structs: Fields<Struct>[]): number {
    return this.storeWords(wordsOf(Class, structs));
  }

  /** It lasts until memory is next handed out. */
  view(at: number, end: number): Uint8Array {
    return this.bytes.subarray(at, end);
  }

  wordAt(at: number): number {
    return this.words[at >> 2] as number;
  }

  /** The same for words. */
  wordView(at: number, count: number): Int32Array {
    return this.words.subarray(at / 4, at / 4 + count);
  }
}
