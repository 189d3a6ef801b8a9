// Runs a job as a command: with warnings, progress, statistics and signals.

import type { UrlmillError } from '../errors/errors.js';
import { runJob } from '../files/one-output.js';
import { isReplaced } from '../files/output/open.js';
import { platform } from '../files/platform/platform.js';
import type { Progress, Totals } from '../files/progress.js';
import type { EachFileRequest, InputStats, JobRequest, Outcome, Request } from '../files/request.js';
import { IS_NODE } from '../files/system/built-ins.js';
import { codeOf, IoError } from '../files/system/errors.js';
import { isTerminal } from '../files/system/standard-streams.js';
import { now } from '../files/system/waiter.js';
import { usableCores } from '../files/threads/cores.js';
import { endPool } from '../files/threads/piscina.js';
import { prepareFor } from '../files/threads/pool.js';
import type { FlagValues } from '../options/flags.js';
import type { ProgressBar } from './progress-bar.js';
import { requestFor } from './request.js';
import type { CommandLine } from './steps.js';
import { complain, EXIT, type Invocation, isClosedPipe, warn } from './terminal.js';

const PROGRESS_DELAY_MS = 1000;

export interface Display {
  progress?: boolean | undefined;
  stats?: boolean | undefined;
}

/** The lines of `--stats`. The rate counts text, since a compressed byte says nothing about the work. */
function describeRun(
  { job }: JobRequest,
  inputs: InputStats[],
  { bytesRead, bytesWritten }: Totals,
  seconds: number,
): string[] {
  const sumOf = (name: 'textBytes' | 'read' | 'kept'): number => inputs.reduce((sum, input) => sum + input[name], 0);
  const textBytes = sumOf('textBytes');
  const asStored = textBytes === bytesRead ? '' : ` (${bytesRead} as stored)`;
  const drops = (job.steps ?? [job]).some(({ command }) => command === 'filter' || command === 'unique');
  return [
    ...(job.choosesFormat ? new Set(inputs.map(({ choice }) => choice)) : []),
    ...(drops ? [`${sumOf('read')} records read, ${sumOf('kept')} kept`] : []),
    `${textBytes} bytes in${asStored}, ${bytesWritten} bytes out, ${seconds.toFixed(3)} s, ${(textBytes / seconds / 1e6).toFixed(1)} MB/s`,
  ];
}

async function progressBarFor(
  request: Request | EachFileRequest,
  wanted: boolean | undefined,
): Promise<ProgressBar | undefined> {
  const { sources, output } = { output: undefined, ...request };
  if (wanted === false) return undefined;
  const onTerminal = isTerminal(2);
  // A bar would be mixed into data that goes to the terminal, or into what is typed there.
  const typed = onTerminal && sources.some((source) => 'stdin' in source && isTerminal(source.stdin));
  if (typed || (onTerminal && typeof output === 'number' && isTerminal(output))) return undefined;
  const redraws = onTerminal && process.env.TERM !== 'dumb';
  if (!wanted && !redraws) return undefined;
  return new (await import('./progress-bar.js')).ProgressBar(redraws, wanted ? 0 : PROGRESS_DELAY_MS);
}

/** Lets the job clean up after a signal, and then dies of that signal, as a shell expects. */
async function guarded<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of platform.signals) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of platform.signals) process.off(name, abort);
    if (controller.signal.aborted) platform.endBy(controller.signal.reason as NodeJS.Signals);
  }
}

interface Result extends Totals {
  isSuccess: boolean;
  /** The last line on standard error. */
  summary?: string;
}

async function toOneOutput(request: Request): Promise<Result | undefined> {
  let failures = 0;
  function noteFailure(error: UrlmillError): void {
    failures++;
    request.onFailure?.(error);
  }
  // A list of findings is of use even if a file is missing from it, which no other output is.
  const onFailure = request.job.output === 'findings' ? noteFailure : undefined;
  const run = (signal?: AbortSignal): Promise<Outcome> => runJob({ ...request, signal, onFailure });
  try {
    // Without a temporary file there is nothing to clean up, and a signal can end even a blocked write.
    const outcome = await (isReplaced(request.output) ? guarded(run) : run());
    return { ...outcome, isSuccess: !outcome.findings && failures === 0 };
  } catch (error) {
    // What could not be written was a finding.
    if (isClosedPipe(error) && request.job.output === 'findings') return undefined;
    throw error;
  }
}

async function toEachFile(request: EachFileRequest): Promise<Result> {
  // Over many small files, Node.js 24 would let its young heap grow to 128 MiB, and gain nothing by it.
  if (IS_NODE) process.getBuiltinModule('node:v8').setFlagsFromString('--semi-space-growth-factor=1');
  const { runEach } = await import('../files/each-file/scheduler.js');
  const { files, ...totals } = await guarded((signal) => runEach({ ...request, signal }));
  const countOf = (wanted: string): number => files.filter(({ status }) => status === wanted).length;
  const summary = ['changed', 'unchanged', 'skipped', 'failed']
    .map((status) => `${countOf(status)} ${status}`)
    .join(', ');
  return { ...totals, isSuccess: countOf('failed') === 0, summary };
}

export async function execute(
  invocation: Invocation,
  request: Request | EachFileRequest,
  { progress, stats }: Display,
): Promise<number> {
  const { program, printError } = invocation;
  const bar = await progressBarFor(request, progress);
  const start = now();
  // zlib runs on libuv's threads. It reads their number when the first is needed, and has four otherwise.
  // On Windows it reads a copy of the environment that this does not reach.
  if ('output' in request && (request.compression ?? request.level))
    process.env.UV_THREADPOOL_SIZE ??= String(request.jobs ?? usableCores());
  const teller =
    (tell: typeof warn) =>
    ({ message }: UrlmillError): void => {
      bar?.clear();
      tell(invocation, message);
    };
  const inputs: InputStats[] = [];
  const callbacks = {
    onInput: stats ? (input: InputStats) => void inputs.push(input) : undefined,
    onProgress: bar && ((state: Progress) => bar.update(state)),
    onWarning: teller(warn),
    onFailure: teller(complain),
  };
  const running =
    'output' in request ? toOneOutput({ ...request, ...callbacks }) : toEachFile({ ...request, ...callbacks });
  const result = await running.finally(() => {
    bar?.clear();
    return endPool();
  });
  bar?.finish();
  if (result && stats)
    for (const line of describeRun(request, inputs, result, (now() - start) / 1000))
      printError(`${program}: ${line}\n`);
  if (result?.summary) printError(`${result.summary}\n`);
  return result?.isSuccess ? EXIT.success : EXIT.badData;
}

/** What was given as a file's name, and is none, may have been meant as the text. */
function suggestText(error: unknown): never {
  const isNoFile = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(codeOf(error) ?? '');
  if (isNoFile && error instanceof IoError && error.action === 'read')
    error.message += '; to give the text itself, use -t';
  throw error;
}

/** `shared` are the flags that hold for all steps. */
export async function runRequest(
  invocation: Invocation,
  steps: CommandLine[],
  shared: FlagValues,
  files: string[],
): Promise<number> {
  const { progress, stats, ...flags } = shared;
  if (files[0] !== undefined && flags.jobs !== '1' && flags.slice === undefined) prepareFor(files[0]);
  const request = await requestFor(invocation, steps, flags, files);
  return execute(invocation, request, { progress: progress as boolean | undefined, stats: stats === true }).catch(
    suggestText,
  );
}
