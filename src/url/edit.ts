// Edits a URL's query, leaving every other byte as written: for `editQuery`, and for the cells of `query`.

import { CHANGED } from '../../assembly/contract.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import type { Coders } from './components.js';
import { editing, type EditStep, masking, unwrapping } from './edit-steps.js';
import { pairEncoder } from './query.js';
import type { QueryEdits } from './read-edits.js';
import { fromWtf8, toWtf8 } from './wtf8.js';

export class QueryEditor {
  /** A result may have a separator where its value had none. */
  readonly makesPairs: boolean;
  private readonly steps: EditStep[];
  /** The address of the list of the steps' settings. */
  private settingsAt = 0;

  /** `guarded` has, for each guard, what a format needs to stay escaped. */
  constructor(
    edits: QueryEdits,
    private readonly coders: Coders,
    guarded: readonly string[] = [''],
  ) {
    const encode = pairEncoder(coders, edits.separators);
    this.makesPairs = edits.unwrap.length + edits.replace.length + edits.add.length > 0;
    this.steps = [unwrapping(edits, guarded), masking(edits, encode), editing(edits, encode)].filter(
      (step) => step !== undefined,
    );
  }

  private readonly store = (cells: CellKernel): number => cells.storeWords(this.steps.map((step) => step.store(cells)));

  /** Call it on an empty kernel. Returns the address of the pairs that are masked, if any are. */
  prepare(cells: CellKernel): number | undefined {
    this.settingsAt = cells.keep(this.store);
    const masking = this.steps.findIndex(({ job }) => job === 'maskCells');
    return masking < 0 ? undefined : cells.wordAt(this.settingsAt + 4 * masking);
  }

  /** Edits the cells which have been found. */
  editCells(cells: CellKernel): void {
    this.steps.forEach(({ job }, i) => cells.run(cells.wasm[job], cells.wordAt(this.settingsAt + 4 * i)));
  }

  /** Nothing if the edits give the URL one of the flags in `unless`. */
  edit(url: string, unless = 0): string | undefined {
    return withCells(this.coders.module(), (cells) => {
      this.prepare(cells);
      const isAscii = cells.loadUrl(url) === url.length;
      const isWellFormed = isAscii || url.isWellFormed();
      if (!isWellFormed) cells.loadUrl(toWtf8(url));
      this.editCells(cells);
      if (cells.flags(0) & unless) return undefined;
      if (!(cells.flags(0) & CHANGED)) return url;
      return isWellFormed ? cells.resultText(0) : fromWtf8(cells.result(0));
    });
  }
}
