// The kernel without the code for records and URLs. It runs wherever there is SIMD.

import { BINARY } from '../../build/core-binary.js';
import { compile } from './wasm.js';

let core: WebAssembly.Module | undefined;

export function coreModule(): WebAssembly.Module {
  return (core ??= compile(BINARY));
}
