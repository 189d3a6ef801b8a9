// How many cores this process can keep busy, and how much room it has for threads.

import { posix } from 'node:path';
import { readIfThere } from '../input/source.js';

const read = (...path: string[]): string => readIfThere(posix.join(...path));

/** A mount's name need not list the controllers as the kernel does. */
const VERSION_1_MOUNTS = ['cpu', 'cpu,cpuacct', 'cpuacct,cpu'];

/** In cores. Version 2 of cgroups has one file for it, and version 1 has two. */
function quotaOf(folder: string): number {
  const limit = read(folder, 'cpu.max') || `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`;
  const [quota = 0, period = 0] = limit.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The least CPU quota of our cgroup and those above it, which Node.js 20 ignores. */
export function cpuQuota(root = '/'): number {
  let least = Infinity;
  for (const [, controllers = '', path = ''] of read(root, 'proc/self/cgroup').matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    // A container may see its own cgroup at the top of the mount, under none of the folders of its path.
    for (const steps = path.split('/'); steps.length > 0; steps.pop()) {
      for (const mount of controllers === '' ? [''] : new Set([controllers, ...VERSION_1_MOUNTS]))
        least = Math.min(least, quotaOf(posix.join(root, 'sys/fs/cgroup', mount, ...steps)));
    }
  }
  return least;
}

/** The bytes that `ulimit -v` still lets the process reserve. Only Linux tells. */
export function freeAddressSpace(): number {
  const [, limit] = /^Max address space +(\d+)/m.exec(read('/proc/self/limits')) ?? [];
  if (limit === undefined) return Infinity;
  return Number(limit) - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0);
}

let cores: number | undefined;

export function usableCores(): number {
  return (cores ??= Math.min(process.getBuiltinModule('node:os').availableParallelism(), Math.ceil(cpuQuota())));
}
