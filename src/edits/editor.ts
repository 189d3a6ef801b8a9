// Edits a URL's query, leaving every other byte as written: for `editQuery`, and for the cells of `query`.

import { CellFlag } from '../../assembly/contract.js';
import { Edits } from '../../assembly/edits/contract.js';
import { ChosenPairs, KEEP, REMOVE, REMOVE_UNLESS_UNSUBSCRIBING, REPLACE } from '../../assembly/urls/contract.js';
import { type Coders, pairEncoder } from '../coding/coders.js';
import { controls } from '../coding/sets.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import type { LinesJob } from '../kernel/exports.js';
import { CELL_BYTES } from '../kernel/search.js';
import { textsOf } from '../options/patterns.js';
import { firstBytesOf, type Parameter, writePairs } from '../urls/pairs.js';
import { lowered, type NameRule, storeRules } from '../urls/rules.js';
import type { QueryEdits } from './options.js';
import { NEEDED_TO_UNSUBSCRIBE, TRACKING_NAMES } from './tracking-names.js';
import { TAKEN_BACK } from './warnings.js';

export class QueryEditor {
  /** A result may have a separator where its value had none. */
  readonly makesPairs: boolean;
  private readonly takesPlainLines: boolean;
  private readonly steps: EditStep[];
  /** The address of the list of the steps' settings. */
  private settingsAt = 0;

  /** `guarded` has what needs to stay escaped for each guard of the format, and then for each of text. */
  constructor(
    edits: QueryEdits,
    private readonly coders: Coders,
    guarded: readonly string[] = [''],
  ) {
    const encode = pairEncoder(coders, edits.separators);
    this.makesPairs = edits.unwrap.length + edits.replace.length + edits.add.length > 0;
    this.steps = [
      unwrapping(edits, guarded),
      dropping(edits),
      untracking(edits),
      replacingEach(edits, encode),
      editing(edits, encode),
    ].filter((step) => step !== undefined);
    this.takesPlainLines = this.steps.length === 1 && this.steps[0]?.suitsPlainLines === true;
  }

  private readonly store = (cells: CellKernel): number => cells.storeWords(this.steps.map((step) => step.store(cells)));

  /** Call it on an empty kernel. */
  prepare(cells: CellKernel): void {
    this.settingsAt = cells.keep(this.store);
  }

  /** Edits the cells which have been found. */
  editCells(cells: CellKernel): void {
    let settings = this.settingsAt - 4;
    for (const { job } of this.steps) cells.run(cells.wasm[job], cells.wordAt((settings += 4)));
  }

  /** The fast path for a list of URLs, if the edits have one. */
  plainLines(cells: CellKernel): [job: LinesJob, settings: number] | undefined {
    return this.takesPlainLines ? [cells.wasm.editLines, cells.wordAt(this.settingsAt)] : undefined;
  }

  /** Nothing if the text is not one URL by the flags of `reading`, if an edit has to be taken back, or if it has half a surrogate pair. */
  edit(url: string, reading: number): string | undefined {
    return withCells(this.coders.module(), (cells) => {
      this.prepare(cells);
      // A UTF-16 code unit is three bytes at most.
      const at = cells.allot(3 * url.length);
      const length = cells.write(url, at);
      cells.begin(cells.allot(CELL_BYTES), 1);
      if ((length !== url.length && !url.isWellFormed()) || !cells.wasm.setUrl(cells.cellsAt, at, at + length, reading))
        return undefined;
      this.editCells(cells);
      if (cells.faults(0) & TAKEN_BACK) return undefined;
      return cells.flags(0) & CellFlag.CHANGED ? cells.resultText(0) : url;
    });
  }
}

/** One of the kernel's jobs. */
interface EditStep {
  job: 'unwrapCells' | 'dropCells' | 'replaceCells' | 'editCells';
  /** Returns the address of its settings. */
  store(cells: CellKernel): number;
  /** It only removes pairs between `&`, or only sorts them. */
  suitsPlainLines?: boolean;
}

