// A job as the kernel takes it for many short values.

import { IF_LINE_END, IF_MALFORMED, IF_NOT_UTF8, IF_UNSETTLED, Pass } from '../../assembly/coding/contract.js';
import type { Context } from '../engine/codec.js';
import type { Arena } from '../kernel/arena.js';
import type { EncodePass } from '../kernel/kernel.js';
import { hasRecords } from '../options/input.js';
import { decodePasses } from './decoder.js';
import { encodePass, encodingGrowth } from './encoder.js';
import { type CodingJob, converts, keepsInvalid } from './job.js';

/** A pass, and what makes a value fail it. */
export interface ValuePass extends EncodePass {
  isEncoding: boolean;
  checks: number;
}

export function storePasses(arena: Arena, passes: ValuePass[]): number {
  return arena.storeStructs(
    Pass,
    passes.map(({ kept, flags, rounds, isEncoding, checks }) => ({
      kept: arena.storeWords(kept),
      flags,
      rounds,
      isEncoding,
      checks,
    })),
  );
}

/** Decoding has one for each part. */
export function passesOf(job: CodingJob, wants: Context['wants']): ValuePass[] {
  const isEncoding = job.command === 'encode';
  const passes = isEncoding ? [encodePass(job)] : decodePasses(job, 'first');
  const checks =
    (wants('malformed-escape') ? IF_MALFORMED : 0) |
    (keepsInvalid(job) || wants('invalid-utf8') ? IF_NOT_UTF8 : 0) |
    (job.keepsLines && wants('line-end') ? IF_LINE_END : 0) |
    (job.untilStable && wants('still-encoded') ? IF_UNSETTLED : 0);
  return passes.map((pass) => ({ ...pass, rounds: job.rounds, isEncoding, checks }));
}

/** Whether `codeValue` of the kernel can do the job on the library's values. */
export function codesShortValues(job: CodingJob): boolean {
  return !job.region && !job.parts && !job.keepUnicode && !converts(job) && !hasRecords(job);
}

/** For those: only a strict job has its faults looked for, and bytes under `raw` need not be UTF-8. */
export function valuePasses(job: CodingJob, areBytes: boolean): ValuePass[] {
  // A string is UTF-8 by the time it is coded, and its result is checked as it becomes a string.
  const checksText = areBytes && !job.raw;
  return passesOf(
    { ...job, isExact: job.isExact || !areBytes },
    (code) => job.strict && (code !== 'invalid-utf8' || checksText),
  );
}

/** The most bytes that a byte of a value can give. */
export function growthOf(job: CodingJob): number {
  return job.command === 'encode' ? encodingGrowth(job) : 1;
}
