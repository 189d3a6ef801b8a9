import { createCharsetDecoderCodec } from '../charset/charset-decoder.js';
import { createCharsetEncoderCodec } from '../charset/charset-encoder.js';
import type { Codec } from '../codec/codec.js';
import { createByteDecoderCodec } from '../codec/decoder.js';
import { createEncoderCodec } from '../codec/encoder.js';
import { type CodingJob, converts } from '../job/job.js';
import type { Plugins } from '../job/plugins.js';
import type { Kernel } from '../kernel/kernel.js';

export function createCodec(job: CodingJob, kernel: Kernel, plugins: Plugins): Codec {
  if (job.kind === 'encode')
    return (converts(job) ? createCharsetEncoderCodec : createEncoderCodec)(job, kernel, plugins);
  return (converts(job) ? createCharsetDecoderCodec : createByteDecoderCodec)(job, kernel, plugins);
}
