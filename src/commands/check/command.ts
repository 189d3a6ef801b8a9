// `check`: a line for each finding, with its place in the file.

import { DEFERRED, FINDS_REQUESTS, READS_ESCAPES, TEXT_ENDS } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import type { Task } from '../../formats/task.js';
import type { Kernel } from '../../kernel/kernel.js';
import { commonFlags, FILE_OPERANDS, type Usage } from '../../options/flags.js';
import { forEachFilled } from '../cell-text.js';
import { findingsWriter, type Placed } from '../findings.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { Checker } from './checker.js';

function checkTask(job: UrlJob, kernel: Kernel, plugins: Plugins): Task {
  const checker = new Checker(kernel, plugins);
  return {
    growth: 1,
    reading: FINDS_REQUESTS | READS_ESCAPES,
    takesAnyBytes: true,
    isQuiet: (piece) => job.ends === TEXT_ENDS && checker.isClean(piece),
    begin(work) {
      const { cells } = work;
      const write = findingsWriter(work);
      const allowed = cells.storeWords(checker.allowed);
      return () => {
        const findings: Placed[] = [];
        cells.run(cells.wasm.checkCells, allowed);
        forEachFilled(cells, DEFERRED, (cell) => {
          for (const { index, kind, detail } of checker.findings(cells.value(cell)))
            findings.push({ index: cells.sourceIndex(cell, index), text: `${kind}: ${detail}` });
        });
        write(findings);
      };
    },
  };
}

export const CHECK = /* @__PURE__ */ urlCommand({
  name: 'check',
  output: 'findings',
  options: [],
  read: () => ({}),
  task: checkTask,
  workload: () => 'cells',
});

export const checkUsage = (): Usage => ({
  summary: 'List badly encoded URLs, and exit 1 if there is any',
  operands: FILE_OPERANDS,
  flags: commonFlags('text that is not valid in its --input-encoding', false),
  examples: ['urlmill check urls.txt'],
});
