// A task is what a job does to cells. It knows nothing of the format that found them.

import type { Context } from '../codec/codec.js';
import type { FaultCode, Unit } from '../errors/errors.js';
import type { ByteList } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';

export interface Task {
  /**
   * `edits`: a cell's result takes its place, and all else is copied.
   * `reports`: the task writes whole lines, which are all the output.
   */
  readonly style: 'edits' | 'reports';
  /** Each line of its report is a finding. */
  readonly listsFindings?: boolean;
  /** The most bytes that a byte of a value can give, where options make that many. */
  readonly growth: number;
  /** How its values are read: the flags of `Search`. */
  readonly reading: number;
  readonly notes?: readonly Note[];
  /** It changes parts of a value, and the rest keeps the spelling that it has in its format. */
  readonly keepsSpelling?: boolean;
  /** It keeps a format's `leads` from the start of a field. */
  readonly guardsLeads?: boolean;
  /** It deals with bytes that are not UTF-8 itself. */
  readonly takesAnyBytes?: boolean;
  /** A quick way to know that a piece gives no report. */
  isQuiet?(piece: Uint8Array): boolean;
  /** Puts into an empty kernel what it needs for any piece. Returns the address of the pairs that it masks, if it does. */
  prepare?(cells: CellKernel): number | undefined;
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

/** A flag of cells that the user must hear of. */
export interface Note {
  flag: number;
  code: FaultCode;
  /** What is counted. Without it there is one warning, and no count. */
  unit?: Unit;
  /** For a flag that only some cells are reported for. */
  applies?(cell: number, work: PieceWork): boolean;
  /** Asked for the first such cell of a piece. */
  reason(cell: number, work: PieceWork): string;
}

/** Gives the function that reports the cells which have been found. */
export function noteTaker(notes: readonly Note[], work: PieceWork): () => void {
  const { cells, context } = work;
  const wanted = notes.filter(({ code }) => context.wants(code));
  const anyFlag = wanted.reduce((flags, { flag }) => flags | flag, 0);
  const reasons = new Map<Note, string>();
  const report = (cell: number): void => {
    for (const note of wanted) {
      if (!(cells.flags(cell) & note.flag) || note.applies?.(cell, work) === false) continue;
      const reason = reasons.get(note) ?? note.reason(cell, work);
      reasons.set(note, reason);
      context.report(note.code, cells.start(cell), reason, note.unit && 1, note.unit);
    }
  };
  return () => {
    if (anyFlag) forEachCell(cells, anyFlag, report);
  };
}