type Encode = (text: string) => string;

/** What a URL cannot hold raw. */
const NEVER_RAW = ' "<>`\\';

function unwrapping({ unwrap, ignoreCase, separators }: QueryEdits, guarded: readonly string[]): EditStep | undefined {
  if (unwrap.length === 0) return undefined;
  const rules = unwrap.map((name) => ({ texts: [name] }));
  const keptSets = guarded.flatMap((chars) => asciiSet(controls() + NEVER_RAW + chars));
  return {
    job: 'unwrapCells',
    store: (cells) =>
      cells.storeStructs(ChosenPairs, [
        { ...storeRules(cells, rules, ignoreCase, separators), keptSets: cells.storeWords(keptSets) },
      ]),
  };
}

function dropping({ drop }: QueryEdits): EditStep | undefined {
  return drop ? { job: 'dropCells', store: (cells) => cells.storeWords([drop]) } : undefined;
}

/** It is a step of its own, since its names ignore case whether or not the others do. */
function untracking({ removeTracking, separators }: QueryEdits): EditStep | undefined {
  if (!removeTracking) return undefined;
  const rules = TRACKING_NAMES.flat().map((pattern) => ({
    kind: pattern === NEEDED_TO_UNSUBSCRIBE ? REMOVE_UNLESS_UNSUBSCRIBING : REMOVE,
    texts: textsOf(pattern),
  }));
  return {
    job: 'editCells',
    suitsPlainLines: separators === '&',
    store: (cells) => cells.storeStructs(Edits, [{ ...storeRules(cells, rules, true, separators), areTrackers: true }]),
  };
}

/** Removing goes by names alone, so it may as well come after this. */
function replacingEach({ replaceMatching, ignoreCase, separators }: QueryEdits, encode: Encode): EditStep | undefined {
  const rules = replaceMatching.flatMap(([pattern, values]) =>
    values.map((value) => ({ texts: textsOf(pattern), values: [encode(value)] })),
  );
  if (rules.length === 0) return undefined;
  return {
    job: 'replaceCells',
    store: (cells) => cells.storeStructs(ChosenPairs, [storeRules(cells, rules, ignoreCase, separators)]),
  };
}

function editing(edits: QueryEdits, encode: Encode): EditStep | undefined {
  const { add, replace, remove, keepMatching, sort, ignoreCase, separators } = edits;
  const written = (parameters: Parameter[]): string => writePairs(parameters, encode).join(separators.charAt(0));
  const replacements = new Map(
    replace.map((parameter) => [ignoreCase ? lowered(parameter[0]) : parameter[0], parameter]),
  );
  const rules: NameRule[] = [
    ...remove.map((pattern) => ({ texts: textsOf(pattern) })),
    ...(keepMatching ?? []).map((pattern): NameRule => ({ kind: KEEP, texts: textsOf(pattern) })),
    ...[...replacements.values()].map(([name, values]): NameRule => ({
      kind: REPLACE,
      texts: [name],
      values: values.map(encode),
      pairs: written([[name, values]]),
    })),
  ];
  const additions = written(add);
  const adds = additions !== '' || rules.some(({ pairs }) => pairs);
  const rebuilds = sort || adds;
  if (rules.length === 0 && !keepMatching && !rebuilds) return undefined;
  const onlySorts = sort && rules.length === 0 && !keepMatching && additions === '';
  return {
    job: 'editCells',
    suitsPlainLines: separators === '&' && (onlySorts || (!sort && replace.length + add.length === 0)),
    store: (cells) =>
      cells.storeStructs(Edits, [
        {
          ...storeRules(cells, rules, ignoreCase, separators),
          ...(keepMatching && { keepsOnly: true, firstBytes: cells.storeWords(firstBytesOf([''])) }),
          joint: separators.charCodeAt(0),
          additions: cells.storeSpans([additions]),
          rebuilds,
          adds,
          sorts: sort,
          onlySorts,
        },
      ]),
  };
}
