// The edits of a query, as the kernel's jobs that make them. The rules themselves are in assembly/urls/.
//
// Masking goes before the job that removes and replaces. It changes no name, so the result is as if it came between them.

import { ChosenPairs, DEEPEST_NESTING, Edits, KEEP, REMOVE, REPLACE, Rule } from '../../assembly/contract.js';
import { controls } from '../job/sets.js';
import { asciiSet } from '../kernel/ascii-set.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Fields } from '../kernel/struct.js';
import { firstBytesOf, type Parameter, writePairs } from './query.js';
import type { QueryEdits } from './read-edits.js';

/** One of the kernel's jobs. */
export interface EditStep {
  job: 'unwrapCells' | 'maskCells' | 'editCells';
  /** Returns the address of its settings. */
  store(cells: CellKernel): number;
}

interface NameRule {
  kind?: typeof REMOVE | typeof KEEP | typeof REPLACE;
  /** The name is these, with anything between them. */
  texts: string[];
  /** Encoded. */
  values?: string[];
  /** What a replacement appends to a query that lacks its name. */
  pairs?: string;
}

type Encode = (text: string) => string;

const CLUE_BYTES = 4;
/** What a URL cannot hold raw. */
const NEVER_RAW = ' "<>`\\';

const lowered = (text: string): string => text.replace(/[A-Z]/g, (capital) => capital.toLowerCase());

function textsOf(pattern: string): string[] {
  return pattern.split(/(?<!\\)\*/).map((text) => text.replaceAll('\\*', '*'));
}

/** The fields that `Edits` and `ChosenPairs` share. */
function storeRules(
  cells: CellKernel,
  rules: NameRule[],
  ignoresCase: boolean,
  separators: string,
): Fields<Edits & ChosenPairs> {
  const starts = rules.flatMap(({ texts: [first = ''] }) =>
    ignoresCase ? [lowered(first), first.charAt(0).toUpperCase()] : first,
  );
  const structs = rules.map(({ kind = REMOVE, texts, values = [], pairs = '' }) => ({
    kind,
    texts: cells.storeSpans(ignoresCase ? texts.map(lowered) : texts),
    textCount: texts.length,
    values: cells.storeSpans([...values, pairs]),
    valueCount: values.length,
  }));
  return {
    separators: cells.storeWords(asciiSet(separators)),
    rules: cells.storeStructs(Rule, structs),
    ruleCount: rules.length,
    firstBytes: cells.storeWords(firstBytesOf(starts)),
    ignoresCase,
  };
}

/** `guarded` has, for each guard, what a format needs to stay escaped. */
export function unwrapping(
  { unwrap, ignoreCase, separators }: QueryEdits,
  guarded: readonly string[],
): EditStep | undefined {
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

/** The tables of assembly/urls/sieve.ts. A clue is the start of a pattern's longest run of letters and digits. */
function cluesOf(rules: NameRule[]): Uint8Array {
  const tables = new Uint8Array(CLUE_BYTES * 16);
  rules.forEach(({ texts }, i) => {
    const [clue = ''] = texts.flatMap((text) => text.match(/[a-z\d]+/gi) ?? []).sort((a, b) => b.length - a.length);
    tables.forEach((bits, at) => {
      const place = at >> 4;
      if (place >= clue.length || (clue.charCodeAt(place) & 15) === (at & 15)) tables[at] = bits | (1 << (i % 8));
    });
  });
  return tables;
}

export function masking(
  { mask, maskWith, separators, anywhere = false }: QueryEdits,
  encode: Encode,
): EditStep | undefined {
  if (mask.length === 0) return undefined;
  const rules = mask.map((pattern) => ({ texts: textsOf(pattern) }));
  const masks = [encode(maskWith)];
  while (masks.length <= DEEPEST_NESTING) masks.push(encode(masks.at(-1) as string));
  return {
    job: 'maskCells',
    store: (cells) =>
      cells.storeStructs(ChosenPairs, [
        {
          ...storeRules(cells, rules, true, separators),
          masks: cells.storeSpans(masks),
          clues: cells.store(cluesOf(rules)),
          anywhere,
        },
      ]),
  };
}

export function editing(edits: QueryEdits, encode: Encode): EditStep | undefined {
  const { add, replace, remove, removeMatching, keepMatching, sort, ignoreCase, separators } = edits;
  const written = (parameters: Parameter[]): string => writePairs(parameters, encode).join(separators.charAt(0));
  const replacements = new Map(
    replace.map((parameter) => [ignoreCase ? lowered(parameter[0]) : parameter[0], parameter]),
  );
  const rules: NameRule[] = [
    ...remove.map((name) => ({ texts: [name] })),
    ...removeMatching.map((pattern) => ({ texts: textsOf(pattern) })),
    ...(keepMatching ?? []).map((pattern): NameRule => ({ kind: KEEP, texts: textsOf(pattern) })),
    ...[...replacements.values()].map(([name, values]): NameRule => ({
      kind: REPLACE,
      texts: [name],
      values: values.map(encode),
      pairs: written([[name, values]]),
    })),
  ];
  const additions = written(add);
  const rebuilds = sort || additions !== '' || rules.some(({ pairs }) => pairs);
  if (rules.length === 0 && !keepMatching && !rebuilds) return undefined;
  return {
    job: 'editCells',
    store: (cells) =>
      cells.storeStructs(Edits, [
        {
          ...storeRules(cells, rules, ignoreCase, separators),
          ...(keepMatching && { keepsOnly: true, firstBytes: cells.storeWords(firstBytesOf([''])) }),
          joint: separators.charCodeAt(0),
          additions: cells.storeSpans([additions]),
          rebuilds,
          sorts: sort,
        },
      ]),
  };
}
