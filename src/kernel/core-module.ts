// The kernel without the code for records and URLs. It runs wherever there is SIMD.

import { BINARY } from '../../build/core-binary.js';
import { compile } from './wasm.js';

/** The text starts with its alphabet: 64 letters for a byte's lowest six bits, and three that go before one for the rest. */
function fromLetters(text: string): Uint8Array<ArrayBuffer> {
  const bytes: number[] = [];
  for (let i = 67, high = 0; i < text.length; i++) {
    const value = text.indexOf(text.charAt(i));
    if (value < 64) bytes.push(high + value);
    high = Math.max(0, value - 63) << 6;
  }
  return Uint8Array.from(bytes);
}

let core: WebAssembly.Module | undefined;

export function coreModule(): WebAssembly.Module {
  return (core ??= compile(BINARY, fromLetters));
}
