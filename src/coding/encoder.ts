// Encodes a piece: select, and call the kernel once.

import {
  DROP_DELIMITERS,
  KEEP_ESCAPES,
  KEEP_UNICODE,
  LOWER_HEX,
  SPACE_IS_PLUS,
} from '../../assembly/coding/contract.js';
import type { Codec, Plugins } from '../engine/codec.js';
import { wholeCharacters, wholeEscapes } from '../kernel/boundaries.js';
import type { EncodePass, Kernel } from '../kernel/kernel.js';
import type { CodingJob } from './job.js';
import { Selection } from './selection.js';
import { checkInput } from './utf8-check.js';

export function encodePass(job: CodingJob): EncodePass {
  const flags =
    (job.plus ? SPACE_IS_PLUS : 0) |
    (job.keepEscapes ? KEEP_ESCAPES : 0) |
    (job.keepUnicode ? KEEP_UNICODE : 0) |
    (job.lower ? LOWER_HEX : 0) |
    (job.region?.keep === false ? DROP_DELIMITERS : 0);
  return { kept: job.kept, flags, rounds: job.rounds };
}

/** How much of a selected run is encoded the same whatever follows it. */
export function settledForEncoding(job: CodingJob, run: Uint8Array): number {
  return (job.keepEscapes ? wholeEscapes(run) : run).length;
}

export function encodingGrowth(job: CodingJob): number {
  return 2 * job.rounds + 1;
}

export function createEncoderCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const pass = encodePass(job);
  const growth = encodingGrowth(job);
  const selection = new Selection(job);
  return {
    growth,
    cutting: selection.cuts(window, (run) => settledForEncoding(job, wholeCharacters(run))),
    code(piece, context) {
      checkInput(piece, context, job, window, plugins);
      return selection.encode(window.fitting(piece.length, growth), piece, pass, context);
    },
  };
}
