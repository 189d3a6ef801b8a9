// Puts the names, spellings and looks of `mask` into a kernel, with the tables of the scan: see assembly/secrets/scan.ts.
import {
  Look,
  LookPart,
  Masker,
  NAME_BUCKETS,
  Spelling,
  TRIGRAM_BITS,
  TRIGRAM_FACTOR,
} from '../../../assembly/secrets/contract.js';
import { ChosenPairs, DEEPEST_NESTING, KEEP } from '../../../assembly/urls/contract.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { fromLatin1, toLatin1, toUtf8 } from '../../kernel/bytes.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import { textsOf } from '../../options/patterns.js';
import { lowered, type NameRule, storeRules } from '../../urls/rules.js';
import { LOOKS, type SecretLook } from './looks.js';
import { type SecretSpelling, SPELLINGS } from './spellings.js';

const NIBBLE_TABLES = 6;
/** What may follow a name. */
const SIGNS = '\t\n\r\x1b "#%&\':<=>[\\]';
/** The keys of a HAR file that the scan finds too. */
const HAR_KEYS = ['queryString', 'params', 'cookies', 'value'];
const ANY_BYTE = Array.from({ length: 256 }, (_, byte) => byte);

interface Literal {
  /** The bytes that it may have at each of its four places. */
  bytes: number[][];
  bucket: number;
}

const codesOf = (text: string): number[] => [...toLatin1(text)];

/** Texts with the same last bytes follow each other, and so share a bucket. */
function literalsOf(texts: readonly string[], following: number[]): Literal[] {
  const ends = texts.map((text) => fromLatin1(toUtf8(lowered(text)).slice(-3).reverse()));
  return [...new Set(ends)].sort().map((end, i, all) => ({
    bytes: [
      ...[end[2], end[1], end[0]].map((char) =>
        char ? codesOf(char + char.replace(/[a-z]/, (small) => small.toUpperCase())) : ANY_BYTE,
      ),
      following,
    ],
    bucket: Math.floor((i * NAME_BUCKETS) / all.length),
  }));
}

/** The scan finds a prefix by the four bytes before this index. Its encoded spellings share those, if it has a clue. */
function reachOf({ prefix, clue }: PrefixedLook): number {
  return clue ? prefix.indexOf(clue) + clue.length : /^[a-z]{3}$/i.test(prefix) ? 4 : prefix.length;
}

