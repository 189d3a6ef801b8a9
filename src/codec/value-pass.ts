// A job as the kernel takes it for many short values.

import { IF_MALFORMED, IF_NOT_UTF8 } from '../../assembly/contract.js';
import { type CodingJob, converts, type Direction, hasRecords } from '../job/job.js';
import type { DecodePass, EncodePass } from '../kernel/kernel.js';
import type { Context } from './codec.js';
import { decodePasses } from './decoder.js';
import { encodePass, encodingGrowth } from './encoder.js';

/** As `Pass` in assembly/value.ts has them. */
export function passWords({ kept, flags, rounds }: EncodePass, kind: Direction, checks: number): number[] {
  return [...kept, flags, rounds, Number(kind === 'encode'), checks];
}

export function jobWords(job: CodingJob, wants: Context['wants']): number[] {
  const pass =
    job.kind === 'encode' ? encodePass(job) : { ...(decodePasses(job, 'first')[0] as DecodePass), rounds: job.rounds };
  const checks =
    (wants('malformed-escape') ? IF_MALFORMED : 0) | (job.keepsInvalid || wants('invalid-utf8') ? IF_NOT_UTF8 : 0);
  return passWords(pass, job.kind, checks);
}

/** Whether `codeValue` of the kernel can do the job. */
export function isPlain(job: CodingJob): boolean {
  return !job.region && !job.parts && !converts(job);
}

/** The same for the library's values, which have no records. */
export function codesShortValues(job: CodingJob): boolean {
  return isPlain(job) && !hasRecords(job);
}

/** For those: only a strict job has anything checked, and bytes under `raw` need not be UTF-8. */
export function valueWords(job: CodingJob, areBytes: boolean): number[] {
  // A string is UTF-8 by the time it is coded, and its result is checked as it becomes a string.
  const checksText = areBytes && !job.raw;
  return jobWords(job, (code) => job.strict && (code !== 'invalid-utf8' || checksText));
}

/** The most bytes that a byte of a value can give. */
export function growthOf(job: CodingJob): number {
  return job.kind === 'encode' ? encodingGrowth(job) : 1;
}
