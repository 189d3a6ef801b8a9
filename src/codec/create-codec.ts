import { createCharsetDecoderCodec } from './charset-decoder.js';
import type { Codec, Host } from './codec.js';
import { createByteDecoderCodec } from './decoder.js';
import { createEncoderCodec } from './encoder.js';
import { type CodingJob, converts } from './job.js';
import type { Kernel } from './kernel.js';

export function createCodec(job: CodingJob, kernel: Kernel, host: Host): Codec {
  if (job.kind === 'encode') return createEncoderCodec(job, kernel, host);
  return (converts(job) ? createCharsetDecoderCodec : createByteDecoderCodec)(job, kernel, host);
}
