// Opens an input, and gives its text as UTF-8: unpacked if it is compressed, and converted if it is in another encoding.

import type { Plugins } from '../../engine/codec.js';
import type { Fault } from '../../errors/faults.js';
import { NO_DATA, toUtf8 } from '../../kernel/bytes.js';
import { UTF8 } from '../../options/charsets.js';
import type { InputJob } from '../../options/input.js';
import { utf8Converter } from '../../streams/saved-text.js';
import { type Compression, type Saved, sniff } from '../../streams/sniff.js';
import type { Program } from '../compression/child.js';
import type { Chunks } from '../compression/chunk-queue.js';
import { peek, type Peeked, unpack } from '../compression/unpack.js';
import type { GzipReaders } from '../gzip/reader.js';
import { IS_NODE } from '../system/built-ins.js';
import { readSome } from '../system/descriptor.js';
import type { Status } from '../system/status.js';
import type { Waiter } from '../system/waiter.js';
import { HEAD_BYTES } from './head.js';
import { expectsText, sniffText } from './not-text.js';
import type { SharedSource } from './reader.js';
import { type ChunkSource, isPlainPath, openAgain, type OpenFile, openFile, type Source } from './source.js';

/** Reads grow as an input goes on, so that small files need little memory. */
const READ_BYTES = { first: HEAD_BYTES, afterSample: 256 * 1024, most: 1024 * 1024 };
/** Smaller files are unpacked into memory, so that several can be unpacked at once. */
const PIPELINE_FROM_BYTES = 2 * 1024 * 1024;

/** An input's bytes, unpacked if they were packed. */
interface Unpacked {
  chunks: Chunks;
  /** Any thread can read from here what `chunks` has not given yet. */
  rest?: SharedSource | undefined;
  /** Resolves if the unpacker behind `rest` has succeeded. */
  done?: Promise<void> | undefined;
  /** Gives the bytes that have been read from the disk, where that is not the length of the text. */
  bytesRead?: (() => number) | undefined;
}

/** A text that any thread can read: its start, and then where the rest is, if there is any. */
export interface SharedText extends Pick<Unpacked, 'rest' | 'done'> {
  head: Uint8Array;
}

/** An open input, and what was found out about it. */
export interface InputText extends Pick<Unpacked, 'bytesRead'> {
  /** As UTF-8 without a byte-order mark. Chunks have to be passed on by the thread that opened the input. */
  text: SharedText | Chunks;
  file?: OpenFile;
  compression?: Compression | undefined;
  saved: Saved;
}

export interface OpeningSetting {
  job: InputJob;
  plugins: Plugins;
  waiter: Waiter;
  /** Whether a file is refused unless it is text. */
  needsText: (source: Source, status: Status) => boolean;
  /** Without it, only this thread reads, and the text is always chunks. */
  gzipReaders?: () => Promise<GzipReaders>;
  /** Gets the first place at which the input is not valid in its encoding. */
  raise: (fault: Fault) => void;
  /** Takes a function that undoes a step of the opening. */
  onClose: (close: () => unknown) => void;
}

async function* chunksOf(
  readInto: (target: Uint8Array) => Promise<number>,
  waiter: Waiter,
): AsyncGenerator<Uint8Array, undefined> {
  for (let buffer = Buffer.allocUnsafe(READ_BYTES.first), total = 0; ;) {
    // An unpacker that was stopped may still ask for more, and by then the descriptor may be another file's.
    waiter.check();
    const length = await readInto(buffer);
    if (length === 0) return;
    yield buffer.subarray(0, length);
    total += length;
    const size = total < READ_BYTES.most ? READ_BYTES.afterSample : READ_BYTES.most;
    if (total >= READ_BYTES.first && size > buffer.length) buffer = Buffer.allocUnsafe(size);
  }
}

async function* followedBy(chunks: Chunks | Uint8Array[], done?: Promise<void>): AsyncGenerator<Uint8Array, undefined> {
  yield* chunks;
  await done;
}

function gunzipped({ fd, name }: OpenFile, head: Uint8Array, readers: GzipReaders, setting: OpeningSetting): Unpacked {
  const { waiter } = setting;
  const gzip = readers.open(fd, head);
  setting.onClose(() => readers.close(gzip));
  return {
    chunks: chunksOf((target) => readers.read(gzip, target, name, waiter), waiter),
    rest: { gzip, name },
    bytesRead: () => readers.reader(gzip).bytesRead,
  };
}

