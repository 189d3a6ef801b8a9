// The bridge to the kernel that packs.

import { BINARY } from '../../../build/deflate-binary.js';
import { compile } from '../../kernel/wasm.js';
import { copyShared } from '../system/channel.js';

interface DeflateExports {
  memory: WebAssembly.Memory;
  TEXT: { value: number };
  OUTPUT: { value: number };
  deflate: (historyLength: number, length: number, isLast: number) => number;
}

let compiled: WebAssembly.Module | undefined;

export function deflateModule(): WebAssembly.Module {
  return (compiled ??= compile(BINARY));
}

export class Deflater {
  private readonly wasm: DeflateExports;
  private readonly bytes: Uint8Array;

  constructor(module: WebAssembly.Module) {
    this.wasm = new WebAssembly.Instance(module).exports as unknown as DeflateExports;
    this.bytes = new Uint8Array(this.wasm.memory.buffer);
  }

  /** The first `historyLength` bytes came before the text, and are not packed. The result lasts until the next call. */
  deflate(bytes: Uint8Array, historyLength: number, isLast: boolean): Uint8Array {
    const { TEXT, OUTPUT, deflate } = this.wasm;
    copyShared(bytes, this.bytes.subarray(TEXT.value - historyLength));
    const length = deflate(historyLength, bytes.length - historyLength, Number(isLast));
    return this.bytes.subarray(OUTPUT.value, OUTPUT.value + length);
  }
}
