// The step that drops the records whose items do not meet conditions. The kernel's part is assembly/items/conditions.ts.

import { Reading } from '../../assembly/formats/contract.js';
import { Condition, ItemKind } from '../../assembly/items/contract.js';
import { ChosenPairs } from '../../assembly/urls/contract.js';
import type { Plugins } from '../engine/codec.js';
import type { Step } from '../formats/step.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Kernel } from '../kernel/kernel.js';
import { storeRowSet } from '../kernel/row-set.js';
import type { InputJob } from '../options/input.js';
import { textsOf } from '../options/patterns.js';
import { storeRules } from '../urls/rules.js';
import type { Choices, Conditions } from './condition-options.js';
import { hasNoCase, isField } from './items.js';
import { ItemReader } from './reader.js';

/** Returns the address of a `Condition`. */
function storeCondition(
  cells: CellKernel,
  choices: Choices | undefined,
  ignoresCase: boolean,
  isSite: boolean,
): number {
  if (!choices) return 0;
  const { patterns, values } = choices;
  const rules = patterns.flatMap((pattern) =>
    isSite ? [{ texts: textsOf(pattern) }, { texts: textsOf(`*.${pattern}`) }] : { texts: textsOf(pattern) },
  );
  const chosen = storeRules(cells, rules, ignoresCase, '');
  // A set's lines are the first that it stores.
  const at = cells.free;
  const set = values ? storeRowSet(cells, { lines: values.lines, count: values.count, lowers: ignoresCase }) : 0;
  return cells.storeStructs(Condition, [
    {
      patterns: rules.length > 0 ? cells.storeStructs(ChosenPairs, [chosen]) : 0,
      values: set,
      sieve: values ? 0 : (chosen.sieve ?? 0),
      takesEmpty: patterns.includes(''),
      takesSubdomains: isSite,
      hasOneLabel: isSite && values ? cells.wasm.noteSiteEnds(set, at, at + values.lines.length) : 0,
    },
  ]);
}

const STATUSES = 1000;

/** Lets a log's format pass over most lines, for a job such as that of finding the 404s. */
function passingStatuses({
  items: [item, other],
  conditions: [{ wanted, unwanted } = {}],
}: Conditions): Uint8Array | undefined {
  const isDigits = (choices?: Choices): boolean =>
    !choices?.values && !choices?.patterns.some((text) => /[^\d*]/.test(text));
  if (other || !item || !isField(item) || item.name !== 'status' || ![wanted, unwanted].every(isDigits))
    return undefined;
  const [isWanted, isUnwanted] = [wanted, unwanted].map(
    (choices) => choices && new RegExp(`^(?:${choices.patterns.join('|').replace(/\*+/g, '.*')})$`),
  );
  return Uint8Array.from({ length: STATUSES }, (_, number) => {
    const status = String(number).padStart(3, '0');
    return Number(isWanted?.test(status) !== false && !isUnwanted?.test(status));
  });
}

/** With `spares`, it drops nothing, and flags each URL that does not pass. */
export function selectingStep(job: InputJob & Conditions, kernel: Kernel, plugins: Plugins, spares = false): Step {
  const reader = new ItemReader(job, kernel, plugins);
  const ignoresCase = job.items.map((item) => job.ignoreCase || hasNoCase(item));
  /** Returns the address of two words for each item. */
  const storeConditions = (cells: CellKernel): number =>
    cells.storeWords(
      job.conditions.flatMap(({ wanted, unwanted }, i) =>
        [wanted, unwanted].map((choices) =>
          storeCondition(cells, choices, ignoresCase[i] === true, job.items[i]?.kind === ItemKind.SITE),
        ),
      ),
    );

  return {
    ...reader.step,
    reading: reader.step.reading | Reading.SELECTS,
    keepsMuch: true,
    statuses: passingStatuses(job),
    prepare(cells) {
      reader.step.prepare?.(cells);
      cells.keep(storeConditions);
    },
    begin(work) {
      const { cells } = work;
      const conditions = cells.keep(storeConditions);
      const settings = reader.store(work, { spares }, (item, index) => ({
        wanted: cells.wordAt(conditions + 8 * index),
        unwanted: cells.wordAt(conditions + 8 * index + 4),
        // An item that has no case is in lower case already, unless it is taken as written.
        ignoresCase:
          (job.decoding && hasNoCase(item)) || item.kind === ItemKind.SITE ? false : ignoresCase[index] === true,
      }));
      return () => void cells.run(cells.wasm.selectCells, settings);
    },
  };
}

/** An edit with `if` or `unless` leaves each URL that does not pass. */
export function gated(
  edit: Step,
  job: InputJob & { gate: Conditions | undefined },
  kernel: Kernel,
  plugins: Plugins,
): Step {
  if (!job.gate) return edit;
  const gate = selectingStep({ ...job, ...job.gate }, kernel, plugins, true);
  return {
    ...edit,
    reading: edit.reading | Reading.READS_SCALARS,
    keepsMuch: true,
    prepare: (cells) => [gate, edit].forEach((step) => step.prepare?.(cells)),
    begin(work) {
      const runs = [gate.begin(work), edit.begin(work)];
      return () => runs.forEach((run) => run());
    },
  };
}
