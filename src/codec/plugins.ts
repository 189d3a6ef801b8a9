// What an entry point plugs into the engine from outside.

import type { CharsetPlugin } from '../job/charsets.js';
import type { CodingJob } from '../job/job.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Codec } from './codec.js';

export interface Plugins extends CharsetPlugin {
  /** The whole kernel. Without it there is the core. */
  module?: () => WebAssembly.Module;
  /** Makes a job's codec from those that `codecFor` makes for text without records. It needs the whole kernel. */
  records?: (job: CodingJob, kernel: Kernel, plugins: Plugins, codecFor: (job: CodingJob) => Codec) => Codec;
  /** A validator that is faster than the kernel's. */
  isUtf8?: (bytes: Uint8Array) => boolean;
}
