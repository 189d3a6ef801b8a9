// Puts together the codec of an encoding or decoding job.

import { createCharsetDecoderCodec } from '../charset/charset-decoder.js';
import { createCharsetEncoderCodec } from '../charset/charset-encoder.js';
import type { Codec } from '../codec/codec.js';
import { createByteDecoderCodec } from '../codec/decoder.js';
import { createEncoderCodec } from '../codec/encoder.js';
import { createIriCodec } from '../codec/iri.js';
import type { Plugins } from '../codec/plugins.js';
import { UrlmillError } from '../errors/errors.js';
import { type CodingJob, converts, hasRecords, takesCells } from '../job/job.js';
import type { Kernel } from '../kernel/kernel.js';

function createTextCodec(job: CodingJob, kernel: Kernel, plugins: Plugins): Codec {
  const isEncoding = job.kind === 'encode';
  if (job.iri) return createIriCodec(job, kernel, plugins);
  if (!converts(job)) return (isEncoding ? createEncoderCodec : createByteDecoderCodec)(job, kernel, plugins);
  const codec = (isEncoding ? createCharsetEncoderCodec : createCharsetDecoderCodec)(job, kernel, plugins);
  return plugins.shortcut?.(codec, job, kernel, plugins) ?? codec;
}

export function createCodec(job: CodingJob, kernel: Kernel, plugins: Plugins): Codec {
  const codecFor = (textJob: CodingJob): Codec => createTextCodec(textJob, kernel, plugins);
  if (hasRecords(job) && plugins.records) return plugins.records(job, kernel, plugins, codecFor);
  if (!takesCells(job) && !job.records.header) return codecFor(job);
  throw new UrlmillError(
    'invalid-option',
    "'urlmill/core' takes one numbered field at most; for formats, headers and lists of fields, import from 'urlmill'",
  );
}
