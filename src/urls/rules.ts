// Names and patterns as the kernel takes them, with the tables by which it passes over most names.
import { Byte } from '../../assembly/contract.js';
import { Edits } from '../../assembly/edits/contract.js';
import { ChosenPairs, KEEP, REMOVE, Rule, SIEVED_BYTES, SIEVED_VALUES } from '../../assembly/urls/contract.js';
import { quote } from '../errors/quote.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { toUtf8 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import type { Fields } from '../kernel/struct.js';
import { firstBytesOf } from './pairs.js';

const CLUE_BYTES = 4;
/** Clues tell so many rules apart. */
const MOST_CLUES = 8;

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

export function textsOf(pattern: string): string[] {
  return pattern.split(/(?<!\\)\*/).map((text) => text.replaceAll('\\*', '*'));
}

/** The fields that `Edits` and `ChosenPairs` share. */
export function storeRules(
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
    sieve: cells.storeWords(sieveOf(rules)),
    ignoresCase,
  };
}

/** The tables of assembly/edits/sieve.ts. A clue is the start of a pattern's longest run of letters and digits. */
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

/** Gives 0 where the ends of names tell more than clues would. */
export function storeClues(cells: CellKernel, rules: NameRule[]): number {
  const chosen = rules.filter(({ kind }) => kind !== KEEP);
  return chosen.length > MOST_CLUES && chosen.every(({ texts }) => texts.at(-1) !== '')
    ? 0
    : cells.store(cluesOf(chosen));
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

/** Real names have dots, brackets and dollars, so `filter.*`, `ids[*]` and `$top` are none of these. */
const SIGNS_OF_REGEXP = /^\^|\$$|\||\(\?|\\[.bdw]|(?:^|[_/-])\.\*|\.\+|\[\^?(?:\w-\w)+\w*\]/;

export function looksLikeRegExp(pattern: string): boolean {
  return SIGNS_OF_REGEXP.test(pattern);
}

export function notARegExp(option: string, pattern: string): string {
  return `${option} does not take ${quote(pattern)} as a regular expression; in a pattern, only * is special, and stands for any text, as in "utm_*"`;
}
