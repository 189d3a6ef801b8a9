// A Node.js Transform as the input and the output of a run. It takes a chunk once the run has passed on the last, and holds
// the run back while its output is not read.

import { Transform, type TransformCallback } from 'node:stream';
import type { ValueCoder } from '../values/types.js';
import { ChunkQueue } from './compression/chunk-queue.js';
import { runJob } from './one-output.js';
import type { JobRequest } from './request.js';
import { STOPPED } from './system/waiter.js';

/** The run's waits do not keep the process alive, so a timer does, for this long after each sign of work. */
const BUSY_MS = 250;

export type StreamRequest = Omit<JobRequest, 'sources' | 'signal'>;

export class RunTransform extends Transform {
  /** It holds no more than the chunk that is in use. */
  private readonly input = new ChunkQueue(0);
  private readonly stopper = new AbortController();
  private running: Promise<unknown> | undefined;
  private busy: NodeJS.Timeout | undefined;
  private onDemand: (() => void) | undefined;

  constructor(
    private readonly request: StreamRequest,
    highWaterMark?: number,
  ) {
    super({ highWaterMark });
  }

  /** The run starts with the first chunk. */
  private work(): Promise<unknown> {
    this.busy = this.busy?.refresh() ?? setTimeout(() => undefined, BUSY_MS);
    const { request, input: chunks, send: output, stopper } = this;
    return (this.running ??= runJob({ ...request, sources: [{ chunks }], output, signal: stopper.signal })
      .catch((error: unknown) => this.destroy(error as Error))
      .finally(() => clearTimeout(this.busy)));
  }

  private readonly send = async (bytes: Uint8Array): Promise<void> => {
    // Set first: `push` may ask for more before it returns.
    const demand = new Promise<void>((resolve) => (this.onDemand = resolve));
    if (!this.destroyed && !this.push(bytes)) await demand;
    this.busy?.refresh();
  };

  override _transform(chunk: Uint8Array, _encoding: string, done: TransformCallback): void {
    void this.work();
    void Promise.resolve(this.input.put(chunk)).then(() => done(this.errored));
  }

  override _flush(done: TransformCallback): void {
    this.input.end();
    void this.work().then(() => done(this.errored));
  }

  override _read(size: number): void {
    this.onDemand?.();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stopper.abort(STOPPED);
    this.onDemand?.();
    this.input.end({ error: STOPPED });
    this.busy?.refresh();
    void Promise.resolve(this.running).then(() => done(error));
  }
}

/** Each chunk is one value. What a filter drops gives none. */
export function valueTransform(coder: ValueCoder<null>, highWaterMark?: number): Transform {
  return new Transform({
    objectMode: true,
    highWaterMark,
    transform(value: string, _encoding, done) {
      let result: string | null;
      try {
        result = coder.run(value);
      } catch (error) {
        done(error as Error);
        return;
      }
      done(null, result ?? undefined);
    },
  });
}
