// Names and patterns as the kernel takes them, with the tables by which it passes over most names.
import { Byte } from '../../assembly/contract.js';
import { ChosenPairs, REMOVE, Rule, SIEVED_BYTES, SIEVED_VALUES } from '../../assembly/urls/contract.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { toUtf8 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Fields } from '../kernel/struct.js';
import { firstBytesOf } from './pairs.js';

export interface NameRule {
  /** REMOVE, which is the default, or another kind of `Rule`. */
  kind?: number;
  /** The name is these, with anything between them. */
  texts: string[];
  /** Encoded. */
  values?: string[];
  /** What a replacement appends to a query that lacks its name. */
  pairs?: string;
}

export const lowered = (text: string): string => text.replace(/[A-Z]/g, (capital) => capital.toLowerCase());

/** The fields of a `ChosenPairs`. */
export function storeRules(
  cells: CellKernel,
  rules: NameRule[],
  ignoresCase: boolean,
  separators: string,
): Fields<ChosenPairs> {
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
    sieve: cells.storeWords(sieveOf(rules)),
    ignoresCase,
  };
}

/** The tables of assembly/urls/name-sieve.ts, each entry as two words. */
function sieveOf(rules: NameRule[]): Int32Array {
  const words = new Int32Array(3 * SIEVED_BYTES * SIEVED_VALUES * 2);
  function allow(rule: number, table: number, byte: number | undefined): void {
    for (let value = 0; value < SIEVED_VALUES; value++) {
      // A space may be written as a plus.
      const fits =
        byte === undefined ||
        byte % SIEVED_VALUES === value ||
        (byte === Byte.SPACE && value === Byte.PLUS % SIEVED_VALUES);
      const at = 2 * (table * SIEVED_VALUES + value) + ((rule >> 5) & 1);
      if (fits) words[at] = (words[at] as number) | (1 << rule);
    }
  }
  rules.forEach(({ texts }, rule) => {
    const [first, last] = [toUtf8(texts[0] ?? ''), toUtf8(texts.at(-1) ?? '')];
    for (let place = 0; place < SIEVED_BYTES; place++) allow(rule, place, first[place]);
    for (let place = 0; place < 2 * SIEVED_BYTES; place++)
      allow(rule, SIEVED_BYTES + place, last[last.length - 1 - place]);
  });
  return words;
}
