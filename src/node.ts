/**
 * Files, Buffers and Node.js streams, on the same engine and pool as the commands.
 * @module
 */

import { isUtf8 } from 'node:buffer';
import { addAbortSignal, type Transform } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { charsets } from './coding/charsets/tables.js';
import { DECODE, ENCODE } from './coding/commands.js';
import type { Options } from './coding/options.js';
import { withRecordFormats } from './commands/encode-decode/records.js';
import type {
  Chain,
  CommandName,
  CommandOptions,
  EditChain,
  OptionsArgument,
  StreamSettings,
} from './commands/options.js';
import { commandNamed } from './commands/table.js';
import type { Command } from './engine/command.js';
import { UrlmillError, wrongArgument } from './errors/errors.js';
import { ChunkQueue } from './files/compression/chunk-queue.js';
import { runEach } from './files/each-file/scheduler.js';
import type { FileResult } from './files/each-file/types.js';
import type { Source } from './files/input/source.js';
import { runJob } from './files/one-output.js';
import type { Progress, Totals } from './files/progress.js';
import {
  EACH_FILE_OPTIONS,
  FILE_OPTIONS,
  type JobRequest,
  type Outcome,
  readEachFileRequest,
  readJobRequest,
  readRequest,
} from './files/request.js';
import { yieldingWaiter } from './files/system/waiter.js';
import { RunTransform, valueTransform } from './files/transform.js';
import { expectBytes } from './kernel/bytes.js';
import { fullModule } from './kernel/full-module.js';
import type { InputOptions } from './options/input.js';
import { OptionReader } from './options/reader.js';
import { STREAM_OPTIONS } from './streams/chunk-stream.js';
import { valueCoder } from './values/coder.js';

export type * from './commands/options.js';
export type { FileResult, InputOptions, Options, Progress, Totals };

