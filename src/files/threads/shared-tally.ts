// The table of `count` or `unique`, on memory that the threads of a run share.
import { BINARY } from '../../../build/tally-binary.js';
import type { TallyExports } from '../../kernel/exports.js';
import { MOST_TALLY_BYTES, type TallyHost } from '../../kernel/tally.js';
import { compile, withHeadroom } from '../../kernel/wasm.js';
import { copyShared } from '../system/channel.js';

const PAGES = 65536;
const LEAST_PAGES = 256;
/** What is left to the rest of the process. */
const OTHER_BYTES = 256 * 1024 * 1024;

export interface SharedTally {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  mostBytes: number;
}

/** Under a limit on addresses, V8 gives a memory that cannot grow in place of one that is too large. */
function sharedMemory(maximum: number): WebAssembly.Memory {
  const memory = new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  try {
    memory.grow(1);
  } catch {
    if (maximum > LEAST_PAGES) return sharedMemory(maximum / 2);
  }
  return memory;
}

/** The system would kill a process that takes more than the machine or its container has, so that is a limit too. */
export function createSharedTally(mostBytes = MOST_TALLY_BYTES): SharedTally {
  const { totalmem } = process.getBuiltinModule('node:os');
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    module: compile(BINARY),
    memory: withHeadroom(() => sharedMemory(PAGES)),
    mostBytes: Math.min(mostBytes, Math.max(available / 4, available - OTHER_BYTES)),
  };
}

export function joinTally({ module, memory, mostBytes }: SharedTally): TallyHost {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { wasm: { ...exports, memory } as unknown as TallyExports, mostBytes, copy: copyShared };
}
