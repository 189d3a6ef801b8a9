// Opens an input, and unpacks it if its first bytes say that it is compressed.

import type { Stats } from 'node:fs';
import type { Chunks } from '../compression/chunk-queue.js';
import type { Program } from '../compression/helper.js';
import type { Lanes } from '../compression/lanes.js';
import { peek, unpack } from '../compression/unpack.js';
import { readSome } from '../io/descriptor.js';
import { type Input, isPlainPath, openAgain, openInput, type Source } from '../io/input.js';
import type { Pacer } from '../io/pacer.js';
import type { InputJob } from '../job/job.js';
import { toUtf8 } from '../kernel/bytes.js';
import { type Compression, SAMPLE_BYTES } from '../stream/sniff.js';
import type { Readout } from '../threads/ledger.js';

/** Reads grow as an input goes on, so that small files need little memory. */
const READ_BYTES = { afterSample: 256 * 1024, most: 1024 * 1024 };
/** Smaller files are unpacked into memory, so that several can be at once. */
const PIPELINE_FROM_BYTES = 2 * 1024 * 1024;

/** An input's bytes, unpacked if they were packed. */
export interface Opened {
  chunks: Chunks;
  stats?: Stats;
  compression?: Compression;
  /** From which any thread can read what `chunks` has not given yet. */
  rest?: Readout;
  /** Resolves if the end of `rest` is the text's. */
  done?: Promise<void>;
  /** Those that `chunks` or an unpacker has read, as they are on the disk. */
  bytesRead?: () => number;
}

export interface OpeningSetting {
  job: InputJob;
  pacer: Pacer;
  lanes: () => Promise<Lanes>;
  /** Takes what undoes a step. */
  onClose: (close: () => unknown) => void;
}

async function* chunksOf(
  readInto: (target: Uint8Array) => Promise<number>,
  pacer: Pacer,
): AsyncGenerator<Uint8Array, undefined> {
  for (let buffer = new Uint8Array(SAMPLE_BYTES), total = 0; ;) {
    // An unpacker that was stopped may still ask for more, and by then the descriptor may be another file's.
    pacer.attend();
    const length = await readInto(buffer);
    if (length === 0) return;
    yield buffer.subarray(0, length);
    total += length;
    const size = total < READ_BYTES.most ? READ_BYTES.afterSample : READ_BYTES.most;
    if (total >= SAMPLE_BYTES && size > buffer.length) buffer = new Uint8Array(size);
  }
}

async function* followedBy(chunks: Chunks | Uint8Array[], done?: Promise<void>): AsyncGenerator<Uint8Array, undefined> {
  yield* chunks;
  await done;
}

async function inLane({ fd, name }: Input, head: Uint8Array, setting: OpeningSetting): Promise<Opened> {
  const { pacer } = setting;
  const lanes = await setting.lanes();
  const lane = lanes.open(fd, head);
  setting.onClose(() => lanes.close(lane));
  return {
    chunks: chunksOf((target) => lanes.read(lane, target, name, pacer), pacer),
    rest: { lane, name },
    bytesRead: () => lanes.lane(lane).bytesRead,
  };
}

/** The program reads the file itself, and threads read its output. Nothing where that cannot be, or does not pay. */
async function inPipeline(
  program: Program,
  input: Input,
  { pacer, onClose }: OpeningSetting,
): Promise<Opened | undefined> {
  const { name, stats } = input;
  const file = stats.size >= PIPELINE_FROM_BYTES ? openAgain(input) : undefined;
  if (!file) return undefined;
  onClose(() => file.close());
  const pipeline = await (await import('../compression/program.js')).startPipeline(program, file.fd);
  if (!pipeline) return undefined;
  onClose(() => pipeline.close());
  let counted = 0;
  const done = pipeline.done.then(() => void (counted = stats.size));
  done.catch(() => undefined);
  const rest = { fd: pipeline.fd, name };
  const chunks = chunksOf((target) => readSome(rest, target, pacer), pacer);
  return { chunks: followedBy(chunks, done), rest, done, bytesRead: () => file.offset() ?? counted };
}

export async function openSource(source: Source, setting: OpeningSetting): Promise<Opened> {
  if ('text' in source) return { chunks: followedBy([toUtf8(source.text)]) };
  const { job, pacer, onClose } = setting;
  const input = await openInput(source, pacer);
  onClose(() => input.close());
  const { fd, name, stats } = input;
  let counted = 0;
  const bytesRead = (): number => counted;
  async function readInto(target: Uint8Array): Promise<number> {
    const length = await readSome(input, target, pacer);
    counted += length;
    return length;
  }

  const { saved, head, isWhole, chunks } = await peek(chunksOf(readInto, pacer), job);
  const { compression } = saved;
  // A terminal that has given its end of file would wait for more if it were read again.
  if (!compression) return { chunks, stats, bytesRead, ...(!isWhole && { rest: { fd, name } }) };
  if (compression === 'gzip') return { stats, compression, ...(await inLane(input, head, setting)) };
  const piped = isPlainPath(source) ? await inPipeline(compression, input, setting) : undefined;
  if (piped) return { stats, compression, ...piped };
  const filtering = unpack(compression, chunks);
  onClose(() => filtering.close());
  return { chunks: filtering.output, stats, compression, bytesRead };
}
