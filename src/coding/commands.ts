// The commands `encode` and `decode`. They do not import the table of commands, so a bundle can leave the others out.

import type { BatchPath, Command } from '../engine/command.js';
import { withArena } from '../kernel/arena.js';
import type { Kernel } from '../kernel/kernel.js';
import { createCodec } from './create-codec.js';
import type { CodingJob, Direction } from './job.js';
import { codesShortValues, growthOf, storePasses, valuePasses } from './passes.js';
import { CODING_OPTIONS, readCodingJob } from './read-options.js';
import { shortBytesFor, shortPathFor } from './short-strings.js';

/** What a batch's results may grow to. A larger value goes the way of a single one. */
const BATCH_OUTPUT_BYTES = 12 * 1024 * 1024;

function batchPathFor(job: CodingJob, { module }: Kernel): BatchPath {
  const growth = growthOf(job);
  return {
    mostBytes: BATCH_OUTPUT_BYTES / growth,
    mostValues: 256 * 1024,
    sameLengthMeansUnchanged: !job.plus,
    lend: (work) => withArena(module, work),
    code({ arena, dataAt, offsetsAt, count, bytes, areBytes }) {
      const pass = storePasses(arena, valuePasses(job, areBytes));
      const at = arena.allot(growth * bytes);
      const { codeColumn, codeColumnAtOnce = codeColumn } = arena.wasm;
      return { at, count: codeColumnAtOnce(pass, dataAt, offsetsAt, count, at) };
    },
  };
}

function codingCommand(direction: Direction): Command<CodingJob> {
  return {
    options: CODING_OPTIONS,
    read: (reader, shape, plugins) => readCodingJob(direction, reader, shape, plugins),
    codec: createCodec,
    fastPaths: (job, kernel) =>
      codesShortValues(job)
        ? { short: shortPathFor(job, kernel), shortBytes: shortBytesFor(job, kernel), batch: batchPathFor(job, kernel) }
        : {},
  };
}

export const ENCODE = /* @__PURE__ */ codingCommand('encode');
export const DECODE = /* @__PURE__ */ codingCommand('decode');
