// Reads a text apart from any run, however it was saved or packed: a list of values, or a map.

import { errorOf, type Fault } from '../../errors/faults.js';
import { ByteList } from '../../kernel/bytes.js';
import { fullModule } from '../../kernel/full-module.js';
import { INPUT_OPTIONS, type InputJob, readInputJob } from '../../options/input.js';
import { OptionReader } from '../../options/reader.js';
import type { Chunks } from '../compression/chunk-queue.js';
import { fileStatus } from '../system/status.js';
import { yieldingWaiter } from '../system/waiter.js';
import { loadPlugins } from '../threads/load-plugins.js';
import { openText } from './open.js';
import type { Source } from './source.js';

export const MOST_LIST_BYTES = 256 * 1024 * 1024;
const AMPLE_BYTES = 256 * 1024;

/** As UTF-8. Each chunk lasts until the next is asked for. */
export async function* readText(source: Source, given?: InputJob): Chunks {
  const plugins = await loadPlugins(given ?? {}, fullModule);
  const job = given ?? { command: '', ...readInputJob(new OptionReader({}, INPUT_OPTIONS, 'flags'), plugins, 'text') };
  const closers: (() => unknown)[] = [];
  function raise(fault: Fault): never {
    throw errorOf(fault);
  }
  const onClose = (close: () => unknown): void => void closers.unshift(close);
  try {
    const waiter = yieldingWaiter(() => undefined);
    yield* (await openText(source, { job, plugins, waiter, needsText: () => false, raise, onClose })).text as Chunks;
  } finally {
    for (const close of closers) await close();
  }
}

/** A list for what is made of some files. Threads share it, and so get no copy. Its pages cost nothing until they are used. */
export function sharedListFor(paths: string[]): ByteList {
  const size = paths.reduce((sum, path) => sum + (fileStatus(path)?.size ?? 0), 0);
  return new ByteList(new Uint8Array(new SharedArrayBuffer(Math.min(2 * size + AMPLE_BYTES, MOST_LIST_BYTES))));
}
