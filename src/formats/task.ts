// A task is what a command does to cells, which are the fields or URLs that a format has found. It knows nothing of
// the format. It either gives each cell a result, which then takes the cell's place, or writes lines of its own.

import type { Between, Context } from '../engine/codec.js';
import type { FaultCode, Unit } from '../errors/faults.js';
import type { ByteList } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { LinesJob } from '../kernel/exports.js';

export interface Task {
  /** The most bytes that a byte of a value can give, where options make that many. */
  readonly growth: number;
  /** How many times over its output can hold a value, where that is more than once. */
  readonly copies?: number;
  /** How its values are read: the flags of `Search`. */
  readonly reading: number;
  readonly warnings?: readonly CellWarning[];
  /** It changes parts of a value, and the rest keeps the spelling that it has in its format. */
  readonly keepsSpelling?: boolean;
  /** It keeps a format's `leads` from the start of a field. */
  readonly guardsLeads?: boolean;
  /** It deals with bytes that are not UTF-8 itself. */
  readonly takesAnyBytes?: boolean;
  /** For a task that writes whole records itself, so that nothing is spliced. */
  readonly between?: Between;
  readonly lead?: Uint8Array;
  /** What it prepares is too large to keep in a kernel that outlasts it. */
  readonly hasOwnKernel?: boolean;
  /** Reports what it has to say of an input as a whole. */
  inspectInput?(context: Context): void;
  /** A quick way to know that a piece gives no report. */
  isQuiet?(piece: Uint8Array): boolean;
  /** Puts into an empty kernel what it needs for any piece. Returns the address of the pairs that it masks, if it does. */
  prepare?(cells: CellKernel): number | undefined;
  /**
   * A fast path for a list of URLs, which needs no cells. It gives the kernel's function for plain lines, and the address
   * of its settings. See assembly/urls/plain-lines.ts.
   */
  plainLines?(work: PieceWork): [job: LinesJob, settings: number] | undefined;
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
export interface CellWarning {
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
export function cellWarner(warnings: readonly CellWarning[], work: PieceWork): () => void {
  const { cells, context } = work;
  const wanted = warnings.filter(({ code }) => context.wants(code));
  const anyFlag = wanted.reduce((flags, { flag }) => flags | flag, 0);
  const reasons = new Map<CellWarning, string>();
  const report = (cell: number): void => {
    for (const warning of wanted) {
      if (!(cells.flags(cell) & warning.flag) || warning.applies?.(cell, work) === false) continue;
      const reason = reasons.get(warning) ?? warning.reason(cell, work);
      reasons.set(warning, reason);
      context.report(warning.code, cells.start(cell), reason, warning.unit && 1, warning.unit);
    }
  };
  return () => {
    if (anyFlag) forEachCell(cells, anyFlag, report);
  };
}
