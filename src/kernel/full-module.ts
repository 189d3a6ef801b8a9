// The whole kernel, in the fastest build that the runtime takes.

import { BINARY } from '../../build/full-binary.js';
import { RELAXED } from '../../build/relaxed.js';
import { copyOf, fromHex } from './bytes.js';

/** A module of one function, with one relaxed swizzle. Node.js 20 does not take it. */
const RELAXED_PROBE = '0061736d0100000001070160027b7b017b030201000a0b01090020002001fd80020b';

let full: WebAssembly.Module | undefined;

/** scripts/kernels.js says how the relaxed build is made of the plain one. */
function relaxed(plain: Uint8Array): Uint8Array<ArrayBuffer> {
  const bytes = copyOf(plain);
  for (const [opcode, places] of Object.entries(RELAXED)) {
    const patch = fromHex(opcode);
    for (const place of places) bytes.set(patch, place);
  }
  return bytes;
}

function compileBest(): WebAssembly.Module {
  if (BINARY instanceof WebAssembly.Module) return BINARY;
  const plain = typeof BINARY === 'string' ? fromHex(BINARY) : BINARY;
  return new WebAssembly.Module(WebAssembly.validate(fromHex(RELAXED_PROBE)) ? relaxed(plain) : plain);
}

export function fullModule(): WebAssembly.Module {
  return (full ??= compileBest());
}
