// The rows of `encode` and `decode`. They stand apart from the table, so that a bundle can do without the others.

import type { BatchWay, JobKind } from '../codec/job-kind.js';
import { codesShortValues, growthOf, storePasses, valuePasses } from '../codec/value-pass.js';
import type { CodingJob, Direction } from '../job/job.js';
import { CODING_OPTIONS, readCodingJob } from '../job/read-coding.js';
import { createCodec } from '../stream/create-codec.js';
import { shortWayFor } from './short-strings.js';

/** What a batch's results may grow to. A larger value goes the way of a single one. */
const BATCH_OUTPUT_BYTES = 12 * 1024 * 1024;

function batchWayFor(job: CodingJob): BatchWay {
  const growth = growthOf(job);
  return {
    mostBytes: BATCH_OUTPUT_BYTES / growth,
    lengthTells: !job.plus,
    code({ arena, dataAt, offsetsAt, count, bytes, areBytes, written }) {
      const pass = storePasses(arena, valuePasses(job, areBytes));
      const at = arena.allot(growth * bytes);
      return { at, count: arena.wasm.codeColumn(pass, dataAt, offsetsAt, count, at, written) };
    },
  };
}

function codingKind(direction: Direction): JobKind<CodingJob> {
  return {
    options: CODING_OPTIONS,
    read: (reader, shape, plugins) => readCodingJob(direction, reader, shape, plugins),
    codec: createCodec,
    valueWays: (job, _codec, kernel) =>
      codesShortValues(job) ? { short: shortWayFor(job, kernel), batch: batchWayFor(job) } : {},
  };
}

export const ENCODING = /* @__PURE__ */ codingKind('encode');
export const DECODING = /* @__PURE__ */ codingKind('decode');
