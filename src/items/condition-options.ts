// The options that set conditions on items.

import { ItemKind } from '../../assembly/items/contract.js';
import type { Plugins } from '../engine/codec.js';
import { usageError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { fromLatin1, fromUtf8, toLatin1, toUtf8 } from '../kernel/bytes.js';
import { flag, type Flag } from '../options/flags.js';
import type { InputJob, Shape } from '../options/input.js';
import { expectPattern } from '../options/patterns.js';
import { optionNames, type OptionReader } from '../options/reader.js';
import { mappedHost } from './hosts.js';
import { expectPossible } from './impossible.js';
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

type ByItem = { readonly [Item in ItemName | 'site']?: string | readonly string[] | undefined };

/** The options of `filter`. */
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

/** For a command that edits URLs. */
export interface IfOptions {
  /** Edit only the URLs that `filter` would keep with this as its `where`. */
  if?: ByItem | undefined;
  /** The same for `not`. */
  unless?: ByItem | undefined;
}

/** Exact values that the command has read from files. Each is on a line that ends in LF. */
export class ValueLines {
  constructor(
    readonly lines: Uint8Array,
    readonly count: number,
  ) {}

  /** Few lists have a line that can change: one with an escape or more than printable ASCII, an odd address, or a dot at an end. */
  respelled(spell: (text: string) => string): ValueLines {
    const text = fromLatin1(this.lines);
    const mayChange = /[^\n -$&-~]|^[.[0]|\.$/m;
    if (!mayChange.test(text)) return this;
    const respell = (line: string): string =>
      mayChange.test(line) ? fromLatin1(toUtf8(spell(fromUtf8(toLatin1(line))))) : line;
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

export const IF_OPTIONS = ['if', 'unless'] as const;

export function entriesOf(reader: OptionReader<string>, option: string): [string, unknown][] {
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
  if (!option.endsWith('In')) {
    for (const text of texts) expectPattern(reader, option, text, false);
    return void (choices.patterns = choices.patterns.concat(texts.map(spell)));
  }
  choices.values = new ValueLines(toUtf8(`${texts.map(spell).join('\n')}\n`), texts.length);
  if (texts.includes('')) choices.patterns.push('');
}

/** A site is a name, whose dots at either end do not count. */
function asSite(text: string): string {
  if (text.includes('*'))
    throw usageError(
      `site takes no *, since it holds for all that lies below a name; write site=${visible(text.replace(/^\*\.?/, ''))}`,
    );
  return asItem(mappedHost(text.replace(/^\.+|\.+$/g, '')));
}

function spellerOf(item: ChosenItem, reader: OptionReader<string>): (text: string) => string {
  if (item.kind === ItemKind.SITE) return asSite;
  if (item.kind === ItemKind.EXTENSION) return (text) => asItem(text.replace(/^( *)\./, '$1'));
  return isHost(item) && reader.get('decode') !== false ? (text) => asItem(mappedHost(text)) : asItem;
}

/** `options` are those for what is wanted and unwanted, and then any for exact values. */
function readConditionsIn(reader: OptionReader<string>, plugins: Plugins, options: readonly string[]): Conditions {
  const items: ChosenItem[] = [];
  const conditions: Conditions['conditions'] = [];
  options.forEach((option, index) => {
    for (const [name, given] of entriesOf(reader, option)) {
      const item = readItem(name, true);
      const known = items.findIndex(({ label }) => label === item.label);
      const condition = (conditions[known < 0 ? items.push(item) - 1 : known] ??= {});
      addTo(
        (condition[index % 2 ? 'unwanted' : 'wanted'] ??= { patterns: [] }),
        reader,
        option,
        given,
        spellerOf(item, reader),
      );
    }
  });
  for (const [i, item] of items.entries())
    for (const { patterns, values } of Object.values(conditions[i] ?? {}))
      expectPossible(item, patterns, values?.lines, plugins);
  return { ...readItemJob(reader, plugins, items), conditions };
}

/** @internal */
export function readConditions(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): Conditions & Pick<InputJob, 'needsRecords'> {
  const conditions = readConditionsIn(reader, plugins, CONDITION_OPTIONS);
  if (conditions.items.length === 0)
    throw usageError(`filter needs a condition: ${optionNames(reader.spelling, ...CONDITION_OPTIONS).join(', ')}`);
  expectOneField(input, 'filter');
  return { ...conditions, needsRecords: true };
}

/** Nothing if there is no condition. @internal */
export function readIfConditions(reader: OptionReader<string>, plugins: Plugins): Conditions | undefined {
  return IF_OPTIONS.some((option) => entriesOf(reader, option).length > 0)
    ? readConditionsIn(reader, plugins, IF_OPTIONS)
    : undefined;
}

export const ifFlags = (): Flag[] => [
  flag('--if ITEM=PATTERNS...', 'Edit a URL only if the item matches one of the patterns, as in filter --where'),
  flag('--unless ITEM=PATTERNS...', 'Edit a URL unless the item matches one of the patterns'),
];
