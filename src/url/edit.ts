// Edits a URL's query, leaving every other byte as written. The rules themselves are in assembly/urls/edit.ts.

import { CHANGED, Edits, KEEP, REMOVE, REPLACE, Rule } from '../../assembly/contract.js';
import type { OptionReader } from '../job/option-reader.js';
import { type AsciiSet, asciiSet } from '../kernel/ascii-set.js';
import { ESCAPE_LENGTH } from '../kernel/boundaries.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import { fullModule } from '../kernel/full-module.js';
import type { Coders } from './components.js';
import { firstBytesOf, pairEncoder, type Parameter, readParameters, readSeparators, writePairs } from './query.js';
import { fromWtf8, toWtf8 } from './wtf8.js';

export const EDIT_OPTIONS = [
  'add',
  'replace',
  'remove',
  'removeMatching',
  'keepMatching',
  'sort',
  'separators',
] as const;

type Reader = OptionReader<(typeof EDIT_OPTIONS)[number]>;

export interface QueryEdits {
  add: Parameter[];
  replace: Parameter[];
  remove: string[];
  removeMatching: string[];
  keepMatching: string[] | undefined;
  sort: boolean;
  separators: string;
}

function readNames(reader: Reader, option: 'remove' | 'removeMatching' | 'keepMatching'): string[] | undefined {
  const value = reader.get(option) ?? undefined;
  if (value === undefined) return undefined;
  const names = [value].flat();
  const what = option === 'remove' ? 'a name or an array of names' : 'a pattern or an array of patterns';
  return names.every((name) => typeof name === 'string') ? names : reader.reject(option, what);
}

export function readEdits(reader: Reader): QueryEdits {
  return {
    add: readParameters('add', reader.get('add') ?? []),
    replace: readParameters('replace', reader.get('replace') ?? []),
    remove: readNames(reader, 'remove') ?? [],
    removeMatching: readNames(reader, 'removeMatching') ?? [],
    keepMatching: readNames(reader, 'keepMatching'),
    sort: reader.boolean('sort') ?? false,
    separators: readSeparators(reader, 'separators'),
  };
}

interface NameRule {
  kind: typeof REMOVE | typeof KEEP | typeof REPLACE;
  /** The name is these, with anything between them. */
  texts: string[];
  /** Encoded. */
  values: string[];
  /** What a replacement appends to a query that lacks its name. */
  pairs: string;
}

function textsOf(pattern: string): string[] {
  return pattern.split(/(?<!\\)\*/).map((text) => text.replaceAll('\\*', '*'));
}

/** Sorting works in five times a query's length, and a little more, after it. */
const SORTING_GROWTH = 6;
const SORTING_EXTRA = 256;

export class QueryEditor {
  private readonly rules: NameRule[];
  private readonly additions: string;
  private readonly firstBytes: AsciiSet;
  /** The most bytes that a URL can gain. */
  private readonly extra: number;
  private editsAt = 0;

  constructor(
    private readonly edits: QueryEdits,
    coders: Coders,
  ) {
    const { add, replace, remove, removeMatching, keepMatching, separators } = edits;
    const encode = pairEncoder(coders, separators);
    const written = (parameters: Parameter[]): string => writePairs(parameters, encode).join(separators.charAt(0));
    const choosing = (kind: NameRule['kind'], texts: string[]): NameRule => ({ kind, texts, values: [], pairs: '' });
    this.rules = [
      ...remove.map((name) => choosing(REMOVE, [name])),
      ...removeMatching.map((pattern) => choosing(REMOVE, textsOf(pattern))),
      ...(keepMatching ?? []).map((pattern) => choosing(KEEP, textsOf(pattern))),
      ...[...new Map(replace)].map(([name, values]): NameRule => ({
        kind: REPLACE,
        texts: [name],
        values: values.map(encode),
        pairs: written([[name, values]]),
      })),
    ];
    this.additions = written(add);
    // A replaced name keeps its spelling, which may have every byte escaped.
    this.extra = this.rules.reduce(
      (sum, { pairs }) => sum + ESCAPE_LENGTH * pairs.length + 1,
      this.additions.length + 2,
    );
    this.firstBytes = firstBytesOf(keepMatching ? [''] : this.rules.map(({ texts: [first = ''] }) => first));
  }

  private readonly store = (cells: CellKernel): number => {
    const { keepMatching, sort, separators } = this.edits;
    const rules = this.rules.map(({ kind, texts, values, pairs }) => ({
      kind,
      texts: cells.storeSpans(texts),
      textCount: texts.length,
      values: cells.storeSpans([...values, pairs]),
      valueCount: values.length,
    }));
    return cells.storeStructs(Edits, [
      {
        separators: cells.storeWords(asciiSet(separators)),
        joint: separators.charCodeAt(0),
        rules: cells.storeStructs(Rule, rules),
        ruleCount: rules.length,
        keepsOnly: keepMatching !== undefined,
        firstBytes: cells.storeWords(this.firstBytes),
        additions: cells.storeSpans([this.additions]),
        rebuilds: sort || this.additions !== '' || this.rules.some(({ pairs }) => pairs !== ''),
        sorts: sort,
      },
    ]);
  };

  /** Call it on an empty kernel. */
  prepare(cells: CellKernel): void {
    this.editsAt = cells.keep(this.store);
  }

  /** Edits the cells which have been found. */
  editCells(cells: CellKernel): void {
    const growth = this.edits.sort ? SORTING_GROWTH : 1;
    const extra = growth * this.extra + (this.edits.sort ? SORTING_EXTRA : 0);
    cells.run(cells.wasm.editCells, growth, extra, this.editsAt);
  }

  edit(url: string): string {
    return withCells(fullModule(), (cells) => {
      this.prepare(cells);
      const isAscii = cells.loadUrl(url) === url.length;
      const isWellFormed = isAscii || url.isWellFormed();
      if (!isWellFormed) cells.loadUrl(toWtf8(url));
      this.editCells(cells);
      if (!(cells.flags(0) & CHANGED)) return url;
      return isWellFormed ? cells.resultText(0) : fromWtf8(cells.result(0));
    });
  }
}