/** Has the program read the file itself, and threads read its output. It gives nothing where that cannot be, or does not pay. */
async function piped(
  program: Program,
  input: OpenFile,
  { waiter, onClose }: OpeningSetting,
): Promise<Unpacked | undefined> {
  const { name, status } = input;
  const file = status.size >= PIPELINE_FROM_BYTES ? openAgain(input) : undefined;
  if (!file) return undefined;
  onClose(() => file.close());
  const pipeline = await (await import('../compression/program.js')).startPipeline(program, file.fd);
  if (!pipeline) return undefined;
  onClose(() => pipeline.close());
  let counted = 0;
  const done = pipeline.done.then(() => void (counted = status.size));
  done.catch(() => undefined);
  const rest = { fd: pipeline.fd, name };
  const chunks = chunksOf((target) => readSome(rest, target, waiter), waiter);
  return { chunks: followedBy(chunks, done), rest, done, bytesRead: () => file.offset() ?? counted };
}

async function* asUtf8(chunks: Chunks, saved: Saved, { job, plugins, raise }: OpeningSetting): Chunks {
  const convert = utf8Converter(saved, job, plugins, raise);
  // The first chunk has all of the byte-order mark.
  let skipped = saved.bomLength;
  for await (const chunk of chunks) {
    yield* convert(chunk.subarray(skipped), false);
    skipped = 0;
  }
  yield* convert(NO_DATA, true);
}

/** A slice of a large chunk is converted at a time, so that the event loop is served in between. */
async function* inSlices(chunks: Chunks, count: (bytes: number) => void): Chunks {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += READ_BYTES.most) {
      const slice = chunk.subarray(at, at + READ_BYTES.most);
      count(slice.length);
      yield slice;
    }
  }
}

async function openChunks({ chunks }: ChunkSource, setting: OpeningSetting): Promise<InputText> {
  let counted = 0;
  const first = await peek(
    inSlices(chunks, (bytes) => (counted += bytes)),
    setting.job,
  );
  const { compression } = first.saved;
  const filtering = compression && unpack(compression, first.chunks);
  if (filtering) setting.onClose(() => filtering.close());
  const { saved, chunks: text } = filtering ? await peek(filtering.output, setting.job) : first;
  return { compression, saved, text: asUtf8(text, saved, setting), bytesRead: () => counted };
}

export async function openText(source: Source, setting: OpeningSetting): Promise<InputText> {
  // One value is UTF-8, whatever its first bytes are.
  if ('text' in source) return { text: followedBy([toUtf8(source.text)]), saved: { encoding: UTF8, bomLength: 0 } };
  if ('chunks' in source) return openChunks(source, setting);
  const { job, waiter, onClose, gzipReaders } = setting;
  const file = await openFile(source, waiter);
  onClose(() => file.close());
  let counted = 0;
  async function readInto(target: Uint8Array): Promise<number> {
    const length = await (file.stream ? waiter.during(file.stream.read(target)) : readSome(file, target, waiter));
    counted += length;
    return length;
  }

  async function unpacked(compression: Compression, { head, chunks }: Peeked): Promise<Unpacked> {
    if (compression === 'gzip' && !file.stream && gzipReaders)
      return gunzipped(file, head, await gzipReaders(), setting);
    const pipeline =
      compression !== 'gzip' && gzipReaders && isPlainPath(source)
        ? await piped(compression, file, setting)
        : undefined;
    if (pipeline) return pipeline;
    const filtering = unpack(compression, chunks);
    onClose(() => filtering.close());
    return { chunks: filtering.output, bytesRead: () => counted };
  }

  const judge = expectsText(job) && setting.needsText(source, file.status) ? sniffText : sniff;
  const first = await peek(chunksOf(readInto, waiter), job, judge);
  const { compression } = first.saved;
  const rest = file.stream || !gzipReaders ? undefined : { fd: file.fd, name: file.name };
  const bytes: Unpacked = compression ? await unpacked(compression, first) : { chunks: first.chunks, rest };
  const { saved, head, chunks, follows } = compression ? await waiter.during(peek(bytes.chunks, job, judge)) : first;
  const about = { file, compression, saved };
  const isShared = saved.encoding === UTF8 && !saved.compression && bytes.rest && follows !== 'failure';
  if (!isShared)
    return { ...about, text: asUtf8(chunks, saved, setting), bytesRead: bytes.bytesRead ?? (() => counted) };
  // The offset of standard input is shared with other programs, and Deno reads by position by moving the offset.
  const isByPosition =
    IS_NODE && !compression && isPlainPath(source) && file.status.size > head.length && file.status.kind === 'file';
  const range = isByPosition && {
    fd: file.fd,
    name: file.name,
    from: head.length,
    to: file.status.size,
    isSlice: false,
  };
  // A terminal that has given its end of file would wait for more if it were read again.
  const more = follows === 'more' ? { rest: range || bytes.rest, done: bytes.done } : {};
  return { ...about, text: { head: head.subarray(saved.bomLength), ...more }, bytesRead: bytes.bytesRead };
}
