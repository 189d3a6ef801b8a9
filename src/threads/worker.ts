// What a thread of the pool runs.

import { type Descriptor, writeAll } from '../io/descriptor.js';
import { Pacer } from '../io/pacer.js';
import { Kernel } from '../kernel/kernel.js';
import { type BulkJob, codecFor, loadPlugins, pieceBytesFor } from './bulk-job.js';
import { Relay } from './relay.js';
import { codeShards } from './shards.js';

/** Help with one input until it ends. */
export interface WorkerTask {
  job: BulkJob;
  source: string;
  input: Descriptor;
  output: Descriptor;
  relay: SharedArrayBuffer;
  /** Compiled already, and optimised by now. */
  module: WebAssembly.Module;
  shardBytes: number | undefined;
}

let kernel: Kernel | undefined;

export default async function work({ job, source, input, output, shardBytes, ...shared }: WorkerTask): Promise<void> {
  const relay = new Relay(shared.relay);
  const pacer = new Pacer(() => {
    if (relay.stopped) throw new Error('stopped');
  });
  kernel ??= new Kernel(pieceBytesFor(job), shared.module);
  const codec = codecFor(job, source, kernel, await loadPlugins(job));
  try {
    await codeShards({
      relay,
      input,
      write: (bytes) => writeAll(output, bytes, pacer),
      job,
      codec,
      kernel,
      pacer,
      shardBytes,
    });
  } catch (error) {
    // The main thread knows why the relay stopped. Any other error is news to it.
    if (!relay.stopped) throw error;
  }
}
