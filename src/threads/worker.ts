// What a thread of the pool runs.

import { fstatSync } from 'node:fs';
import type { LanesMemory } from '../compression/lanes.js';
import type { Descriptor } from '../io/descriptor.js';
import { Pacer, STOPPED } from '../io/pacer.js';
import type { InputJob } from '../job/job.js';
import { Kernel } from '../kernel/kernel.js';
import { JOBS } from '../tasks/job-table.js';
import { loadPlugins } from './load-plugins.js';
import { Relay, type RelayMemory } from './relay.js';
import { shardBytesFor } from './shard-size.js';
import { ShardLoop } from './shards.js';

/** Help with a run until it is stopped. */
export interface WorkerTask {
  job: InputJob;
  output: Descriptor | undefined;
  relay: RelayMemory;
  lanes: LanesMemory | undefined;
  /** Compiled already, and optimised by now. */
  module: WebAssembly.Module;
  shardBytes: number | undefined;
  /** A descriptor that is open for the whole run, and the file that it stands for on the main thread. */
  probe: { fd: number; dev: number; ino: number };
  /** Set by the worker before it first touches the relay. Until then the run can do without it. */
  joined: Int32Array;
}

export default async function work({ job, output, shardBytes, probe, joined, ...shared }: WorkerTask): Promise<void> {
  // In some runtimes each thread has descriptors of its own.
  const { dev, ino } = fstatSync(probe.fd);
  if (dev !== probe.dev || ino !== probe.ino) return;
  const relay = new Relay(shared.relay);
  if (shared.lanes) relay.lanes = new (await import('../compression/lanes.js')).Lanes(shared.lanes);
  const pacer = new Pacer(() => {
    if (relay.stopped) throw STOPPED;
  });
  const kernel = Kernel.forShards(shardBytesFor(job), shared.module);
  const codec = JOBS[job.kind].codec(job, kernel, await loadPlugins(job, () => shared.module));
  const shards = new ShardLoop({ relay, output, job, codec, kernel, pacer, shardBytes });
  Atomics.store(joined, 0, 1);
  try {
    for (;;) {
      await relay.awaitInput(pacer);
      await shards.run();
    }
  } catch (error) {
    // The main thread knows why the relay stopped. Any other error is news to it.
    if (!relay.stopped) throw error;
  }
}
