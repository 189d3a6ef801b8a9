// The one pool of the process. A job borrows whole workers from it, since their tasks share its buffers and its codec.
// Nothing is loaded or started until a job calls for it.

import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { whileShielded } from '../system/standard-streams.js';
import type { Message } from './tasks.js';

/** A worker gets its tasks at once, whatever it is doing, and so never waits for the main thread's event loop. */
const ANY_NUMBER = 2 ** 30;
const IDLE_MS = 5000;

/** A job's hold on one worker. */
export interface Lease {
  /** The worker's id, once it has got the first task. */
  workerId?: number | undefined;
  /** Aborting withdraws a first task that still waits for a worker. */
  readonly waiting: AbortController;
}

export const leases = new Set<Lease>();
let pool: Piscina<Message, unknown> | undefined;

export const workerFile = (): string => createRequire(import.meta.url).resolve('#worker');

/** As piscina says of a worker that code in it has ended. */
export const EXITED = 'exited';

/** A task would wait for ever for a worker that cannot start. */
function withdrawWaiting(reason: unknown): void {
  for (const { workerId, waiting } of leases) if (workerId === undefined) waiting.abort(reason);
}

/** Loading it looks at the standard streams, as starting a worker does, so both need those shielded. */
const loadPiscina = (): typeof Piscina => createRequire(import.meta.url)('piscina') as typeof Piscina;

function startPool(Pool: typeof Piscina, minThreads = 0): Piscina<Message, unknown> {
  const started = new Set<number>();
  const created = new Pool<Message, unknown>({
    filename: workerFile(),
    minThreads,
    maxThreads: 1,
    concurrentTasksPerWorker: ANY_NUMBER,
    idleTimeout: IDLE_MS,
    // Where this finds no worker, piscina starts one.
    loadBalancer(task, workers) {
      const lease = (task as unknown as Record<symbol, Lease>)[Pool.queueOptionsSymbol] as Lease;
      const isFree = (id: number): boolean => started.has(id) && ![...leases].some(({ workerId }) => workerId === id);
      const worker = workers.find(({ id }) => (lease.workerId === undefined ? isFree(id) : id === lease.workerId));
      lease.workerId ??= worker?.id;
      return worker ?? null;
    },
    // The program's own flags, such as --input-type, may not suit a worker.
    execArgv: [],
    recordTiming: false,
    // Over many small files, V8 would let this grow to some hundred MiB.
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
    // A worker that ends its task just as it is terminated could otherwise block for ever, waiting for the next.
    atomics: 'disabled',
  });
  // A worker that starts with the pool ends as any other does, and is not replaced.
  created.options.minThreads = 0;
  created.on('workerCreate', ({ id }: { id: number }) => started.add(id));
  created.on('workerDestroy', ({ id }: { id: number }) => {
    // If it has failed with an error, that is told right after this.
    if (!started.delete(id)) queueMicrotask(() => withdrawWaiting(new Error(`the worker ${EXITED} as it started`)));
    for (const lease of leases) if (lease.workerId === id) lease.workerId = undefined;
  });
  return created.on('error', withdrawWaiting);
}

/** Starts a worker for which no job has asked yet. */
export function startFirstWorker(): void {
  pool ??= whileShielded(() => startPool(loadPiscina(), 1));
}

/** Runs a task on the lease's worker, or on one that is free if it has none. */
export function runOn(lease: Lease, message: Message): Promise<unknown> {
  return whileShielded(() => {
    const Pool = loadPiscina();
    const signal = lease.workerId === undefined ? lease.waiting.signal : null;
    pool ??= startPool(Pool);
    // While a task waits, piscina would start workers up to its limit. With one for each lease, one is free or on its way.
    pool.options.maxThreads = leases.size;
    return pool.run({ ...message, [Pool.queueOptionsSymbol]: lease }, { signal });
  });
}

/** For a command, which has no next job, and need not wait for a worker that is still starting. */
export async function endPool(): Promise<void> {
  if (leases.size > 0) return;
  const ended = pool?.destroy();
  pool = undefined;
  await ended;
}
