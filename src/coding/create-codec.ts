// Puts together the codec of an encoding or decoding job.

import type { Codec } from '../engine/codec.js';
import { UrlmillError } from '../errors/errors.js';
import type { Kernel } from '../kernel/kernel.js';
import { hasRecords } from '../options/input.js';
import { createCharsetDecoderCodec } from './charsets/decoder.js';
import { createCharsetEncoderCodec } from './charsets/encoder.js';
import { createByteDecoderCodec, reportingLineEnds } from './decoder.js';
import { createEncoderCodec } from './encoder.js';
import { createIriCodec } from './iri.js';
import { type CodingJob, converts, takesCells } from './job.js';
import type { CodingPlugins } from './plugins.js';

export function createTextCodec(job: CodingJob, kernel: Kernel, plugins: CodingPlugins): Codec {
  const isEncoding = job.command === 'encode';
  if (job.iri) return createIriCodec(job, kernel, plugins);
  const plain = isEncoding ? createEncoderCodec : createByteDecoderCodec;
  let codec = (!converts(job) ? plain : isEncoding ? createCharsetEncoderCodec : createCharsetDecoderCodec)(
    job,
    kernel,
    plugins,
  );
  if (converts(job)) codec = plugins.shortcut?.(codec, job, kernel, plugins) ?? codec;
  return job.keepsLines ? reportingLineEnds(codec, job, kernel) : codec;
}

export function createCodec(job: CodingJob, kernel: Kernel, plugins: CodingPlugins): Codec {
  const codecFor = (textJob: CodingJob): Codec => createTextCodec(textJob, kernel, plugins);
  if ((hasRecords(job) || job.choosesFormat) && plugins.records) return plugins.records(job, kernel, plugins, codecFor);
  if (!takesCells(job) && !job.records.header) return codecFor(job);
  throw new UrlmillError(
    'invalid-option',
    "'urlmill/core' takes one numbered field at most; for formats, headers and lists of fields, import from 'urlmill'",
  );
}
