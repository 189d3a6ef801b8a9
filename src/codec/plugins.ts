// What an entry point plugs into the engine from outside.

import type { CharsetPlugin } from '../job/charsets.js';
import type { CodingJob } from '../job/job.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Codec } from './codec.js';

export interface Plugins extends CharsetPlugin {
  /** The whole kernel, or its core. */
  module: () => WebAssembly.Module;
  /** Makes a job's codec from those that `codecFor` makes for text without records. It needs the whole kernel. */
  records?: (job: CodingJob, kernel: Kernel, plugins: Plugins, codecFor: (job: CodingJob) => Codec) => Codec;
  /** Gives a codec that converts text a quicker way through the lines that need none of that. It needs the whole kernel. */
  shortcut?: (codec: Codec, job: CodingJob, kernel: Kernel, plugins: Plugins) => Codec;
  /** A validator that is faster than the kernel's. */
  isUtf8?: (bytes: Uint8Array) => boolean;
}
