// zstd, xz and bzip2, by the system's programs. They are on every Node.js, and faster than its own zstd.

import { once } from 'node:events';
import { UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { unlessStopped } from '../io/pacer.js';
import type { Filter } from './chunk-queue.js';
import { damaged, DATA_AFTER_END } from './damage.js';
import { Helper, type Program } from './helper.js';

/** Without --long, zstd refuses what was packed with --long. */
const UNPACK: Record<Program, string[]> = { zstd: ['-dcq', '--long=31'], xz: ['-dc'], bzip2: ['-dc'] };

type Blame = (cause: string, offset: number) => UrlmillError;

function blameData(program: Program): Blame {
  return (cause, offset) => damaged(program, cause.includes('trailing garbage') ? DATA_AFTER_END : cause, offset);
}

async function expectSuccess(helper: Helper, blame: Blame): Promise<void> {
  const cause = await helper.verdict();
  if (cause !== undefined) throw blame(cause, helper.bytesFed);
}

function programFilter(program: Program, args: string[], blame: Blame): Filter {
  return async (input, output, signal) => {
    const helper = await Helper.start(program, args);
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
  return programFilter(program, UNPACK[program], blameData(program));
}

/** A program that reads a file itself, and whose output any thread may read. */
export interface Pipeline {
  fd: number;
  /** Resolves if the output is whole. */
  done: Promise<void>;
  close(): Promise<void>;
}

export async function startPipeline(program: Program, file: number): Promise<Pipeline | undefined> {
  const helper = await Helper.start(program, UNPACK[program], file);
  const fd = helper.takeOutput();
  if (fd === undefined) return helper.close().then(() => undefined);
  const done = expectSuccess(helper, blameData(program));
  done.catch(() => undefined);
  return { fd, done, close: () => helper.close() };
}

export function zstdPacker(level: number, threads: number): Filter {
  const args = ['-cq', '--ultra', `-${level}`, `-T${threads}`];
  return programFilter(
    'zstd',
    args,
    (cause) => new UrlmillError('EIO', `zstd could not pack the output: ${visible(cause)}`),
  );
}
