// Runs a job whose inputs all go to one output.
import { loadCommandOf } from '../commands/load.js';
import { usageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { packSetting } from './compression/pack.js';
import { withFoldersOpened } from './input/folders.js';
import { savedAs } from './input/head.js';
import { expectFiles } from './input/not-text.js';
import { inputsAtOnce } from './input/queue.js';
import { sourceStatus } from './input/source.js';
import { openOutput } from './output/open.js';
import { refusalsFor } from './output/refusals.js';
import type { Outcome, Request } from './request.js';
import { isChanged, runInputs, type RunRequest, warnOfEncoding } from './run.js';
import { mayBeCut, sourcesOfSlice, unsliceable } from './slices/shares.js';
import type { Status } from './system/status.js';
import { admission, type Waiter, yieldingWaiter } from './system/waiter.js';
import { usableCores } from './threads/cores.js';
import { Pool } from './threads/pool.js';
import { ThreadContext } from './threads/thread-context.js';

/** Ctrl+C also ends the program that feeds us, which looks like the end of the input. The signal must be heard first. */
async function hearSignals(waiter: Waiter): Promise<void> {
  // That takes a whole round of the event loop.
  await waiter.serve();
  await waiter.serve();
}

export async function runJob(request: Request): Promise<Outcome> {
  const { slice, signal, plugins, level } = request;
  const waiter = yieldingWaiter(() => signal?.throwIfAborted());
  await admission();
  waiter.check();
  const named = request.compression && packSetting(request.compression, level, request.job);
  const sources = withFoldersOpened(request);
  const output = await openOutput(request.output, waiter);
  try {
    const isReplaced = (status: Status | undefined): boolean =>
      status !== undefined && status.id === output.replaces?.id;
    const inPlace = output.replaces !== undefined && sources.map(sourceStatus).some(isReplaced);
    const command = await loadCommandOf(request.job);
    // Only such an output can be the same as what it replaces.
    const notesChange = inPlace && sources.length === 1 && !request.job.output && !command.collector;
    const job = { ...request.job, inPlace, notesChange, hasOtherInputs: sources.length > 1 || !!slice };
    expectFiles(sources, job);
    if (inPlace && job.output === 'findings')
      throw usageError(`the findings would replace the input ${visible(output.name)}; name another output`);
    if (inPlace && slice) throw unsliceable(job, 'cannot replace an input, since the other slices would be lost');
    const packing = named ?? packSetting(inPlace ? savedAs(output.name, job)?.compression : undefined, level, job);
    const threads = request.jobs ?? usableCores();
    const thread = new ThreadContext(command, job, plugins, threads, Math.min(sources.length, inputsAtOnce(threads)));
    if (command.collector) await thread.shareTally(undefined, request.tuning?.tallyBytes);
    const pool = new Pool(thread);
    const run: RunRequest = {
      ...request,
      sources: slice ? sourcesOfSlice(sources, slice, job, mayBeCut(job, thread.codec)) : sources,
      output,
      packing,
      needsText: (source, status) =>
        ('path' in source && source.isFound) || (isReplaced(status) && !command.isUndoable?.(job)),
    };
    const outcome = await runInputs(run, thread, pool).finally(() => pool.close());
    thread.leave();
    if (signal) await hearSignals(waiter);
    if (!notesChange || isChanged(outcome, request.bom)) {
      const refusal = inPlace && output.replaces && refusalsFor(job)(output.name, output.replaces);
      if (refusal) throw refusal;
      await output.commit?.(inPlace, request.onWarning);
      if (inPlace) warnOfEncoding(outcome, output.name, request.onWarning);
    }
    const { bytesRead, bytesWritten, findings } = outcome;
    return { bytesRead, bytesWritten, ...(findings !== undefined && { findings }) };
  } finally {
    output.close();
  }
}
