// The options of a table of items.

import type { Plugins } from '../engine/codec.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { flag, type Flag } from '../options/flags.js';
import type { InputJob } from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import { type ChosenItem, expectOneField, isOfPairs, type ItemJob, readItemJob, readItems } from './items.js';

export interface TableOptions {
  /** The form of the table. Default `tsv`, unless the output is named `.csv` or `.jsonl`. */
  to?: 'tsv' | 'csv' | 'jsonl' | undefined;
  /** Let a cell of CSV start as a formula. */
  formulas?: boolean | undefined;
}

/** @internal */
export interface TableJob extends ItemJob {
  to: TableOptions['to'];
  formulas: boolean;
}

export const TABLE_FORMATS = ['tsv', 'csv', 'jsonl'] as const;
export const TABLE_OPTIONS = ['items', 'to', 'formulas'] as const;

type Input = Omit<InputJob, 'command'>;

/** @internal */
export function expectDistinct(items: ChosenItem[]): void {
  const twice = items.find(({ label }, i) => items.findIndex((other) => other.label === label) < i);
  if (twice) throw usageError(`the item ${quote(twice.label)} is named twice, and JSON can have a key only once`);
}

/** @internal */
export function readTableJob(reader: OptionReader<string>, plugins: Plugins, input: Input): TableJob {
  const items = readItems(reader, 'items');
  const to = reader.choice('to', TABLE_FORMATS);
  if (items.some(isOfPairs) && input.records.fields.length > 1) expectOneField(input, 'a row for each pair');
  return { ...readItemJob(reader, plugins, items), to, formulas: reader.boolean('formulas') ?? false };
}

export const tableFlags = (): Flag[] => [
  flag('--to FORMAT', 'Write a table in tsv, csv or jsonl; default as the output is named, or tsv'),
  flag('--formulas', 'Let a cell of CSV start with = + - or @, which spreadsheets run'),
];
