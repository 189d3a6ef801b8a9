// What one thread keeps for a job, from one input and one output to the next: its buffers, and the job's codec.
import { type Codec, outputBetween, type Plugins } from '../../engine/codec.js';
import { type FileCommand, NO_COLLECTOR, type Workload } from '../../engine/command.js';
import { Kernel } from '../../kernel/kernel.js';
import { headroom } from '../../kernel/wasm.js';
import type { InputJob } from '../../options/input.js';
import type { GzipPacker } from '../gzip/packer.js';
import type { GzipReaders } from '../gzip/reader.js';
import { InputReader } from '../input/reader.js';
import { freeAddressSpace } from './cores.js';
import { Sequencer } from './sequencer.js';
import type { SharedTally } from './shared-tally.js';
import { shardBytesFor } from './sizes.js';

/** A thread's first shards are small: V8 optimises the kernel between calls, and until then it is ten times slower. */
const FIRST_SHARD_BYTES = 128 * 1024;

const HEADROOM_BYTES = 256 * 1024 * 1024;

interface Buffers {
  /** It is not the shared kernel, since its memory holds a shard while other code runs. */
  kernel: Kernel;
  reader: InputReader;
}

/** Those of the last job, which the next can use again. */
let spare: WeakRef<Buffers> | undefined;

function takeBuffers(shardBytes: number, module: WebAssembly.Module): Buffers {
  const buffers = spare?.deref();
  if (buffers?.kernel.pieceBytes !== shardBytes)
    return { kernel: Kernel.forShards(shardBytes, module), reader: InputReader.create(shardBytes) };
  spare = buffers.reader.gzip = undefined;
  return buffers;
}

function notingChange(codec: Codec): Codec {
  return {
    ...codec,
    ...(codec.open && {
      open(head, ended, context) {
        const length = codec.open?.(head, ended, context);
        const header = head.subarray(0, length ?? 0);
        if (length !== undefined && outputBetween(codec, header, 'header', context.state).length !== header.length)
          context.state = { ...context.state, hasChanged: true };
        return length;
      },
    }),
    code(piece, context) {
      const output = codec.code(piece, context);
      if (!context.state.hasChanged && Buffer.compare(piece, output) !== 0)
        context.state = { ...context.state, hasChanged: true };
      return output;
    },
  };
}

export class ThreadContext {
  readonly kernel: Kernel;
  readonly codec: Codec;
  readonly workload: Workload;
  collector = NO_COLLECTOR;
  /** The memory of the job's collector, if it has one. */
  tally: SharedTally | undefined;
  /** The most that the thread's next shard should have. */
  shardBytes = FIRST_SHARD_BYTES;
  /** This and what follows serve the runs that the thread leads itself. */
  readonly reader: InputReader;
  private readonly buffers: Buffers;
  private lastSequencer = new Sequencer();
  private readers: Promise<GzipReaders> | undefined;
  private packer: GzipPacker | undefined;

  /** `mostThreads` can take part in one of its runs, and `mostOpen` inputs be open in it. */
  constructor(
    private readonly command: FileCommand,
    readonly job: InputJob,
    readonly plugins: Plugins,
    readonly mostThreads = 1,
    private readonly mostOpen = 1,
  ) {
    headroom.bytes = freeAddressSpace() < Infinity ? HEADROOM_BYTES : 0;
    this.workload = command.workload(job);
    this.buffers = takeBuffers(shardBytesFor(this.workload), plugins.module());
    ({ kernel: this.kernel, reader: this.reader } = this.buffers);
    const codec = command.codec(job, this.kernel, plugins);
    this.codec = job.notesChange ? notingChange(codec) : codec;
  }

  /** Gives the job its collector: on the memory of the main thread's, or on a new one. */
  async shareTally(shared: SharedTally | undefined, mostBytes?: number): Promise<void> {
    const { createSharedTally, joinTally } = await import('./shared-tally.js');
    const { job, kernel } = this;
    this.tally = shared ?? createSharedTally(mostBytes);
    this.collector = this.command.collector?.(job, kernel, joinTally(this.tally)) ?? NO_COLLECTOR;
  }

  /** One that has been stopped cannot go on. */
  sequencer(): Sequencer {
    return this.lastSequencer.stopped ? (this.lastSequencer = new Sequencer()) : this.lastSequencer;
  }

  gzipReaders(): Promise<GzipReaders> {
    return (this.readers ??= import('../gzip/reader.js').then(
      ({ GzipReaders }) => (this.reader.gzip = GzipReaders.create(this.mostOpen)),
    ));
  }

  /** It is ready for a new output. */
  async gzipPacker(): Promise<GzipPacker> {
    this.packer ??= (await import('../gzip/packer.js')).GzipPacker.create(this.mostThreads);
    this.packer.reset();
    return this.packer;
  }

  /** Call it once no thread works on the job any more. */
  leave(): void {
    spare = new WeakRef(this.buffers);
  }
}
