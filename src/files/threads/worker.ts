// What a thread of the pool runs.
import { loadCommandOf } from '../../commands/load.js';
import { Stop } from '../each-file/stop.js';
import type { GzipPacker } from '../gzip/packer.js';
import type { GzipReaders } from '../gzip/reader.js';
import { InputReader } from '../input/reader.js';
import { OutputWriter } from '../output/writer.js';
import { fileStatus } from '../system/status.js';
import { STOPPED, Waiter } from '../system/waiter.js';
import { Claim } from './claim.js';
import { loadPlugins } from './load-plugins.js';
import { Sequencer } from './sequencer.js';
import { ShardLoop } from './shards.js';
import type { FilesTask, Message, Setup, ShardTask, Tasks } from './tasks.js';
import { ThreadContext } from './thread-context.js';

/** That of the latest job. Nothing where the worker cannot help. */
let thread: ThreadContext | undefined;
/** Each job brings its own copy of the same module, and kernels are kept for the first. */
let module: WebAssembly.Module | undefined;
// The main thread has one of each for the whole job.
let gzip: GzipReaders | undefined;
let packer: GzipPacker | undefined;

async function setUp({ job, tally, probe, ...setup }: Setup): Promise<undefined> {
  const kept = (module ??= setup.module);
  thread?.leave();
  thread = gzip = packer = undefined;
  // In some runtimes each thread has descriptors of its own. The job may also be over by now.
  if (fileStatus(probe.fd)?.id !== probe.id) return;
  thread = new ThreadContext(await loadCommandOf(job), job, await loadPlugins(job, () => kept));
  if (tally) await thread.shareTally(tally);
}

/** A job that was over before its setup may still be loading, and must not take the next one's place. */
let settingUp: Promise<unknown> = Promise.resolve();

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
  if ('setup' in message) {
    const start = (): Promise<undefined> => setUp(message.setup);
    return (settingUp = settingUp.then(start, start));
  }
  const claim = new Claim(message.claim);
  if (!thread || !claim.take()) return undefined;
  const result = await (message.name === 'shards'
    ? helpWithShards(thread, message.task)
    : codeAlone(thread, message.task));
  // After an error the main thread ends the claim, once it has heard of that.
  claim.end();
  return result;
}
