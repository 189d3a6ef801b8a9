// The options that set conditions on items.

import type { Plugins } from '../engine/codec.js';
import { usageError } from '../errors/errors.js';
import { fromLatin1, fromUtf8, toLatin1, toUtf8 } from '../kernel/bytes.js';
import type { InputJob, Shape } from '../options/input.js';
import { optionName, optionNames, type OptionReader } from '../options/reader.js';
import { looksLikeRegExp, notARegExp } from '../urls/rules.js';
import { mappedHost } from './hosts.js';
import {
  asItem,
  type ChosenItem,
  expectOneField,
  isHost,
  type ItemJob,
  type ItemName,
  type ItemOptions,
  readItem,
  readItemJob,
} from './items.js';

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

  /** Only a line with an escape or with more than printable ASCII can change, and few lists have one. */
  respelled(spell: (text: string) => string): ValueLines {
    const text = fromLatin1(this.lines);
    if (!/[^\n -$&-~]/.test(text)) return this;
    const respell = (line: string): string =>
      /[^ -$&-~]/.test(line) ? fromLatin1(toUtf8(spell(fromUtf8(toLatin1(line))))) : line;
    return new ValueLines(toLatin1(text.replace(/[^\n]+/g, respell)), this.count);
  }
}

/** What an item may match. */
export interface Choices {
  patterns: string[];
  values?: ValueLines;
}

/** @internal */
export interface Conditions extends ItemJob {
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

function addTo(
  choices: Choices,
  reader: OptionReader<string>,
  option: string,
  given: unknown,
  spell: (text: string) => string,
): void {
  if (given instanceof ValueLines) return void (choices.values = spell === asItem ? given : given.respelled(spell));
  const texts = [given].flat();
  if (!texts.every((text) => typeof text === 'string'))
    return reader.reject(option, 'an array of strings for each item', given);
  if (!option.endsWith('In')) return void (choices.patterns = choices.patterns.concat(texts.map(spell)));
  choices.values = new ValueLines(toUtf8(`${texts.map(spell).join('\n')}\n`), texts.length);
  if (texts.includes('')) choices.patterns.push('');
}

/** @internal */
export function readConditions(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): Conditions {
  const items: ChosenItem[] = [];
  const conditions: Conditions['conditions'] = [];
  for (const option of CONDITION_OPTIONS) {
    for (const [name, given] of entriesOf(reader, option)) {
      const item = readItem(name);
      const known = items.findIndex(({ label }) => label === item.label);
      const condition = (conditions[known < 0 ? items.push(item) - 1 : known] ??= {});
      addTo(
        (condition[option.startsWith('not') ? 'unwanted' : 'wanted'] ??= { patterns: [] }),
        reader,
        option,
        given,
        isHost(item) && reader.get('decode') !== false ? (text) => asItem(mappedHost(text)) : asItem,
      );
    }
  }
  if (items.length === 0)
    throw usageError(`filter needs a condition: ${optionNames(reader.spelling, ...CONDITION_OPTIONS).join(', ')}`);
  expectOneField(input, 'filter');
  const wanted = readItemJob(reader, plugins, items);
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
