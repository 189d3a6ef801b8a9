// Runs a job as a command: with warnings, progress, statistics and signals.

import { runJob } from '../files/one-output.js';
import { isReplaced } from '../files/output/open.js';
import { platform } from '../files/platform/platform.js';
import type { Request } from '../files/request.js';
import { isTerminal } from '../files/system/standard-streams.js';
import { now } from '../files/system/waiter.js';
import { usableCores } from '../files/threads/cores.js';
import { describeTotals, ProgressBar } from './progress-bar.js';
import { EXIT, type Invocation, isClosedPipe, warn } from './terminal.js';

const PROGRESS_DELAY_MS = 1000;

export interface Display {
  progress?: boolean | undefined;
  stats?: boolean | undefined;
}

function progressBarFor({ sources, output }: Request, wanted: boolean | undefined): ProgressBar | undefined {
  if (wanted === false) return undefined;
  const onTerminal = isTerminal(2);
  // A bar would be mixed into data that goes to the terminal, or into what is typed there.
  const typed = onTerminal && sources.some((source) => 'stdin' in source && isTerminal(source.stdin));
  if (typed || (onTerminal && typeof output === 'number' && isTerminal(output))) return undefined;
  const redraws = onTerminal && process.env.TERM !== 'dumb';
  return wanted || redraws ? new ProgressBar(redraws, wanted ? 0 : PROGRESS_DELAY_MS) : undefined;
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

export async function execute(invocation: Invocation, request: Request, { progress, stats }: Display): Promise<number> {
  const bar = progressBarFor(request, progress);
  const start = now();
  // zlib runs on libuv's threads. It reads their number when the first is needed, and has four otherwise.
  // On Windows it reads a copy of the environment that this does not reach.
  if (request.compression ?? request.level) process.env.UV_THREADPOOL_SIZE ??= String(request.jobs ?? usableCores());
  const run = (signal?: AbortSignal): ReturnType<typeof runJob> =>
    runJob({
      ...request,
      signal,
      onProgress: bar && ((state) => bar.update(state)),
      onWarning(warning) {
        bar?.clear();
        warn(invocation, warning.message);
      },
    }).finally(() => bar?.clear());

  // Without a temporary file there is nothing to clean up, and a signal can end even a blocked write.
  const result = await (isReplaced(request.output) ? guarded(run) : run()).catch((error: unknown) => {
    // What could not be written was a finding.
    if (isClosedPipe(error) && request.job.output === 'findings') return undefined;
    throw error;
  });
  if (!result) return EXIT.badData;
  bar?.finish();
  if (stats) invocation.printError(`${invocation.program}: ${describeTotals(result, (now() - start) / 1000)}\n`);
  return result.findings ? EXIT.badData : EXIT.success;
}
