// Puts together the codec of an encoding or decoding job.

import { createCharsetDecoderCodec } from '../charset/charset-decoder.js';
import { createCharsetEncoderCodec } from '../charset/charset-encoder.js';
import type { Codec } from '../codec/codec.js';
import { createByteDecoderCodec } from '../codec/decoder.js';
import { createEncoderCodec } from '../codec/encoder.js';
import { createIriCodec } from '../codec/iri.js';
import { type CodingJob, converts, hasRecords, takesCells } from '../job/job.js';
import type { Plugins } from '../job/plugins.js';
import type { Kernel } from '../kernel/kernel.js';
import { codingTask } from '../records/coding-task.js';
import { createRecordCodec, formatOf, withRecords } from '../records/record-codec.js';

function createTextCodec(job: CodingJob, kernel: Kernel, plugins: Plugins): Codec {
  if (job.kind === 'encode')
    return (converts(job) ? createCharsetEncoderCodec : createEncoderCodec)(job, kernel, plugins);
  if (job.iri) return createIriCodec(job, kernel, plugins);
  return (converts(job) ? createCharsetDecoderCodec : createByteDecoderCodec)(job, kernel, plugins);
}

export function createCodec(job: CodingJob, kernel: Kernel, plugins: Plugins): Codec {
  const codecFor = (textJob: CodingJob): Codec => createTextCodec(textJob, kernel, plugins);
  if (!hasRecords(job)) return codecFor(job);
  const format = formatOf(job, kernel);
  if (!takesCells(job)) return withRecords(codecFor(job), job, format, kernel);
  return createRecordCodec(job, format, codingTask(job, format, codecFor), kernel, plugins);
}
