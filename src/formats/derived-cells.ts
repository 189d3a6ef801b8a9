// Gives a step of a chain its own copy of the cells, and takes its results: see assembly/formats/chain.ts.
import { Link } from '../../assembly/formats/contract.js';
import { CellKernel } from '../kernel/cell-kernel.js';
import { CELL_BYTES } from '../kernel/search.js';
import { placesIn } from '../kernel/struct.js';
import { aligned } from '../kernel/wasm.js';

const LINK = /* @__PURE__ */ placesIn(Link);

export class DerivedCells {
  private at = 0;

  constructor(private readonly cells: CellKernel) {}

  /** Returns the address of a step's `Link`. */
  storeLink(reading: number): number {
    return this.cells.storeStructs(Link, [{ search: this.cells.search.at, reading }]);
  }

  /** Makes the cells in hand a copy for a step. The `first` step makes room for it. */
  derive(link: number, first: boolean): void {
    const { cells } = this;
    if (first) {
      this.at = aligned(cells.resultsEnd);
      cells.reach((cells.resultsEnd = this.at + cells.count * CELL_BYTES + cells.padding));
    }
    cells.words[link / 4 + LINK.found] = cells.search.cellsAt;
    cells.cellsAt = this.at;
    cells.run(cells.wasm.deriveCells, link);
  }

  /** Takes the step's results, and goes back to the cells that were found. */
  merge(link: number): void {
    const { cells } = this;
    cells.run(cells.wasm.mergeCells, link);
    cells.cellsAt = cells.search.cellsAt;
  }
}
