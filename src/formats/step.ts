// A job on records is some steps, and then one sink. Each works on cells, which are the fields or URLs that a format has found.
// A step gives cells their results, or leaves their records out. The sink writes the output.

import type { Codec, Context } from '../engine/codec.js';
import type { FaultCode, Unit } from '../errors/faults.js';
import type { ByteList } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { CellJob, LinesJob } from '../kernel/exports.js';

export interface Step {
  /** How its values are read: the flags of `Search`. */
  readonly reading: number;
  /** The most bytes that a byte of a value can give, where options make that many. */
  readonly growth: number;
  readonly warnings: readonly CellWarning[];
  /** What it puts there may be large. */
  readonly keepsMuch?: boolean;
  /** Puts into an empty kernel what it needs for any piece. */
  prepare?(cells: CellKernel): void;
  /** For a step that finds its own cells in the values: the kernel's function in place of `deriveCells`, and its settings. */
  deriver?(work: PieceWork): [job: CellJob, settings: number];
  /** For a step that only selects by the field `status`: a byte for each number up to 999, which is 1 if it passes. */
  readonly statuses?: Uint8Array | undefined;
  /** Its results are only for itself. */
  readonly keepsResults?: boolean;
  /** In a chain, it comes after all other steps. */
  readonly comesLast?: boolean;
  /** Gets ready for a piece, and gives what is then done each time that cells have been found. */
  begin(work: PieceWork): () => void;
}

export interface Sink extends Step, Pick<Codec, 'between'> {
  /** It makes a table in CSV. `header` gives that table's header, if this is the one to write it. */
  readonly csv?: { header?: (separator: string) => Uint8Array } | undefined;
  /** It reads no values, but the results that the steps have given the cells. */
  readonly takesResults?: boolean;
  /** What it does to the whole output of a piece. */
  end?(work: PieceWork): void;
}

export interface Pipeline {
  readonly steps: readonly Step[];
  readonly sink: Sink;
  /**
   * A fast path for a list of URLs, which needs no cells. It gives the kernel's function for plain lines, and the address
   * of its settings. See assembly/formats/plain-lines.ts.
   */
  readonly plainLines?: ((work: PieceWork) => [job: LinesJob, settings: number] | undefined) | undefined;
}

/** The sink that writes the records back, with the results in place. */
export const SPLICE: Sink = {
  reading: 0,
  growth: 1,
  takesResults: true,
  warnings: [],
  begin({ cells, out }) {
    return () => out.append(cells.writtenSince(cells.splice()));
  },
};

export interface PieceWork {
  piece: Uint8Array;
  context: Context;
  cells: CellKernel;
  cellsARecord: number;
  out: ByteList;
  /** In a chain: the code and value of each warning about the records in hand, which later steps do not repeat. */
  warned?: Set<string> | undefined;
}

/** Calls `visit` for each cell that has any of the flags or of the faults. */
export function forEachCell(cells: CellKernel, flags: number, visit: (cell: number) => void, faults = 0): void {
  for (let cell = 0; (cell = cells.next(flags, cell, faults)) < cells.count; cell++) visit(cell);
}

/** A flag or a fault of cells that the user must hear of. */
export interface CellWarning {
  flag?: number;
  fault?: number;
  code: FaultCode;
  /** What is counted. Without it there is one warning, and no count. */
  unit?: Unit;
  /** For a flag that only some cells are reported for. */
  applies?(cell: number, work: PieceWork): boolean;
  /** Whether such a cell stays as it was, whoever listens. */
  reverts?: ((cell: number, work: PieceWork) => boolean) | true;
  /** Asked for the first such cell of a piece. */
  reason(cell: number, work: PieceWork): string;
}

/** Gives the function that reports the cells which have been found. */
export function cellWarner(warnings: readonly CellWarning[], work: PieceWork): () => void {
  const { cells, context } = work;
  const wanted = warnings.filter(({ code, reverts }) => reverts ?? context.wants(code));
  const flags = wanted.reduce((all, { flag = 0 }) => all | flag, 0);
  const faults = wanted.reduce((all, { fault = 0 }) => all | fault, 0);
  const reasons = new Map<CellWarning, string>();
  const told: string[] = [];
  const report = (cell: number): void => {
    for (const warning of wanted) {
      const { flag = 0, fault = 0 } = warning;
      if (!((cells.flags(cell) & flag) | (cells.faults(cell) & fault)) || warning.applies?.(cell, work) === false)
        continue;
      if (warning.reverts === true || warning.reverts?.(cell, work)) cells.revert(cell);
      const key = `${warning.code} ${cells.origin(cell)}`;
      if (work.warned?.has(key)) continue;
      if (work.warned) told.push(key);
      const reason = reasons.get(warning) ?? warning.reason(cell, work);
      reasons.set(warning, reason);
      context.report(warning.code, cells.start(cell), reason, warning.unit && 1, warning.unit);
    }
  };
  return () => {
    if (flags | faults) forEachCell(cells, flags, report, faults);
    for (const key of told.splice(0)) work.warned?.add(key);
  };
}

/** Gets a step ready for a piece, with the warnings that follow each of its runs. */
export function beginStep(step: Step, work: PieceWork): () => void {
  const [run, warn] = [step.begin(work), cellWarner(step.warnings, work)];
  return () => {
    run();
    warn();
  };
}
