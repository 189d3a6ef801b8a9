// Writes what a command has found as `file:line:column: text`.
import { Byte } from '../../assembly/contract.js';
import type { PieceWork } from '../formats/step.js';
import { afterLastLineEnd } from '../kernel/boundaries.js';

/** Gives the line and column of indexes in a piece, which must come in order. */
function locator({ piece, context, cells }: PieceWork): (index: number) => string {
  let [at, line, lineStart] = [0, context.line, -(context.state.column ?? 0)];
  return (index) => {
    if (index > at) {
      const before = piece[at - 1] ?? (context.afterReturn ? Byte.CR : -1);
      const end = afterLastLineEnd(piece.subarray(at, index));
      if (end > 0)
        [line, lineStart] = [line + (cells.wasm.survey(cells.search.textAt + at, end, before, true) >>> 2), at + end];
      at = index;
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

export interface Placed {
  /** In the piece. */
  index: number;
  text: string;
}

/** Call it once for a piece. The function that it gives takes the findings of the cells that have been found. */
export function findingsWriter(work: PieceWork): (findings: Placed[]) => void {
  const { context, out } = work;
  const locate = locator(work);
  noteColumn(work);
  return (findings) => {
    const lines = findings
      .sort((a, b) => a.index - b.index)
      .map(({ index, text }) => `${context.state.source}:${locate(index)}: ${text}\n`);
    // A field that is chosen twice gives its findings twice.
    out.appendText(lines.filter((line, i) => line !== lines[i - 1]).join(''));
  };
}
