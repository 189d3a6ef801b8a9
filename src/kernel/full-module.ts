// The whole kernel, in the fastest build that the runtime takes.

import { BINARY, RELAXED } from '../../build/full-binary.js';
import { fromHex } from './bytes.js';
import { compile } from './wasm.js';

let full: WebAssembly.Module | undefined;

/** scripts/kernels.js says how the relaxed build is made of the plain one. */
function relaxed(plain: string): Uint8Array<ArrayBuffer> {
  const bytes = fromHex(plain);
  for (const [opcode, places] of Object.entries(RELAXED)) {
    const patch = fromHex(opcode);
    for (const place of places) bytes.set(patch, place);
  }
  return bytes;
}

function compileBest(): WebAssembly.Module {
  const best = typeof BINARY === 'string' ? relaxed(BINARY) : undefined;
  // Node.js 20 has no relaxed SIMD.
  return best && WebAssembly.validate(best) ? new WebAssembly.Module(best) : compile(BINARY, fromHex);
}

export function fullModule(): WebAssembly.Module {
  return (full ??= compileBest());
}
