// `check`: a line for each finding, with its place in the file.

import { Byte, CellFlag, TEXT_ENDS } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import type { Codec, Plugins } from '../../engine/codec.js';
import { type FastPaths, STEP_UNITS } from '../../engine/command.js';
import { readingOf, strayQueryWarning } from '../../formats/shapes.js';
import type { Sink } from '../../formats/step.js';
import { NO_DATA, toUtf8 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { commonFlags, FILE_OPERANDS, type Usage } from '../../options/flags.js';
import { hasCells, hasRecords, type InputJob } from '../../options/input.js';
import { forEachFilled } from '../cell-text.js';
import { findingsWriter, type Placed } from '../findings.js';
import { urlCommand } from '../url-command.js';
import { Checker } from './checker.js';

function checkSink(job: InputJob, kernel: Kernel, plugins: Plugins): Sink {
  const checker = new Checker(kernel, plugins);
  return {
    growth: 1,
    reading: readingOf(job) | Reading.READS_ESCAPES | Reading.TAKES_ANY_BYTES,
    warnings: [strayQueryWarning(job)],
    begin(work) {
      const { cells } = work;
      const write = findingsWriter(work);
      const allowed = cells.storeWords(checker.allowed);
      return () => {
        const findings: Placed[] = [];
        cells.run(cells.wasm.checkCells, allowed);
        forEachFilled(cells, CellFlag.DEFERRED, (cell) => {
          for (const { index, kind, detail } of checker.findings(cells.value(cell)))
            findings.push({ index: cells.sourceIndex(cell, index), text: `${kind}: ${detail}` });
        });
        write(findings);
      };
    },
  };
}

/** One look tells that a piece of a list has no finding. */
function passingCleanLists(codec: Codec, job: InputJob, kernel: Kernel, plugins: Plugins): Codec {
  if (hasCells(job.records) || job.ends !== TEXT_ENDS) return codec;
  const checker = new Checker(kernel, plugins);
  return { ...codec, code: (piece, context) => (checker.isClean(piece) ? NO_DATA : codec.code(piece, context)) };
}

/** Nearly all of the library's values are clean, and one look tells that. */
function shortPaths(job: InputJob, kernel: Kernel, plugins: Plugins): FastPaths {
  if (hasRecords(job)) return {};
  const checker = new Checker(kernel, plugins);
  const isClean = (value: Uint8Array): boolean =>
    !value.includes(Byte.LF) && !value.includes(Byte.CR) && checker.isClean(value);
  return {
    short: (value) => (value.length < STEP_UNITS && value.isWellFormed() && isClean(toUtf8(value)) ? '' : undefined),
    shortBytes: (value) => (isClean(value) ? NO_DATA : undefined),
  };
}

export const CHECK = /* @__PURE__ */ urlCommand({
  name: 'check',
  output: 'findings',
  options: [],
  read: () => ({}),
  pipeline: (job, kernel, plugins) => ({ steps: [], sink: checkSink(job, kernel, plugins) }),
  wrap: passingCleanLists,
  shortPaths,
  workload: () => 'cells',
});

export const checkUsage = (): Usage => ({
  summary: 'List badly encoded URLs, and exit 1 if there is any',
  operands: FILE_OPERANDS,
  flags: commonFlags('text that is not valid in its --input-encoding', false),
  examples: ['urlmill check urls.txt'],
});