/** What a call that can use the pool takes beside its command's options. */
export interface PoolSettings extends StreamSettings {
  /** The most threads, the calling one included. Default the cores available. The output never depends on it. */
  jobs?: number | undefined;
  /** Stops the job. A promise rejects with its reason, and a Transform is destroyed. An output file stays as it was. */
  signal?: AbortSignal | undefined;
  /** Called about 20 times a second, and once at the end. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** The same for a call on files. */
export interface FileSettings extends PoolSettings {
  /** The level for an output named `.gz`, `.xz` or `.bz2` (1 to 9), or `.zst` (1 to 22). */
  level?: number | undefined;
  /** Do only the Kth of N shares of the input, from 1. The outputs of all N, joined, are that of the whole run. */
  slice?: readonly [k: number, n: number] | undefined;
  /** Patterns of the base names of the only files that a folder stands for. `*` is any text, and `?` one character. */
  include?: string | readonly string[] | undefined;
  /** Patterns of those that it does not stand for. */
  exclude?: string | readonly string[] | undefined;
}

/** The options of `encodeFile` and `decodeFile`. */
export interface FileOptions extends Options, FileSettings {}

/** Where `runEachFile` writes: over each input, or into a folder. */
export interface EachFileSettings extends FileSettings {
  /** Replace each input whose text changes. */
  inPlace?: boolean | undefined;
  /** Write each input to this folder, under its base name or its path within the folder that was named. */
  outputDir?: FileName | undefined;
}

/** What a Transform takes beside its command's options. */
export interface TransformSettings extends PoolSettings {
  /** How many bytes each side holds before it pushes back, as in any Node.js stream. */
  highWaterMark?: number | undefined;
  /** Each chunk is one value, as for a coder's `run`. What a filter drops gives no chunk. */
  objectMode?: boolean | undefined;
}

/** A path, or a `file:` URL. */
export type FileName = string | URL;

const plugins = /* @__PURE__ */ withRecordFormats({ charsets, isUtf8, module: fullModule });

const BYTES_OPTIONS = [...STREAM_OPTIONS, 'jobs', 'signal', 'onProgress'];

function pathOf(name: string, file: unknown): string {
  if (file instanceof URL && file.protocol === 'file:') return fileURLToPath(file);
  if (typeof file === 'string' && file !== '' && !file.includes('\0')) return file;
  throw wrongArgument(name, 'a path or a file: URL', file);
}

function readSignal(reader: OptionReader<string>): AbortSignal | undefined {
  const signal = reader.get('signal');
  return signal === undefined || signal instanceof AbortSignal ? signal : reader.reject('signal', 'an AbortSignal');
}

function transformFor(command: Command, options: unknown): Transform {
  const reader = new OptionReader(options, [...command.options, ...BYTES_OPTIONS, 'highWaterMark', 'objectMode']);
  const highWaterMark =
    reader.get('highWaterMark') === 0 ? 0 : reader.count('highWaterMark', Number.MAX_SAFE_INTEGER, ', or 0');
  const { signal, ...callbacks } = readCallbacks(reader);
  const own = Object.fromEntries(command.options.map((name) => [name, reader.get(name)]));
  const transform = reader.boolean('objectMode')
    ? valueTransform(valueCoder(command, { ...own, onWarning: callbacks.onWarning }, plugins), highWaterMark)
    : new RunTransform({ ...callbacks, ...readJobRequest(command, reader, plugins, []) }, highWaterMark);
  return signal ? addAbortSignal(signal, transform) : transform;
}

function fileReader(command: Command, options: unknown, more: readonly string[] = []): OptionReader<string> {
  const known = new Set([...command.options, ...STREAM_OPTIONS, ...FILE_OPTIONS, ...more, 'signal', 'onProgress']);
  return new OptionReader(options, [...known]);
}

/** Gives each kind of warning of a call to the process, once. */
function warningEmitter(): (warning: UrlmillError) => void {
  const codes = new Set<string>();
  return ({ code, message }) => {
    if (!codes.has(code)) process.emitWarning(message, { type: 'UrlmillWarning', code });
    codes.add(code);
  };
}

function readCallbacks(reader: OptionReader<string>): Pick<JobRequest, 'signal' | 'onProgress' | 'onWarning'> {
  return {
    signal: readSignal(reader),
    onProgress: reader.callback('onProgress'),
    onWarning: reader.callback('onWarning') ?? warningEmitter(),
  };
}

/** Copying a long result at once would hold up the event loop. */
async function joined(parts: Uint8Array[]): Promise<Buffer> {
  const result = Buffer.allocUnsafe(parts.reduce((length, part) => length + part.length, 0));
  const waiter = yieldingWaiter(() => undefined);
  let at = 0;
  for (const part of parts) {
    result.set(part, at);
    at += part.length;
    await waiter.pause();
  }
  return result;
}

function sourcesOf(input: unknown): Source[] {
  const inputs: unknown[] = Array.isArray(input) ? input : [input];
  // A pattern that matched no file must not empty the output.
  if (inputs.length === 0) throw new UrlmillError('invalid-argument', 'input must name at least one file');
  return inputs.map((file) => ({ path: pathOf('input', file) }));
}

async function runCommand(command: Command, input: unknown, output: unknown, options: unknown): Promise<Outcome> {
  const reader = fileReader(command, options);
  return runJob({
    ...readCallbacks(reader),
    ...readRequest(command, reader, plugins, sourcesOf(input), pathOf('output', output)),
  });
}

/**
 * Runs a command on one file, or on several files and folders in turn, with the command's bytes. The output is replaced only on success,
 * and may be an input. For `check` and `mask` with `list`, the result has the count of `findings`.
 * @example await runFiles('get', ['a.log.gz', 'b.log.gz'], 'out.tsv', { items: ['path'], format: 'log', field: 'request' })
 */
export function runFiles<Name extends CommandName>(
  command: Name,
  input: FileName | readonly FileName[],
  output: FileName,
  ...options: OptionsArgument<Name, FileSettings>
): Promise<
  Name extends 'check' ? Totals & { findings: number } : Name extends 'mask' ? Totals & { findings?: number } : Totals
>;
/**
 * The same for a chain, which reads its records once.
 * @example await runFiles([['query', { sort: true }], ['unique']], 'in.csv', 'out.csv', { format: 'csv', field: 'url' })
 */
export function runFiles(
  chain: Chain,
  input: FileName | readonly FileName[],
  output: FileName,
  options?: InputOptions & FileSettings,
): Promise<Totals & { findings?: number }>;
export async function runFiles(command: unknown, input: unknown, output: unknown, options?: unknown): Promise<Totals> {
  return runCommand(commandNamed(command), input, output, options);
}

/**
 * Runs a command on files and folders, with an output for each file: `inPlace`, or in `outputDir`. A file that fails
 * stays as it was and has its `error` in the list, and the others go on.
 * @example await runEachFile('mask', 'logs', { only: 'token', outputDir: 'safe' })
 */
export function runEachFile<Name extends CommandName>(
  command: Name,
  inputs: FileName | readonly FileName[],
  options: CommandOptions[Name] & EachFileSettings,
): Promise<FileResult[]>;
/** The same for a chain. */
export function runEachFile(
  chain: EditChain,
  inputs: FileName | readonly FileName[],
  options: InputOptions & EachFileSettings,
): Promise<FileResult[]>;
export async function runEachFile(name: unknown, inputs: unknown, options: unknown): Promise<FileResult[]> {
  const command = commandNamed(name);
  const folder = fileReader(command, options, EACH_FILE_OPTIONS).get('outputDir');
  const withPath = folder instanceof URL ? { ...(options as object), outputDir: pathOf('outputDir', folder) } : options;
  const reader = fileReader(command, withPath, EACH_FILE_OPTIONS);
  const request = readEachFileRequest(command, reader, plugins, sourcesOf(inputs));
  return (await runEach({ ...readCallbacks(reader), ...request })).files;
}

/**
 * Runs a command on a text file's bytes, compressed or not, and gives what `runFiles` would write.
 * @example await runBuffer('mask', body, { jobs: 2 })
 */
export function runBuffer<Name extends CommandName>(
  command: Name,
  data: Uint8Array,
  ...options: OptionsArgument<Name, PoolSettings>
): Promise<Buffer>;
/** The same for a chain. */
export function runBuffer(chain: Chain, data: Uint8Array, options?: InputOptions & PoolSettings): Promise<Buffer>;
export async function runBuffer(name: unknown, data: unknown, options?: unknown): Promise<Buffer> {
  const command = commandNamed(name);
  const reader = new OptionReader(options, [...command.options, ...BYTES_OPTIONS]);
  expectBytes('data', data);
  const [chunks, parts] = [new ChunkQueue(Infinity), [] as Uint8Array[]];
  void chunks.put(data);
  chunks.end();
  const request = readJobRequest(command, reader, plugins, [{ chunks, size: data.length }]);
  await runJob({ ...readCallbacks(reader), ...request, output: (bytes) => void parts.push(bytes) });
  return joined(parts);
}

/**
 * A Transform that runs a command on a text file's bytes, compressed ones included.
 * @example createTransform('decode', { format: 'log', field: 'request' })
 */
export function createTransform<Name extends CommandName>(
  command: Name,
  ...options: OptionsArgument<Name, TransformSettings>
): Transform;
/** The same for a chain. */
export function createTransform(chain: Chain, options?: InputOptions & TransformSettings): Transform;
export function createTransform(command: unknown, options?: unknown): Transform {
  return transformFor(commandNamed(command), options);
}

/**
 * Encodes a file line by line, as `urlmill encode` does. The output is replaced only on success,
 * and may be the input.
 * @example await encodeFile('urls.txt', 'encoded.txt.gz', { set: 'component' })
 */
export function encodeFile(input: FileName, output: FileName, options?: FileOptions): Promise<Totals> {
  return runCommand(ENCODE, [input], output, options);
}

/** Decodes a file, as `urlmill decode` does. The output is replaced only on success, and may be the input. */
export function decodeFile(input: FileName, output: FileName, options?: FileOptions): Promise<Totals> {
  return runCommand(DECODE, [input], output, options);
}

/** A Transform that encodes a text file's bytes line by line, as the command does, compressed ones included. */
export function encodeTransform(options?: Options & TransformSettings): Transform {
  return transformFor(ENCODE, options);
}

/** A Transform that decodes a text file's bytes, as the command does, compressed ones included. */
export function decodeTransform(options?: Options & TransformSettings): Transform {
  return transformFor(DECODE, options);
}
