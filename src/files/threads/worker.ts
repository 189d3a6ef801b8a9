// What a thread of the pool runs.

import { Kernel } from '../../kernel/kernel.js';
import type { InputJob } from '../../options/input.js';
import type { PackerMemory } from '../gzip/packer.js';
import type { GzipMemory } from '../gzip/reader.js';
import { InputReader, type ReaderMemory } from '../input/reader.js';
import { OutputWriter, type WriterSetting } from '../output/writer.js';
import { statusOf } from '../system/status.js';
import { STOPPED, Waiter } from '../system/waiter.js';
import { loadPlugins } from './load-plugins.js';
import { Relay, type RelayMemory } from './relay.js';
import { ShardLoop } from './shards.js';
import { shardBytesFor } from './sizes.js';

/** What a worker needs to help with a run. It helps until the run is stopped. */
export interface WorkerTask {
  job: InputJob;
  relay: RelayMemory;
  reader: ReaderMemory;
  gzip: GzipMemory | undefined;
  writer: WriterSetting;
  packer: PackerMemory | undefined;
  /** The kernel, which the main thread has compiled, and V8 has optimised by now. */
  module: WebAssembly.Module;
  shardBytes: number | undefined;
  /** A descriptor that is open for the whole run, and the file that it stands for on the main thread. */
  probe: { fd: number; id: string };
  /** Set by the worker before it first touches the relay. Until then the run can do without it. */
  joined: Int32Array;
}

export default async function work({ job, module, shardBytes, probe, joined, ...shared }: WorkerTask): Promise<void> {
  // In some runtimes each thread has descriptors of its own.
  if (statusOf(probe.fd).id !== probe.id) return;
  const relay = new Relay(shared.relay);
  const reader = new InputReader(shared.reader);
  if (shared.gzip) reader.gzip = new (await import('../gzip/reader.js')).GzipReaders(shared.gzip);
  const packer = shared.packer && new (await import('../gzip/packer.js')).GzipPacker(shared.packer);
  const writer = new OutputWriter(shared.writer.target, packer, shared.writer.numbers);
  const waiter = new Waiter(() => {
    if (relay.stopped) throw STOPPED;
  });
  const kernel = Kernel.forShards(shardBytesFor(job), module);
  const plugins = await loadPlugins(job, () => module);
  const shards = new ShardLoop({ relay, reader, writer, job, plugins, kernel, waiter, shardBytes });
  Atomics.store(joined, 0, 1);
  try {
    for (;;) {
      await relay.awaitInput(waiter, shards.help);
      await shards.run();
    }
  } catch (error) {
    // The main thread knows why the relay stopped. Any other error is news to it.
    if (!relay.stopped) throw error;
  }
}
