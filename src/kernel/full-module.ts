// The whole kernel, in the fastest build that the runtime takes.

import { BINARY as PLAIN } from '../../build/full-binary.js';
import { BINARY as RELAXED } from '../../build/relaxed-binary.js';
import { compile, serveAsCore } from './wasm.js';

let full: WebAssembly.Module | undefined;

function compileBest(): WebAssembly.Module {
  try {
    return compile(RELAXED);
  } catch (error) {
    // Node.js 20 has no relaxed SIMD.
    if (error instanceof WebAssembly.CompileError) return compile(PLAIN);
    throw error;
  }
}

export function fullModule(): WebAssembly.Module {
  return (full ??= serveAsCore(compileBest()));
}
