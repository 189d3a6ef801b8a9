// What a thread of the pool runs.
import { loadCommandOf } from '../../commands/load.js';
import { Stop } from '../each-file/stop.js';
import type { GzipPacker } from '../gzip/packer.js';
import type { GzipReaders } from '../gzip/reader.js';
import { InputReader } from '../input/reader.js';
import { OutputWriter } from '../output/writer.js';
import { statusOf } from '../system/status.js';
import { STOPPED, Waiter } from '../system/waiter.js';
import { Claim } from './claim.js';
import { ThreadContext } from './thread-context.js';
import { loadPlugins } from './load-plugins.js';
import { Sequencer } from './sequencer.js';
import { ShardLoop } from './shards.js';
import type { FilesTask, Message, Setup, ShardTask, Tasks } from './tasks.js';

/** Nothing where the worker cannot help. */
let ready: Promise<ThreadContext | undefined> | undefined;
// The main thread has one of each for the whole job.
let gzip: GzipReaders | undefined;
let packer: GzipPacker | undefined;

async function setUp({ job, module, tally, probe }: Setup): Promise<ThreadContext | undefined> {
  // In some runtimes each thread has descriptors of its own.
  if (statusOf(probe.fd).id !== probe.id) return undefined;
  const thread = new ThreadContext(await loadCommandOf(job), job, await loadPlugins(job, () => module));
  if (tally) await thread.shareTally(tally);
  return thread;
}

async function helpWithShards(thread: ThreadContext, { stage, shardBytes, ...shared }: ShardTask): Promise<undefined> {
  // The main thread has had the kernel optimised, and would wait for its turn behind small shards.
  thread.shardBytes = Infinity;
  const sequencer = new Sequencer(shared.sequencer);
  const reader = new InputReader(shared.reader);
  if (shared.gzip) reader.gzip = gzip ??= new (await import('../gzip/reader.js')).GzipReaders(shared.gzip);
  if (shared.packer) packer ??= new (await import('../gzip/packer.js')).GzipPacker(shared.packer);
  const writer = new OutputWriter(shared.writer.target, shared.packer && packer, shared.writer.numbers);
  const waiter = new Waiter(() => {
    if (sequencer.stopped) throw STOPPED;
  });
  try {
    await new ShardLoop({ thread, sequencer, reader, writer, waiter, shardBytes }).run(stage);
  } catch (error) {
    // The main thread knows why the sequencer stopped. Any other error is news to it.
    if (!sequencer.stopped) throw error;
  }
}

async function codeAlone(
  thread: ThreadContext,
  { tasks, stop, ...setting }: FilesTask,
): Promise<Tasks['files']['result']> {
  const { codeFiles } = await import('../each-file/one-file.js');
  return codeFiles(tasks, { ...setting, signal: new Stop(stop) }, thread);
}

export default async function work(message: Message): Promise<unknown> {
  if (message.setup) ready = setUp(message.setup);
  const thread = await ready;
  const claim = new Claim(message.claim);
  if (!thread || !claim.take()) return undefined;
  const result = await (message.name === 'shards'
    ? helpWithShards(thread, message.task)
    : codeAlone(thread, message.task));
  // After an error the main thread ends the claim, once it has heard of that.
  claim.end();
  return result;
}
