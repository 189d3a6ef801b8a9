// `check`: a line for each finding, with its place in the file.

import { CR, DEFERRED, FINDS_REQUESTS, READS_ESCAPES, TEXT_ENDS } from '../../assembly/contract.js';
import type { Plugins } from '../codec/plugins.js';
import { afterLastLineEnd, isLineEnd } from '../kernel/boundaries.js';
import type { Kernel } from '../kernel/kernel.js';
import type { PieceWork, Task } from '../records/task.js';
import { Checker, type Finding } from '../url/check.js';
import { forEachFilled } from './cell-text.js';
import { type UrlJob, urlKind } from './url-job.js';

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
    style: 'reports',
    listsFindings: true,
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

export const CHECKING = /* @__PURE__ */ urlKind({
  name: 'check',
  options: [],
  read: () => ({}),
  task: checkTask,
  pace: () => 'cells',
});