/** Literals that are alike share a bucket, so that few other bytes fit all of its tables. */
const LOOK_BUCKETS = [/[-_]$/, /[. '=]$/, /[A-Z]/, /./];

function literalOfLook(look: PrefixedLook): Literal {
  const reach = reachOf(look);
  const literal = look.prefix.slice(Math.max(0, reach - 4), reach);
  return {
    bytes: [4, 3, 2, 1].map((back) => (look.prefix[reach - back] ? [look.prefix.charCodeAt(reach - back)] : ANY_BYTE)),
    bucket: NAME_BUCKETS + LOOK_BUCKETS.findIndex((pattern) => pattern.test(literal)),
  };
}

function scanTablesOf(literals: Literal[]): Uint8Array {
  const tables = new Uint8Array(16 * NIBBLE_TABLES + 2 ** TRIGRAM_BITS);
  for (const { bytes, bucket } of literals) {
    const [first = [], second = [], third = [], fourth = []] = bytes;
    const allow = (at: number): void => void (tables[at] = (tables[at] as number) | (1 << bucket));
    bytes.forEach((all, place) => all.forEach((byte) => allow(16 * place + (byte & 15))));
    [second, fourth].forEach((all, place) => all.forEach((byte) => allow(16 * (4 + place) + (byte >> 4))));
    // A name that is shorter than two bytes may be anywhere.
    if (second === ANY_BYTE) for (let at = 16 * NIBBLE_TABLES; at < tables.length; at++) allow(at);
    const rest = ((second[0] ?? 0) << 8) | ((third[0] ?? 0) << 16);
    for (const byte of first)
      allow(16 * NIBBLE_TABLES + (Math.imul((byte | rest) & 0xdfdfdf, TRIGRAM_FACTOR) >>> (32 - TRIGRAM_BITS)));
  }
  return tables;
}

const CLUE_BYTES = 4;

/** Clues tell so many rules apart. */
const MOST_CLUES = 8;

/** The tables of assembly/secrets/sieve.ts. A clue is the start of a pattern's longest run of letters and digits. */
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
function storeClues(cells: CellKernel, rules: NameRule[]): number {
  const chosen = rules.filter(({ kind }) => kind !== KEEP);
  return chosen.length > MOST_CLUES && chosen.every(({ texts }) => texts.at(-1) !== '')
    ? 0
    : cells.store(cluesOf(chosen));
}

export type PrefixedLook = SecretLook & { prefix: string; level: number };

/** A prefix as it is, and percent-encoded at each level, with either case of hex digits and either spelling of a space. */
function spellingsOfPrefix(prefix: string): { prefix: string; level: number }[] {
  const all = new Map([[prefix, 0]]);
  for (let [text, level] = [prefix, 1]; level <= DEEPEST_NESTING; level++) {
    text = encodeURIComponent(text);
    for (const spelled of [text, text.replaceAll('2F', '2f'), text.replace('%20', '+')])
      if (!all.has(spelled)) all.set(spelled, level);
  }
  return Array.from(all, ([spelled, level]) => ({ prefix: spelled, level }));
}

/** One for each spelling of each prefix, in the kernel's order, but for those whose names match the patterns. */
export function looksWithout(spared: readonly string[]): PrefixedLook[] {
  const isSpared = (name: string): boolean => spared.some((pattern) => matchesPattern(lowered(pattern), name));
  return LOOKS.filter(({ name }) => !isSpared(name)).flatMap((look) =>
    look.prefixes
      .flatMap((prefix) => (look.value ? { prefix, level: 0 } : spellingsOfPrefix(prefix)))
      .map((own) => ({ ...look, ...own })),
  );
}

function matchesPattern(pattern: string, name: string): boolean {
  const texts = textsOf(pattern).map((text) => text.replace(/[^a-z-]/g, '\0'));
  return new RegExp(`^${texts.filter((text, i) => text || i === 0 || i === texts.length - 1).join('.*')}$`).test(name);
}

function storeLooks(cells: CellKernel, looks: readonly PrefixedLook[]): number {
  const storeParts = ({ parts = [] }: SecretLook): number =>
    cells.storeStructs(
      LookPart,
      parts.map(([bytes, least, most, joint]) => ({
        bytes: cells.storeWords(asciiSet(bytes)),
        least,
        most,
        joint: joint?.charCodeAt(0) ?? 0,
      })),
    );
  return cells.storeStructs(
    Look,
    looks.map((look) => ({
      texts: cells.storeSpans([look.prefix, look.name]),
      parts: storeParts(look),
      partCount: look.parts?.length ?? 0,
      keepsPrefix: look.keepsPrefix ?? false,
      check: look.check ?? 0,
      value: look.value ?? 0,
      level: look.level,
      reach: reachOf(look),
    })),
  );
}

function storeNames(cells: CellKernel, { only, not = [] }: SecretSpelling): number {
  if (!only && not.length === 0) return 0;
  const rules = [
    ...not.map((name) => ({ kind: KEEP, texts: textsOf(name) })),
    ...(only ?? ['*']).map((name) => ({ texts: textsOf(name) })),
  ];
  return cells.storeStructs(ChosenPairs, [storeRules(cells, rules, true, '')]);
}

export interface Masking {
  /** Patterns of names. Of those that match a name, the first counts. */
  rules: [kind: number, patterns: string[]][];
  looks: PrefixedLook[];
  /** The mask, as it is encoded at each level of nesting. */
  maskTexts: string[];
  lists: boolean;
}

/** Returns the address of the `Masker`. */
export function storeMasker(cells: CellKernel, { rules: kinds, looks, maskTexts, lists }: Masking): number {
  const rules = kinds.flatMap(([kind, patterns]) => patterns.map((pattern) => ({ kind, texts: textsOf(pattern) })));
  const names = rules.flatMap(({ kind, texts }) => (kind === KEEP ? [] : [texts]));
  // A name is found by its end and a sign. One that may end in any text is found by its longest part instead.
  const ends = names.flatMap((texts) => texts.at(-1) || []);
  const parts = names.flatMap((texts) => (texts.at(-1) ? [] : texts.reduce((a, b) => (b.length > a.length ? b : a))));
  const tables = scanTablesOf([
    ...literalsOf([...ends, ...HAR_KEYS], codesOf(SIGNS)),
    ...literalsOf(parts, ANY_BYTE),
    ...looks.map(literalOfLook),
  ]);
  const spellings = SPELLINGS.flatMap((spelling) => {
    const { before = [''], after, value } = spelling;
    const names = storeNames(cells, spelling);
    return before.flatMap((first) =>
      after.map((second) => ({ patterns: cells.storeSpans([first, second]), value, names })),
    );
  });
  return cells.storeStructs(Masker, [
    {
      ...storeRules(cells, rules, true, '&'),
      masks: cells.storeSpans(maskTexts),
      clues: storeClues(cells, rules),
      lists,
      hasOpenEnds: parts.length > 0,
      tables: cells.store(tables),
      spellings: cells.storeStructs(Spelling, spellings),
      spellingCount: spellings.length,
      looks: storeLooks(cells, looks),
      lookCount: looks.length,
      lookBytes: cells.store(toLatin1(looks.map((look) => look.prefix.charAt(reachOf(look) - 2)).join(''))),
    },
  ]);
}
