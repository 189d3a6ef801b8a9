// The whole kernel, in the fastest build that the runtime takes.

import { BINARY as PLAIN } from '../../build/full-binary.js';
import { BINARY as RELAXED } from '../../build/relaxed-binary.js';
import { fromHex } from './bytes.js';
import { compile, serveAsCore } from './wasm.js';

let full: WebAssembly.Module | undefined;

function compileBest(): WebAssembly.Module {
  // Node.js 20 has no relaxed SIMD.
  return compile(typeof RELAXED === 'string' && WebAssembly.validate(fromHex(RELAXED)) ? RELAXED : PLAIN);
}

export function fullModule(): WebAssembly.Module {
  return (full ??= serveAsCore(compileBest()));
}
