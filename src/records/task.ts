// A task is what a job does to cells. It knows nothing of the format that found them.

import type { Context } from '../codec/codec.js';
import type { ByteList } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';

export interface Task {
  /**
   * `edits`: a cell's result takes its place, and all else is copied.
   * `reports`: the task writes whole lines, which are all the output.
   */
  readonly style: 'edits' | 'reports';
  /** The most bytes that a byte of a value can give, where options make that many. */
  readonly growth: number;
  /** It keeps a format's `leads` from the start of a field. */
  readonly guardsLeads?: boolean;
  /** It deals with bytes that are not UTF-8 itself. */
  readonly takesAnyBytes?: boolean;
  /** A quick way to know that a piece gives no report. */
  isQuiet?(piece: Uint8Array): boolean;
  /** Gets ready for a piece, and gives what is then done each time that cells have been found. */
  begin(work: PieceWork): () => void;
}

export interface PieceWork {
  piece: Uint8Array;
  context: Context;
  cells: CellKernel;
  cellsARecord: number;
  /** Where reports go. */
  out: ByteList;
}

/** Calls `visit` for each cell that has any of the flags. */
export function forEachCell(cells: CellKernel, flags: number, visit: (cell: number) => void): void {
  for (let cell = cells.next(flags); cell < cells.count; cell = cells.next(flags, cell + 1)) visit(cell);
}
