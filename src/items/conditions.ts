// The step that drops the records whose items do not meet conditions. The kernel's part is assembly/items/conditions.ts.

import { ChosenPairs, Condition, Reading } from '../../assembly/contract.js';
import type { Plugins } from '../engine/codec.js';
import type { Step, UrlJob } from '../formats/step.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { storeRowSet } from '../kernel/row-set.js';
import { storeRules, textsOf } from '../urls/rules.js';
import type { Choices, Conditions } from './condition-options.js';
import { hasNoCase } from './items.js';
import { ItemReader } from './reader.js';

/** Returns the address of a `Condition`. */
function storeCondition(cells: CellKernel, choices: Choices | undefined, ignoresCase: boolean): number {
  if (!choices) return 0;
  const { patterns, values } = choices;
  const rules = patterns.map((pattern) => ({ texts: textsOf(pattern) }));
  const chosen = storeRules(cells, rules, ignoresCase, '');
  return cells.storeStructs(Condition, [
    {
      patterns: rules.length > 0 ? cells.storeStructs(ChosenPairs, [chosen]) : 0,
      values: values ? storeRowSet(cells, { lines: values.lines, count: values.count, lowers: ignoresCase }) : 0,
      sieve: values ? 0 : (chosen.sieve ?? 0),
      takesEmpty: patterns.includes(''),
    },
  ]);
}

export function selectingStep(job: UrlJob & Conditions, kernel: Kernel, plugins: Plugins): Step {
  const reader = new ItemReader(job, kernel, plugins);
  const ignoresCase = job.items.map((item) => job.ignoreCase || hasNoCase(item));
  /** Returns the address of two words for each item. */
  const storeConditions = (cells: CellKernel): number =>
    cells.storeWords(
      job.conditions.flatMap(({ wanted, unwanted }, i) =>
        [wanted, unwanted].map((choices) => storeCondition(cells, choices, ignoresCase[i] === true)),
      ),
    );

  return {
    ...reader.step,
    reading: reader.step.reading | Reading.SELECTS,
    prepare(cells) {
      reader.step.prepare?.(cells);
      return void cells.keep(storeConditions);
    },
    begin(work) {
      const { cells } = work;
      const conditions = cells.keep(storeConditions);
      const settings = reader.store(work, {}, (item, index) => ({
        wanted: cells.wordAt(conditions + 8 * index),
        unwanted: cells.wordAt(conditions + 8 * index + 4),
        // What has no case is in small letters already, unless it is as it is written.
        ignoresCase: job.decoding && hasNoCase(item) ? false : ignoresCase[index] === true,
      }));
      return () => void cells.run(cells.wasm.selectCells, settings);
    },
  };
}
