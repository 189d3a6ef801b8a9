// zstd, xz and bzip2, by the system's programs. Node.js has only zstd, from 22.15 on, and that is slower.

import { once } from 'node:events';
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { unlessStopped } from '../system/waiter.js';
import { codeOf } from '../system/errors.js';
import { copyOf } from '../../kernel/bytes.js';
import type { Chunks, Filter } from './chunk-queue.js';
import { damaged } from './chunk-queue.js';
import { Helper, type Program } from './child.js';

/** Without --long, zstd refuses what was packed with --long. */
const UNPACK: Record<Program, string[]> = { zstd: ['-dcq', '--long=31'], xz: ['-dc'], bzip2: ['-dc'] };

type Blame = (cause: string, offset: number) => UrlmillError;

function blameData(program: Program): Blame {
  return (cause, offset) => damaged(program, cause, offset);
}

async function expectSuccess(helper: Helper, blame: Blame): Promise<void> {
  const cause = await helper.verdict();
  if (cause !== undefined) throw blame(cause, helper.bytesFed);
}

/** Nothing if the program is missing, and the runtime can stand in for it. */
function startUnlessBuiltIn(program: Program, args: string[], input?: number): Promise<Helper | undefined> {
  return Helper.start(program, args, input).catch(async (error: unknown) => {
    if (program === 'zstd' && codeOf(error) === 'ENOENT' && (await import('./zstd.js')).HAS_ZSTD) return undefined;
    throw error;
  });
}

type BuiltIn = (zstd: typeof import('./zstd.js')) => Filter;

function programFilter(program: Program, args: string[], blame: Blame, builtIn: BuiltIn): Filter {
  return async (input, output, signal) => {
    const helper = await startUnlessBuiltIn(program, args);
    if (!helper) return builtIn(await import('./zstd.js'))(input, output, signal);
    output.takeFrom(helper.stdout);
    const done = once(helper.stdout, 'end').then(() => expectSuccess(helper, blame));
    try {
      await unlessStopped(Promise.all([helper.feed(input), done]), signal);
    } finally {
      await helper.close();
    }
  };
}

export function programUnpacker(program: Program): Filter {
  return programFilter(program, UNPACK[program], blameData(program), (zstd) => zstd.zstdUnpacker);
}

/** A program that reads a file itself, and whose output any thread may read. */
export interface Pipeline {
  fd: number;
  /** Resolves if the output is whole. */
  done: Promise<void>;
  close(): Promise<void>;
}

export async function startPipeline(program: Program, file: number): Promise<Pipeline | undefined> {
  const helper = await startUnlessBuiltIn(program, UNPACK[program], file);
  if (!helper) return undefined;
  const fd = helper.takeOutput();
  if (fd === undefined) return helper.close().then(() => undefined);
  const done = expectSuccess(helper, blameData(program));
  done.catch(() => undefined);
  return { fd, done, close: () => helper.close() };
}

/** Above these levels a packer takes some hundred MiB at once, unless it is told that the text is short. */
const MODEST_LEVELS: Record<Program, number> = { zstd: 9, xz: 6, bzip2: 9 };
const SHORT_TEXT_BYTES = 32 * 1024 * 1024;
const LEAST_XZ_DICTIONARY = 4096;

/** The same text, and its size if it ends within `most` bytes. */
async function sized(text: Chunks, most: number): Promise<{ chunks: Chunks; size?: number }> {
  const source = text[Symbol.asyncIterator]();
  const head: Uint8Array[] = [];
  let size = 0;
  for (let next; size < most && !(next = await source.next()).done; size += next.value.length)
    head.push(copyOf(next.value));
  async function* chunks(): AsyncGenerator<Uint8Array, undefined> {
    yield* head.splice(0);
    yield* { [Symbol.asyncIterator]: () => source };
  }
  return { chunks: chunks(), ...(size < most && { size }) };
}

function packArguments(program: Program, level: number, threads: number, size: number | undefined): string[] {
  if (program === 'zstd')
    return ['-cq', '--ultra', `-${level}`, `-T${threads}`, ...(size === undefined ? [] : [`--stream-size=${size}`])];
  if (program === 'bzip2') return ['-c', `-${level}`];
  // On one thread, because xz writes other bytes on several.
  const dictionary = size === undefined ? '' : `,dict=${Math.max(size, LEAST_XZ_DICTIONARY)}`;
  return ['-c', '-T1', `--lzma2=preset=${level}${dictionary}`];
}

export function programPacker(program: Program, level: number, threads: number): Filter {
  const blame: Blame = (cause) =>
    new UrlmillError('EIO', `${program} could not compress the output: ${visible(cause)}`);
  return async (text, output, signal) => {
    const { chunks, size } = await sized(text, level > MODEST_LEVELS[program] ? SHORT_TEXT_BYTES : 0);
    const args = packArguments(program, level, threads, size);
    await programFilter(program, args, blame, (zstd) => zstd.zstdPacker(level, size))(chunks, output, signal);
  };
}
