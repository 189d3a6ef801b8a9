// The WebAssembly module and its memory.

import { NO_SEPARATOR, NOT_FOUND } from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { fromHex } from './bytes.js';
import { hasAny } from './characters.js';
import { CHARSET_IMPORTS } from './charset-tables.js';
import type { Exports } from './exports.js';

/** Addresses stay below 2^31, where JavaScript and the kernel read them alike. */
const MOST_MEMORY = 2 ** 31 - 2 ** 24;
const PAGE = 65536;
const CACHE_LINE = 64;

/** Text in the library, a file's bytes in the commands, and a module where the runtime compiles none from bytes. */
export type Binary = string | Uint8Array<ArrayBuffer> | WebAssembly.Module;

export function compile(binary: Binary): WebAssembly.Module {
  if (binary instanceof WebAssembly.Module) return binary;
  return new WebAssembly.Module(typeof binary === 'string' ? fromHex(binary) : binary);
}

/** Under a limit on addresses, V8 lets a memory reserve all that is left, and then ends the process for lack of heap. */
export const headroom: { bytes: number; held?: ArrayBuffer | undefined } = { bytes: 0 };

/** Reserves address space for the JavaScript heap while a memory is made. The garbage collector frees it afterwards. */
export function withHeadroom<Made>(make: () => Made): Made {
  try {
    headroom.held = new ArrayBuffer(headroom.bytes);
  } catch {
    // With so little left, a memory reserves no more than it uses.
  }
  const made = make();
  headroom.held = undefined;
  return made;
}

/** See assembly/simd/callbacks.ts. Only an arena has any. */
const NO_CALLBACKS: WebAssembly.ModuleImports = { runCallback: () => NOT_FOUND, copyResult: () => undefined };

/** `extendRoom` makes the last buffer reach an address, and returns where it then ends: see assembly/simd/room.ts. */
export function instantiate(
  module: WebAssembly.Module,
  extendRoom: (end: number) => number,
  callbacks = NO_CALLBACKS,
): Exports {
  const imports = { characters: { hasAny }, charsets: CHARSET_IMPORTS, room: { extendRoom }, callbacks };
  return withHeadroom(() => new WebAssembly.Instance(module, imports).exports as unknown as Exports);
}

/** A separator, or its absence, as the kernel takes it. */
export function byteOf(separator: string): number {
  return separator === '' ? NO_SEPARATOR : separator.charCodeAt(0);
}

export function aligned(address: number): number {
  // Without a division, V8 keeps an address a small integer.
  return address + (-address & (CACHE_LINE - 1));
}

export function tooLongToHold(): never {
  throw new UrlmillError('too-long', "a line's result is too long to hold");
}

/** It detaches every view of the memory. */
export function growTo({ memory }: Exports, bytes: number): void {
  if (bytes > MOST_MEMORY) tooLongToHold();
  memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE));
}

/** For a quick way, which leaves a result that is too long to the general one. */
export function unlessTooLong<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof UrlmillError && error.code === 'too-long') return undefined;
    throw error;
  }
}
