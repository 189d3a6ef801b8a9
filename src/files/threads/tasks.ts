// What the main thread sends to a worker.
import type { InputJob } from '../../options/input.js';
import type { FileReport, FileTask } from '../each-file/task.js';
import type { PackerMemory } from '../gzip/packer.js';
import type { GzipMemory } from '../gzip/reader.js';
import type { ReaderMemory } from '../input/reader.js';
import type { WriterSetting } from '../output/writer.js';
import type { SequencerMemory } from './sequencer.js';
import type { Stage } from './shards.js';
import type { SharedTally } from './shared-tally.js';

/** What a worker needs for every task of a job. */
export interface Setup {
  job: InputJob;
  /** The kernel, which the main thread has compiled, and V8 has optimised by now. */
  module: WebAssembly.Module;
  tally: SharedTally | undefined;
  /** A descriptor that is open for the whole job, and the file that it stands for on the main thread. */
  probe: { fd: number; id: string };
}

/** What it needs to help with the shards of one input, or with the summary. */
export interface ShardTask {
  stage: Stage;
  sequencer: SequencerMemory;
  reader: ReaderMemory;
  gzip: GzipMemory | undefined;
  writer: WriterSetting;
  packer: PackerMemory | undefined;
  shardBytes: number | undefined;
}

/** What it needs to do some files alone. */
export interface FilesTask {
  bom: boolean | undefined;
  level: unknown;
  tasks: FileTask[];
  stop: Int32Array;
}

export interface Tasks {
  files: { task: FilesTask; result: (FileReport | undefined)[] };
  shards: { task: ShardTask; result: undefined };
}

/** A job's first message to a worker has its setup. */
export type Message =
  | { setup: Setup }
  | { [Name in keyof Tasks]: { name: Name; task: Tasks[Name]['task']; claim: Int32Array } }[keyof Tasks];
