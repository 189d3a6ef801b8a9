// What an entry point may add to encoding and decoding. Both need the whole kernel.
import type { Codec, Plugins } from '../engine/codec.js';
import type { Kernel } from '../kernel/kernel.js';
import type { CodingJob } from './job.js';

export interface CodingPlugins extends Plugins {
  /** Makes a job's codec from those that `codecFor` makes for text without records. */
  records?: (job: CodingJob, kernel: Kernel, plugins: Plugins, codecFor: (job: CodingJob) => Codec) => Codec;
  /** Gives a codec that converts text a quicker way through the lines that need none of that. */
  shortcut?: (codec: Codec, job: CodingJob, kernel: Kernel, plugins: Plugins) => Codec;
}
