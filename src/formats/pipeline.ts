// Runs a job's steps and its sink on the cells that have been found. Each gets its own cells where it needs them: see
// assembly/formats/derive.ts.
import { Link, Reading } from '../../assembly/formats/contract.js';
import type { Lender } from '../kernel/arena.js';
import { type CellKernel, cellLender, withCells } from '../kernel/cell-kernel.js';
import { placesIn } from '../kernel/struct.js';
import { beginStep, type PieceWork, type Pipeline, type Step } from './step.js';

/** What the format needs to know of any step of a chain. Each step shapes its own values. */
const FOR_FINDING =
  Reading.FINDS_TABS |
  Reading.MAKES_AMPERSANDS |
  Reading.SELECTS |
  Reading.READS_SCALARS |
  Reading.SKIPS_NOTHING |
  Reading.WANTS_ESCAPES |
  Reading.WANTS_PLUSES |
  Reading.WANTS_URLS |
  Reading.WANTS_ALL;
const LINK = /* @__PURE__ */ placesIn(Link);

export class PipelineRunner {
  /** The flags of `Search`. */
  readonly reading: number;
  readonly growth: number;
  readonly lend: Lender<CellKernel>;
  private readonly steps: Step[];
  private readonly isChain: boolean;

  constructor(private readonly pipeline: Pipeline) {
    const { sink } = pipeline;
    const steps = (this.steps = pipeline.steps.toSorted((a, b) => Number(!!a.comesLast) - Number(!!b.comesLast)));
    const readers = sink.takesResults ? steps : [...steps, sink];
    const any = readers.reduce((flags, { reading }) => flags | reading, 0);
    const every = readers.reduce((flags, { reading }) => flags & reading, any);
    this.isChain = readers.filter((step) => !step.deriver).length > 1;
    this.reading = this.isChain
      ? (any & FOR_FINDING) | (every & Reading.FIRST_ONLY) | ((readers[0]?.reading ?? 0) & Reading.TAKES_ANY_BYTES)
      : any;
    // Worst cases do not multiply, since an escape grows by two bytes a round. A piece that outgrows its room is split.
    this.growth = Math.max(1, ...readers.map(({ growth }) => growth));
    // Lists and maps are too large to keep in a kernel that outlasts the job.
    this.lend = this.isChain || readers.some(({ keepsMuch }) => keepsMuch) ? cellLender() : withCells;
  }

  /** Call it on an empty kernel. */
  prepare(cells: CellKernel): void {
    for (const step of [...this.steps, this.pipeline.sink]) step.prepare?.(cells);
  }

  /** Gives what runs a step on its own cells. After any but the sink, the cells in hand are again those that were found. */
  private beginOnOwnCells(step: Step, work: PieceWork): () => void {
    const { cells } = work;
    const { search, wasm } = cells;
    const run = beginStep(step, work);
    const [derive, settings] = step.deriver?.(work) ?? [wasm.deriveCells, 0];
    const needsOwn = this.isChain || step.keepsResults === true;
    const link = cells.storeStructs(Link, [{ search: search.at, reading: step.reading, needsOwn, settings }]);
    const linked = (field: number): number => cells.wordAt(link + 4 * field);
    return () => {
      const { count } = cells;
      cells.run(derive, link);
      cells.cellsAt = linked(LINK.cells);
      cells.count = linked(LINK.count);
      search.setStarts(linked(LINK.starts));
      run();
      if (step === this.pipeline.sink) return;
      if (cells.cellsAt !== search.cellsAt && !step.keepsResults) cells.run(wasm.mergeCells, link);
      cells.cellsAt = search.cellsAt;
      cells.count = count;
      search.setStarts();
    };
  }

  /** Gets ready for a piece. Gives what runs the steps on the cells that have been found, and what then runs the sink. */
  begin(given: PieceWork): [steps: () => void, sink: () => void] {
    const { sink } = this.pipeline;
    const work = this.steps.length > 1 || this.isChain ? { ...given, warned: new Set<string>() } : given;
    const runs = this.steps.map((step) => this.beginOnOwnCells(step, work));
    const runSink = sink.takesResults ? beginStep(sink, work) : this.beginOnOwnCells(sink, work);
    function runSteps(): void {
      work.warned?.clear();
      for (const run of runs) run();
    }
    return [runSteps, runSink];
  }
}
