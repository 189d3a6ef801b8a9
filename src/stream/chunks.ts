import type { Direction } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import type { StreamOptions } from '../job/options.js';
import type { Plugins } from '../job/plugins.js';
import { CODING_OPTIONS, readCodingJob } from '../job/read-coding.js';
import { copyOf, expectBytes, NO_DATA } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import { createCodec } from './create-codec.js';
import { TextStream } from './text-stream.js';

/** The coder behind a web stream or a Node.js Transform. Outputs are the caller's own. */
export interface ChunkStream {
  raw: boolean;
  write(chunk: Uint8Array, last: boolean): Iterable<Uint8Array<ArrayBuffer>>;
}

export function createChunkStream(kind: Direction, options: StreamOptions | undefined, plugins: Plugins): ChunkStream {
  const reader = new OptionReader(options, [...CODING_OPTIONS, 'onWarning']);
  const job = readCodingJob(kind, reader, 'text', plugins);
  const onWarning = reader.callback('onWarning');
  const kernel = sharedKernel();
  // The callback may use the shared kernel, so it runs only once the output has been copied out.
  const warnings: unknown[] = [];
  const stream = new TextStream(
    createCodec(job, kernel, plugins),
    kernel,
    job,
    plugins,
    onWarning && ((warning) => warnings.push(warning)),
  );
  const tell = (): void => warnings.splice(0).forEach((warning) => onWarning?.(warning));
  return {
    raw: job.raw,
    *write(chunk, last) {
      for (const output of stream.write(chunk, last)) {
        const copy = copyOf(output);
        tell();
        if (copy.length > 0) yield copy;
      }
      tell();
    },
  };
}

export function createWebStream(coder: ChunkStream): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return new TransformStream({
    transform(chunk: unknown, controller) {
      expectBytes('a chunk', chunk);
      for (const output of coder.write(chunk, false)) controller.enqueue(output);
    },
    flush(controller) {
      for (const output of coder.write(NO_DATA, true)) controller.enqueue(output);
    },
  });
}
