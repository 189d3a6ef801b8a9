// A job as the kernel takes it for many short values.

import { IF_MALFORMED, IF_NOT_UTF8 } from '../../assembly/contract.js';
import { type CodingJob, converts, type Direction } from '../job/job.js';
import type { DecodePass, EncodePass } from '../kernel/kernel.js';
import type { Context } from './codec.js';
import { decodePasses } from './decoder.js';
import { encodePass } from './encoder.js';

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
