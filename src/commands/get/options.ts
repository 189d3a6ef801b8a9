// The options, flags and help of `get`.

import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { commonFlags, FILE_OPERANDS, type Flag, flag, type Usage } from '../../options/flags.js';
import type { InputJob, Shape } from '../../options/input.js';
import { optionNames, type OptionReader } from '../../options/reader.js';
import {
  expectOneField,
  isOfPairs,
  itemFlags,
  type ItemList,
  type ItemOptions,
  itemsHelp,
  readItems,
  readWanted,
  type Wanted,
  type WantedItem,
} from './items.js';

export interface TableOptions {
  /** The form of the table. Default `tsv`. */
  to?: 'tsv' | 'csv' | 'jsonl' | undefined;
  /** Let a cell of CSV start as a formula. */
  formulas?: boolean | undefined;
}

export interface GetOptions extends ItemOptions, TableOptions {
  /** What each row has: a list, or names joined by commas. */
  items: ItemList;
  /** Write each record whole, with the items as new last columns or members. */
  append?: boolean | undefined;
}

/** @internal */
export interface Tabling extends Wanted {
  /** Nothing stands for `tsv` where the user has not said so. */
  to: TableOptions['to'];
  formulas: boolean;
}

export const TABLE_FORMATS = ['tsv', 'csv', 'jsonl'] as const;
export const TABLE_OPTIONS = ['items', 'to', 'formulas'] as const;

type Input = Omit<InputJob, 'command'>;

function expectDistinct(items: WantedItem[]): void {
  const twice = items.find(({ label }, i) => items.findIndex((other) => other.label === label) < i);
  if (twice) throw usageError(`the item ${quote(twice.label)} is named twice, and JSON can have a key only once`);
}

/** @internal */
export function readTabling(reader: OptionReader<string>, plugins: Plugins, input: Input): Tabling {
  const items = readItems(reader, 'items');
  const to = reader.choice('to', TABLE_FORMATS);
  if (to === 'jsonl') expectDistinct(items);
  if (items.some(isOfPairs) && input.records.fields.length > 1) expectOneField(input, 'a row for each pair');
  return { ...readWanted(reader, plugins, items), to, formulas: reader.boolean('formulas') ?? false };
}

/** @internal */
export function readGetting(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Input,
): Tabling & Pick<InputJob, 'output'> {
  const tabling = readTabling(reader, plugins, input);
  if (!reader.boolean('append')) return { ...tabling, output: 'rows' };
  const [append, format] = optionNames(reader.spelling, 'append', 'format');
  if (tabling.to) reader.rejectPair('append', 'keeps the format of its input, and does not go with', 'to');
  if (input.records.format === 'log') throw usageError(`${append} is for ${format} csv, jsonl and lines, not log`);
  expectOneField(input, append);
  if (tabling.items.some(isOfPairs))
    throw usageError(`${append} takes no name or value, which give a row for each pair`);
  if (input.records.format === 'jsonl') expectDistinct(tabling.items);
  return { ...tabling, output: undefined };
}

export const tableFlags = (): Flag[] => [
  flag('--to FORMAT', 'Write a table in tsv, csv or jsonl; default tsv, which has no header'),
  flag('--formulas', 'Let a cell of CSV start with = + - or @, which spreadsheets run'),
];

export const getUsage = (): Usage => ({
  summary: 'Print parts of each URL, such as the domain or a parameter, as a table',
  operands: `ITEMS ${FILE_OPERANDS}`,
  details: `ITEMS are one or more items between commas.\n${itemsHelp()}`,
  flags: [
    ...tableFlags(),
    flag('--append', 'Write each record whole, with the items as new last columns or members'),
    ...itemFlags(),
    ...commonFlags('invalid text or a skipped record'),
  ],
  examples: [
    'urlmill get domain,path urls.txt --to csv -o report.csv',
    'urlmill get domain --append --format csv --field url export.csv',
    'urlmill get path,param:q --format log --field request access.log',
  ],
});
