// `check`: a line for each finding, with its place in the file.

import { CR, DEFERRED, FINDS_REQUESTS, READS_ESCAPES, TEXT_ENDS } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import type { PieceWork, Task } from '../../formats/task.js';
import { afterLastLineEnd, isLineEnd } from '../../kernel/boundaries.js';
import type { Kernel } from '../../kernel/kernel.js';
import { commonFlags, FILE_OPERANDS, type Usage } from '../../options/flags.js';
import { forEachFilled } from '../cell-text.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { Checker, type Finding } from './checker.js';

/** Gives the line and column of indexes in a piece, which must come in order. */
function locator({ piece, context }: PieceWork): (index: number) => string {
  let [at, line, lineStart] = [0, context.line, -(context.state.column ?? 0)];
  return (index) => {
    for (; at < index; at++) {
      if (!isLineEnd(piece[at])) continue;
      const afterReturn = at === 0 ? context.afterReturn : piece[at - 1] === CR;
      if (piece[at] === CR || !afterReturn) line++;
      lineStart = at + 1;
    }
    return `${line}:${index - lineStart + 1}`;
  };
}

/** A long line of text comes in several pieces. */
function noteColumn({ piece, context }: PieceWork): void {
  const lineStart = afterLastLineEnd(piece) || -(context.state.column ?? 0);
  const column = piece.length - lineStart || undefined;
  if (column !== context.state.column) context.state = { ...context.state, column };
}

function checkTask(job: UrlJob, kernel: Kernel, plugins: Plugins): Task {
  const checker = new Checker(kernel, plugins);
  return {
    growth: 1,
    reading: FINDS_REQUESTS | READS_ESCAPES,
    takesAnyBytes: true,
    isQuiet: (piece) => job.ends === TEXT_ENDS && checker.isClean(piece),
    begin(work) {
      const { cells, context, out } = work;
      const locate = locator(work);
      noteColumn(work);
      const allowed = cells.storeWords(checker.allowed);
      return () => {
        const findings: Finding[] = [];
        cells.run(cells.wasm.checkCells, allowed);
        forEachFilled(cells, DEFERRED, (cell) => {
          for (const finding of checker.findings(cells.value(cell)))
            findings.push({ ...finding, index: cells.sourceIndex(cell, finding.index) });
        });
        const lines = findings
          .sort((a, b) => a.index - b.index)
          .map(({ index, kind, detail }) => `${context.state.source}:${locate(index)}: ${kind}: ${detail}\n`);
        // A field that is chosen twice gives its findings twice.
        out.appendText(lines.filter((line, i) => line !== lines[i - 1]).join(''));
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
