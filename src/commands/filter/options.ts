// The options, flags and help of `filter`.

import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { toUtf8 } from '../../kernel/bytes.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, Shape } from '../../options/input.js';
import { optionName, optionNames, type OptionReader } from '../../options/reader.js';
import {
  asItem,
  expectOneField,
  itemFlags,
  type ItemName,
  type ItemOptions,
  itemsHelp,
  readItem,
  readWanted,
  type Wanted,
  type WantedItem,
} from '../get/items.js';
import { looksLikeRegExp, notARegExp } from '../query/rules.js';

type ByItem = { readonly [Item in ItemName]?: string | readonly string[] | undefined };

export interface FilterOptions extends ItemOptions {
  /** Keep a record if each of these items matches one of its patterns, in which `*` is any text. */
  where?: ByItem | undefined;
  /** Keep a record unless one of these items matches one of its patterns. */
  not?: ByItem | undefined;
  /** As `where`, with exact values. Those of an item add to its patterns. */
  whereIn?: ByItem | undefined;
  /** As `not`, with exact values. */
  notIn?: ByItem | undefined;
  /** Patterns, values and the name in `param:NAME` match in any ASCII case. */
  ignoreCase?: boolean | undefined;
}

/** Exact values that the command has read from files. Each is on a line that ends in LF. */
export class ValueLines {
  constructor(
    readonly lines: Uint8Array,
    readonly count: number,
  ) {}
}

/** What an item may match. */
export interface Choices {
  patterns: string[];
  values?: ValueLines;
}

/** @internal */
export interface Conditions extends Wanted {
  /** For each item. */
  conditions: { wanted?: Choices; unwanted?: Choices }[];
}

export const CONDITION_OPTIONS = ['where', 'not', 'whereIn', 'notIn'] as const;

function entriesOf(reader: OptionReader<string>, option: string): [string, unknown][] {
  const given = reader.get(option) ?? {};
  // A Map would pass for an object without conditions.
  if (typeof given !== 'object' || Symbol.iterator in given)
    return reader.reject(option, "an object from items to arrays of strings, such as { host: ['example.com'] }");
  return Object.entries(given).filter(([, texts]) => texts !== undefined);
}

function addTo(choices: Choices, reader: OptionReader<string>, option: string, given: unknown): void {
  if (given instanceof ValueLines) return void (choices.values = given);
  const texts = [given].flat();
  if (!texts.every((text) => typeof text === 'string'))
    return reader.reject(option, 'an array of strings for each item', given);
  if (!option.endsWith('In')) return void (choices.patterns = choices.patterns.concat(texts.map(asItem)));
  choices.values = new ValueLines(toUtf8(`${texts.map(asItem).join('\n')}\n`), texts.length);
  if (texts.includes('')) choices.patterns.push('');
}

/** @internal */
export function readConditions(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): Conditions {
  const items: WantedItem[] = [];
  const conditions: Conditions['conditions'] = [];
  for (const option of CONDITION_OPTIONS) {
    for (const [name, given] of entriesOf(reader, option)) {
      const item = readItem(name);
      const known = items.findIndex(({ label }) => label === item.label);
      const condition = (conditions[known < 0 ? items.push(item) - 1 : known] ??= {});
      addTo((condition[option.startsWith('not') ? 'unwanted' : 'wanted'] ??= { patterns: [] }), reader, option, given);
    }
  }
  if (items.length === 0)
    throw usageError(`filter needs a condition: ${optionNames(reader.spelling, ...CONDITION_OPTIONS).join(', ')}`);
  expectOneField(input, 'filter');
  const wanted = readWanted(reader, plugins, items);
  const notices = (['wanted', 'unwanted'] as const).flatMap((side) =>
    conditions
      .flatMap((condition) => condition[side]?.patterns.find(looksLikeRegExp) ?? [])
      .map((pattern) => ({
        code: 'regular-expression',
        message: notARegExp(optionName(reader.spelling, side === 'wanted' ? 'where' : 'not'), pattern),
      })),
  );
  return { ...wanted, notices: [...wanted.notices, ...notices], conditions };
}

export const filterUsage = (): Usage => ({
  summary: 'Keep the records whose URL has a certain domain, path or other item',
  operands: FILE_OPERANDS,
  details: [
    itemsHelp(),
    'A pattern matches the whole item, and * is any text. Commas separate patterns. Different items must all match.',
  ].join('\n'),
  flags: [
    flag('--where ITEM=PATTERNS...', 'Keep a record if the item matches one of the patterns'),
    flag('--not ITEM=PATTERNS...', 'Keep a record unless the item matches one of the patterns'),
    flag('--where-in ITEM=FILE...', 'Keep a record if the item is a line of the file'),
    flag('--not-in ITEM=FILE...', 'Keep a record unless the item is a line of the file'),
    ...itemFlags('Match patterns, lists and the name in param:NAME in any letter case'),
    ...commonFlags('invalid text or a skipped record'),
  ],
  examples: [
    'urlmill filter --where domain=example.com --not "extension=png,jpg" urls.txt',
    'urlmill filter --not-in domain=blocked.txt --format csv --field url export.csv',
  ],
});
