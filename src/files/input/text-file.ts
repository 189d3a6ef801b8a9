// Reads a text apart from any run, however it was saved or packed: a list of values, or the start of an input.

import { errorOf, type Fault } from '../../errors/faults.js';
import { ByteList, NO_DATA } from '../../kernel/bytes.js';
import { fullModule } from '../../kernel/full-module.js';
import { INPUT_OPTIONS, readInputJob } from '../../options/input.js';
import { OptionReader } from '../../options/reader.js';
import type { Chunks } from '../compression/chunk-queue.js';
import { platform } from '../platform/platform.js';
import { StreamInput } from '../platform/stream-input.js';
import { isTerminal } from '../system/standard-streams.js';
import { statusOf } from '../system/status.js';
import { yieldingWaiter } from '../system/waiter.js';
import { loadPlugins } from '../threads/load-plugins.js';
import { headOf } from './head.js';
import { openText } from './open.js';
import { type OpenFile, type Source, sourceStatus } from './source.js';

const START_BYTES = 64 * 1024;

/** As UTF-8. Each chunk lasts until the next is asked for. */
export async function* readText(source: Source, inputEncoding?: unknown, file?: OpenFile): Chunks {
  const plugins = await loadPlugins({ inputEncoding }, fullModule);
  const job = { command: '', ...readInputJob(new OptionReader({ inputEncoding }, INPUT_OPTIONS, 'flags'), plugins) };
  const closers: (() => unknown)[] = [];
  function raise(fault: Fault): never {
    throw errorOf(fault);
  }
  const onClose = (close: () => unknown): void => void closers.unshift(close);
  try {
    const waiter = yieldingWaiter(() => undefined);
    yield* (await openText(source, { job, plugins, waiter, needsText: () => false, raise, onClose, file }))
      .text as Chunks;
  } finally {
    for (const close of closers) await close();
  }
}

/** A file with the first bytes of standard input, which stay unread. */
async function startOfStandardInput(fd: number): Promise<OpenFile> {
  const isFile = sourceStatus({ stdin: fd }) !== undefined;
  const peeked = isFile || isTerminal(fd) ? undefined : await platform.borrowInput(fd).stream?.peek(START_BYTES);
  const bytes = isFile ? headOf(fd, new Uint8Array(START_BYTES)) : (peeked ?? NO_DATA);
  const stream = new StreamInput(
    process.getBuiltinModule('node:stream').Readable.from([bytes.subarray(0, START_BYTES)]),
  );
  return { fd, name: '', status: statusOf(fd), stream, close: () => undefined };
}

/** The start of an input's text, which is left for the run to read. It ends early at any fault, which the run will report. */
export async function startOfText(source: Source | undefined, inputEncoding: unknown): Promise<Uint8Array> {
  const text = new ByteList();
  try {
    if (!source || ('path' in source && !sourceStatus(source))) return NO_DATA;
    const file = 'stdin' in source ? await startOfStandardInput(source.stdin) : undefined;
    for await (const chunk of readText(source, inputEncoding, file)) {
      text.append(chunk);
      if (text.length >= START_BYTES) break;
    }
  } catch {
    // Packed data is cut short here as a rule.
  }
  return text.bytes;
}
