// What a run is asked to do, and what it tells.

import type { Plugins, RecordCounts } from '../engine/codec.js';
import type { Command } from '../engine/command.js';
import { type UrlmillError, usageError } from '../errors/errors.js';
import type { InputJob } from '../options/input.js';
import { optionName, optionNames, type OptionReader } from '../options/reader.js';
import type { Compression } from '../streams/sniff.js';
import { compressionNamed } from './compression/pack.js';
import { type FileChoice, readFileChoice } from './input/folders.js';
import { isPlainPath, type Source } from './input/source.js';
import type { ByteSink } from './output/open.js';
import type { Progress, Totals } from './progress.js';
import { readSlice, type Slice } from './slices/shares.js';

const MOST_JOBS = 256;

/** Settings for tests, which need many shards and busy workers from little input. */
export interface Tuning {
  shardBytes?: number;
  /** All the threads of `jobs` start at once. */
  allThreads?: boolean;
  /** The main thread leaves all shards to the workers. */
  workersOnly?: boolean;
  /** The most memory for the table of `count` or `unique`. */
  tallyBytes?: number;
}

/** What is known of an input once it has been read. */
export interface InputStats extends RecordCounts {
  /** How it was read, in words. */
  choice: string;
  /** Its length once it is decompressed and in UTF-8. */
  textBytes: number;
}

/** What is asked of a job on files, wherever its output goes. */
export interface JobRequest {
  job: InputJob;
  plugins: Plugins;
  /** Files, folders and so on. */
  sources: Source[];
  choice?: FileChoice;
  /** It is checked once the compression is known. */
  level?: unknown;
  /** Whether the output starts with a byte-order mark. By default a table, a text or a file that is replaced keeps its own. */
  bom?: boolean | undefined;
  slice?: Slice | undefined;
  /** The most threads, the calling one included. */
  jobs?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  onWarning?: ((warning: UrlmillError) => void) | undefined;
  /** Gets the error of each file that fails, in its turn among the warnings. With it, one output goes on after such a file of a folder. */
  onFailure?: ((error: UrlmillError) => void) | undefined;
  onInput?: ((stats: InputStats) => void) | undefined;
  tuning?: Tuning;
}

export interface Request extends JobRequest {
  /** A path, the descriptor of standard output, or what takes the bytes. */
  output: string | number | ByteSink;
  /** As the output's name asks. Where that does not tell, an input that is replaced keeps its own. */
  compression?: Compression | undefined;
}

export interface EachFileRequest extends JobRequest {
  /** Without it, each input is replaced. */
  outputDir: string | undefined;
}

export interface Outcome extends Totals {
  /** For a job that lists them. */
  findings?: number;
}

/** Those that are read beside the command's own. */
export const FILE_OPTIONS = ['bom', 'jobs', 'level', 'slice', 'include', 'exclude'] as const;

/** Checks all options, and touches no file. */
export function readJobRequest(
  command: Command,
  reader: OptionReader<string>,
  plugins: Plugins,
  sources: Source[],
): JobRequest {
  const job = command.read(reader, sources.some((source) => 'text' in source) ? 'value' : 'text', plugins);
  const apart = ['slice', ...EACH_FILE_OPTIONS].find((option) => reader.get(option));
  if (command.collector && apart) {
    const advice =
      apart === 'slice'
        ? 'beyond one machine, use Spark, as docs/clusters.md shows'
        : 'name one output, which may be an input';
    throw usageError(
      `${job.command} works on all its inputs together, and takes no ${optionName(reader.spelling, apart)}; ${advice}`,
    );
  }
  return {
    job,
    plugins,
    sources,
    choice: readFileChoice(reader),
    level: reader.get('level'),
    bom: reader.boolean('bom'),
    slice: readSlice(reader),
    jobs: reader.count('jobs', MOST_JOBS),
  };
}

export function readRequest(
  command: Command,
  reader: OptionReader<string>,
  plugins: Plugins,
  sources: Source[],
  output: string | number,
): Request {
  const request = readJobRequest(command, reader, plugins, sources);
  const job = { ...request.job, outputName: String(output) };
  return { ...request, job, output, compression: compressionNamed(String(output), job.raw) };
}

export const EACH_FILE_OPTIONS = ['inPlace', 'outputDir'] as const;

export function readEachFileRequest(
  command: Command,
  reader: OptionReader<string>,
  plugins: Plugins,
  sources: Source[],
): EachFileRequest {
  const inPlace = reader.boolean('inPlace') ?? false;
  const outputDir = reader.string('outputDir', 'the name of a folder', (path) => path !== '' && !path.includes('\0'));
  if (inPlace && outputDir !== undefined) reader.rejectPair('inPlace', 'does not go with', 'outputDir');
  const [inPlaceName, outputDirName] = optionNames(reader.spelling, ...EACH_FILE_OPTIONS);
  const given = inPlace ? inPlaceName : outputDirName;
  if (!inPlace && outputDir === undefined) throw usageError(`${inPlaceName} or ${outputDirName} is needed`);
  const request = readJobRequest(command, reader, plugins, sources);
  const { job } = request;
  if (job.output)
    throw usageError(
      `${given} is for commands that write their records back, which ${job.command} does not; name one output instead`,
    );
  if (!sources.every(isPlainPath))
    throw usageError(`${given} needs files or folders, and takes no standard input or text`);
  return { ...request, job: { ...job, inPlace, notesChange: true }, outputDir };
}
