// Encodes a piece: select, convert if the job has a charset, and call the kernel once.

import { DROP_DELIMITERS, KEEP_ESCAPES, LOWER_HEX, SPACE_IS_PLUS } from '../../assembly/contract.js';
import { wholeCharacters, wholeEscapes } from './boundaries.js';
import type { Codec, Host } from './codec.js';
import { type CodingJob, converts } from './job.js';
import type { EncodePass, Kernel } from './kernel.js';
import { Selection } from './selection.js';
import { TextConverter, wholeClusters } from './text-converter.js';
import { checkInput } from './utf8-check.js';

export function encodePass(job: CodingJob): EncodePass {
  const flags =
    (job.plus ? SPACE_IS_PLUS : 0) |
    (job.keepEscapes ? KEEP_ESCAPES : 0) |
    (job.lower ? LOWER_HEX : 0) |
    (job.region?.keep === false ? DROP_DELIMITERS : 0);
  return { kept: job.kept, flags, rounds: job.rounds };
}

export function createEncoderCodec(job: CodingJob, window: Kernel, host: Host): Codec {
  const pass = encodePass(job);
  const growth = 2 * job.rounds + 1;
  const selection = new Selection(job);
  const converter = converts(job) ? new TextConverter(job, window, host) : undefined;

  function settledInRun(run: Uint8Array): number {
    let settled = wholeCharacters(run);
    if (job.nfc) settled = wholeClusters(settled);
    return (job.keepEscapes ? wholeEscapes(settled) : settled).length;
  }

  return {
    growth,
    ...selection.cuts(window, settledInRun),
    code(piece, context) {
      checkInput(piece, context, job, window, host);
      const kernel = window.fitting(piece.length, growth);
      const marks = selection.marks(kernel, piece, context.inRegion, context);
      if (!converter) return kernel.encode(piece, pass, marks);
      const converted = converter.convert(piece, marks, context);
      return window.fitting(converted.text.length, growth).encode(converted.text.bytes, pass, converted.marks.bytes);
    },
  };
}
