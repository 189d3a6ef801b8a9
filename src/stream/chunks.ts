// Codes a text file that comes in chunks: what stands behind web streams and Node.js Transforms.

import type { JobKind } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { errorOf, type Fault, type UrlmillError } from '../errors/errors.js';
import type { InputJob } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import { BYTE_ORDER_MARK, copyOf, expectBytes, NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import { Feeder } from './feeder.js';
import { startOfInput } from './place.js';
import { SavedText } from './saved-text.js';
import { WarningLog } from './warnings.js';

export const STREAM_OPTIONS = ['bom', 'onWarning'] as const;

export class ChunkStream {
  readonly job: InputJob;
  private readonly text: SavedText;
  private readonly feeder: Feeder;
  private readonly log: WarningLog | undefined;
  private readonly onWarning: ((warning: UrlmillError) => void) | undefined;
  private readonly untold: Fault[] = [];
  /** What is still to go before the first output. */
  private readonly lead: Uint8Array<ArrayBuffer>[];
  private started = false;

  constructor(kind: JobKind, options: unknown, plugins: Plugins) {
    const reader = new OptionReader(options, [...kind.options, ...STREAM_OPTIONS]);
    const job = (this.job = kind.read(reader, 'text', plugins));
    this.lead = reader.boolean('bom') ? [toUtf8(BYTE_ORDER_MARK) as Uint8Array<ArrayBuffer>] : [];
    const kernel = sharedKernel(plugins.module());
    this.onWarning = reader.callback('onWarning');
    this.log = this.onWarning && new WarningLog((fault) => this.untold.push(fault));
    this.feeder = new Feeder(kind.codec(job, kernel, plugins), kernel, job, this.log);
    this.text = new SavedText(job, plugins, (fault) => this.feeder.raise(fault));
  }

  /** Outputs are the caller's own. */
  *write(chunk: Uint8Array, last: boolean): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const text of this.text.write(chunk, last)) {
      if (!this.started) this.feeder.resume(startOfInput(this.text.start));
      this.started = true;
      yield* this.copies(this.feeder.write(text, false));
    }
    if (last) {
      yield* this.copies(this.feeder.write(NO_DATA, true));
      this.feeder.finish();
      this.log?.finish();
      yield* this.lead.splice(0);
    }
    this.tell();
  }

  private *copies(outputs: Iterable<Uint8Array>): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const output of outputs) {
      const copy = copyOf(output);
      this.tell();
      if (copy.length > 0) yield* [...this.lead.splice(0), copy];
    }
  }

  /** The callback may use the shared kernel, so it runs only once the output has been copied out. */
  private tell(): void {
    for (const fault of this.untold.splice(0)) this.onWarning?.(errorOf(fault));
  }
}

export function createWebStream(stream: ChunkStream): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return new TransformStream({
    transform(chunk: unknown, controller) {
      expectBytes('a chunk', chunk);
      for (const output of stream.write(chunk, false)) controller.enqueue(output);
    },
    flush(controller) {
      for (const output of stream.write(NO_DATA, true)) controller.enqueue(output);
    },
  });
}
