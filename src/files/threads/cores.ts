// How many cores this process can keep busy, and how much room it has for threads.

import { readIfThere } from '../input/source.js';

/** The bytes that `ulimit -v` still lets the process reserve. Only Linux tells. */
export function freeAddressSpace(): number {
  const [, limit] = /^Max address space +(\d+)/m.exec(readIfThere('/proc/self/limits')) ?? [];
  if (limit === undefined) return Infinity;
  return Number(limit) - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(readIfThere('/proc/self/status'))?.[1] ?? 0);
}

let cores: number | undefined;

/** Asking reads several files of the system, which is too slow for each shard. */
export function usableCores(): number {
  return (cores ??= process.getBuiltinModule('node:os').availableParallelism());
}
