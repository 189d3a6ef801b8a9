// `filter`: the records whose items meet the conditions. The kernel holds them against those, in assembly/commands/filter/.

import { ChosenPairs, Condition, LF, NO_ENDS } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import type { Task } from '../../formats/task.js';
import { NO_DATA } from '../../kernel/bytes.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import { storeRowSet } from '../../kernel/row-set.js';
import { hasNoCase, ITEM_OPTIONS, type WantedItem } from '../get/items.js';
import { RowMaker, ROWS, rowsWorkload } from '../get/rows.js';
import { storeRules, textsOf } from '../query/rules.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { type Choices, CONDITION_OPTIONS, type Conditions, readConditions } from './options.js';

/** Returns the address of a `Condition`. */
function storeCondition(cells: CellKernel, choices: Choices | undefined, ignoresCase: boolean): number {
  if (!choices) return 0;
  const { patterns, values } = choices;
  const rules = patterns.map((pattern) => ({ texts: textsOf(pattern) }));
  return cells.storeStructs(Condition, [
    {
      patterns: rules.length > 0 ? cells.storeStructs(ChosenPairs, [storeRules(cells, rules, ignoresCase, '', 1)]) : 0,
      values: values ? storeRowSet(cells, { lines: values.lines, count: values.count, lowers: ignoresCase }) : 0,
      takesEmpty: patterns.includes(''),
    },
  ]);
}

function filterTask(job: UrlJob & Conditions, kernel: Kernel, plugins: Plugins): Task {
  const maker = new RowMaker(job, kernel, plugins);
  const ignoresCase = job.items.map((item) => job.ignoreCase || hasNoCase(item));
  /** Returns the address of two words for each item. */
  const storeConditions = (cells: CellKernel): number =>
    cells.storeWords(
      job.conditions.flatMap(({ wanted, unwanted }, i) =>
        [wanted, unwanted].map((choices) => storeCondition(cells, choices, ignoresCase[i] === true)),
      ),
    );

  return {
    ...maker.task,
    hasOwnKernel: true,
    prepare(cells) {
      maker.task.prepare?.(cells);
      cells.keep(storeConditions);
      return undefined;
    },
    between: (bytes, role, { isDropping }) => (role === 'rest' && isDropping ? NO_DATA : bytes),
    begin(work) {
      const { cells, context, piece, out } = work;
      const conditions = cells.keep(storeConditions);
      const { settings, make } = maker.begin(work, {}, (index) => ({
        wanted: cells.wordAt(conditions + 8 * index),
        unwanted: cells.wordAt(conditions + 8 * index + 4),
        // What has no case is in small letters already, unless it is as it is written.
        ignoresCase: job.decoding && hasNoCase(job.items[index] as WantedItem) ? false : ignoresCase[index] === true,
      }));
      return () => {
        make();
        out.append(cells.writtenSince(cells.run(cells.wasm.filterRecords, settings)));
        const isOpen = cells.to === piece.length && (piece.at(-1) !== LF || job.ends === NO_ENDS);
        const isDropping = (isOpen && cells.wordAt(settings + 4 * ROWS.keptLast) === 0) || undefined;
        if (isDropping !== context.state.isDropping) context.state = { ...context.state, isDropping };
      };
    },
  };
}

export const FILTER = /* @__PURE__ */ urlCommand({
  name: 'filter',
  options: [CONDITION_OPTIONS, ITEM_OPTIONS],
  read: readConditions,
  task: filterTask,
  workload: rowsWorkload,
  needsRecords: true,
});
