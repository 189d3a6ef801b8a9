// Runs a job's steps and its sink on the cells that have been found. Where only one of them reads the values, it works on
// those cells themselves. Otherwise each gets its own copy: see assembly/formats/chain.ts.
import { Reading } from '../../assembly/formats/contract.js';
import type { Lender } from '../kernel/arena.js';
import { type CellKernel, cellLender, withCells } from '../kernel/cell-kernel.js';
import { DerivedCells } from './derived-cells.js';
import { beginStep, type PieceWork, type Pipeline, type Step } from './step.js';

/** What the format needs to know of any step of a chain. Each step shapes its own values. */
const FOR_FINDING = Reading.FINDS_TABS | Reading.MAKES_AMPERSANDS | Reading.SELECTS | Reading.READS_SCALARS;

export class PipelineRunner {
  /** The flags of `Search`. */
  readonly reading: number;
  readonly growth: number;
  readonly lend: Lender<CellKernel>;
  private readonly readers: Step[];
  private readonly isChain: boolean;

  constructor(private readonly pipeline: Pipeline) {
    const { steps, sink } = pipeline;
    const readers = (this.readers = sink.takesResults ? [...steps] : [...steps, sink]);
    const any = readers.reduce((flags, { reading }) => flags | reading, 0);
    const every = readers.reduce((flags, { reading }) => flags & reading, any);
    this.isChain = readers.length > 1;
    this.reading = this.isChain
      ? (any & FOR_FINDING) | (every & Reading.FIRST_ONLY) | ((readers[0]?.reading ?? 0) & Reading.TAKES_ANY_BYTES)
      : any;
    this.growth = readers.reduce((product, { growth }) => product * growth, 1);
    // Lists and maps are too large to keep in a kernel that outlasts the job.
    this.lend = this.isChain || readers.some(({ keepsMuch }) => keepsMuch) ? cellLender() : withCells;
  }

  /** Call it on an empty kernel. Returns the address of the pairs that are masked, if any are. */
  prepare(cells: CellKernel): number | undefined {
    return this.readers.map((step) => step.prepare?.(cells)).find(Boolean);
  }

  /** Gets ready for a piece. Gives what runs the steps on the cells that have been found, and what then runs the sink. */
  begin(given: PieceWork): [steps: () => void, sink: () => void] {
    const { steps, sink } = this.pipeline;
    const derived = new DerivedCells(given.cells);
    const work = this.isChain ? { ...given, warned: new Set<string>() } : given;
    const runs = [...steps, sink].map((step, index) => {
      const run = beginStep(step, work);
      if (!this.isChain || (step === sink && sink.takesResults)) return run;
      const link = derived.storeLink(step.reading);
      return (): void => {
        derived.derive(link, index === 0);
        run();
        if (step !== sink) derived.merge(link);
      };
    });
    const runSink = runs.pop() as () => void;
    function runSteps(): void {
      work.warned?.clear();
      for (const run of runs) run();
    }
    return [runSteps, runSink];
  }
}
