// Codes a text file that comes in chunks: what stands behind web streams and Node.js Transforms.

import type { Plugins } from '../codec/plugins.js';
import { errorOf, type Fault, type UrlmillError } from '../errors/errors.js';
import type { CodingJob, Direction } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import type { StreamOptions } from '../job/options.js';
import { CODING_OPTIONS, readCodingJob } from '../job/read-coding.js';
import { copyOf, expectBytes, NO_DATA } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import { createCodec } from './create-codec.js';
import { Feeder } from './feeder.js';
import { startOfInput } from './place.js';
import { SavedText } from './saved-text.js';
import { WarningLog } from './warnings.js';

export class ChunkStream {
  readonly job: CodingJob;
  private readonly text: SavedText;
  private readonly feeder: Feeder;
  private readonly log: WarningLog | undefined;
  private readonly onWarning: ((warning: UrlmillError) => void) | undefined;
  private readonly untold: Fault[] = [];
  private started = false;

  constructor(kind: Direction, options: StreamOptions | undefined, plugins: Plugins) {
    const reader = new OptionReader(options, [...CODING_OPTIONS, 'onWarning']);
    const job = (this.job = readCodingJob(kind, reader, 'text', plugins));
    const kernel = sharedKernel(plugins.module?.());
    this.onWarning = reader.callback('onWarning');
    this.log = this.onWarning && new WarningLog((fault) => this.untold.push(fault));
    this.feeder = new Feeder(createCodec(job, kernel, plugins), kernel, job, this.log);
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
    }
    this.tell();
  }

  private *copies(outputs: Iterable<Uint8Array>): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const output of outputs) {
      const copy = copyOf(output);
      this.tell();
      if (copy.length > 0) yield copy;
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
