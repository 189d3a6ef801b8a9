// The items of a URL, and the options that say how they are read. `get`, `filter`, `count` and `unique` share them.

import { ItemKind } from '../../assembly/items/contract.js';
import { DECODE } from '../coding/commands.js';
import type { CodingJob } from '../coding/job.js';
import { CHARSET_FLAG, DECODING_ROUNDS_FLAG, type Options } from '../coding/options.js';
import type { Plugins } from '../engine/codec.js';
import { usageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { didYouMean, nearest } from '../errors/suggest.js';
import { flag, type Flag } from '../options/flags.js';
import { type Field, type InputJob, type InputOptions, readField, type Records } from '../options/input.js';
import { textsOf } from '../options/patterns.js';
import { optionName, optionNames, OptionReader } from '../options/reader.js';
import { FORM_FLAG, type FormOption, readForm, readScheme, SCHEME_FLAG, type SchemeOption } from '../urls/options.js';

type PlainItem =
  | 'url'
  | 'scheme'
  | 'host'
  | 'domain'
  | 'port'
  | 'path'
  | 'extension'
  | 'route'
  | 'query'
  | 'names'
  | 'name'
  | 'value'
  | 'fragment'
  | 'key';

const ITEMS: Record<PlainItem, ItemKind> = {
  url: ItemKind.URL,
  scheme: ItemKind.SCHEME,
  host: ItemKind.HOST,
  domain: ItemKind.DOMAIN,
  port: ItemKind.PORT,
  path: ItemKind.PATH,
  extension: ItemKind.EXTENSION,
  route: ItemKind.ROUTE,
  query: ItemKind.QUERY,
  names: ItemKind.NAMES,
  name: ItemKind.NAME,
  value: ItemKind.VALUE,
  fragment: ItemKind.FRAGMENT,
  key: ItemKind.KEY,
};
export const PARAM = 'param:';
export const FIELD = 'field:';
/** It is no text of a URL, and so only a condition can have it. */
export const SITE = 'site';
export const ITEM_NAMES = /* @__PURE__ */ Object.keys(ITEMS);
const MOST_ITEMS = 256;

/** One thing about a URL, such as its host or a parameter. */
export type ItemName = PlainItem | `param:${string}` | `field:${string}`;

/** A list, or names joined by commas. */
export type ItemList = ItemName | `${ItemName},${string}` | readonly ItemName[];

export interface ItemOptions
  extends InputOptions, SchemeOption, FormOption, Pick<Options, 'rounds' | 'charset' | 'fallbackCharset'> {
  /** With `false`, every item is as it is written. */
  decode?: boolean | undefined;
  /** The name in `param:NAME` matches in any ASCII case. */
  ignoreCase?: boolean | undefined;
}

/** @internal */
export interface ChosenItem {
  kind: ItemKind;
  /** As a header has it. */
  label: string;
  /** Of a parameter or a field. */
  name: string;
}

export function isItem(text: string): boolean {
  return text.startsWith(PARAM) || text.startsWith(FIELD) || Object.hasOwn(ITEMS, text);
}

export const describeItems = (): string => `${ITEM_NAMES.join(', ')}, ${PARAM}NAME or ${FIELD}NAME`;

/** Whether it gives a row for each pair. @internal */
export const isOfPairs = ({ kind }: Pick<ChosenItem, 'kind'>): boolean => kind >= ItemKind.NAME;

/** Whether its letters are small unless it is asked for as it is written. @internal */
export const hasNoCase = ({ kind }: ChosenItem): boolean =>
  [ItemKind.SCHEME, ItemKind.HOST, ItemKind.DOMAIN, ItemKind.SITE, ItemKind.EXTENSION].includes(kind);

/** @internal */
export const isHost = ({ kind }: ChosenItem): boolean => [ItemKind.HOST, ItemKind.DOMAIN, ItemKind.SITE].includes(kind);

/** @internal */
export const isField = ({ kind }: ChosenItem): boolean => kind === ItemKind.FIELD;

/** A text as a row has it, with its controls escaped. */
export const asItem = (text: string): string => text.replace(/\p{Cc}/gu, encodeURIComponent);

/** @internal */
export function readItem(text: unknown, isInCondition = false): ChosenItem {
  const item = typeof text === 'string' ? text.trimStart() : '';
  if (item.startsWith(PARAM) && textsOf(item).length > 1)
    throw usageError(
      `${quote(item)} takes one name, and no pattern; the items name and value give every pair, and \\* is a star`,
    );
  if (item.startsWith(PARAM))
    return { kind: ItemKind.PARAM, label: item, name: item.slice(PARAM.length).replaceAll('\\*', '*') };
  const label = item.trim();
  if (item.startsWith(FIELD)) return { kind: ItemKind.FIELD, label, name: label.slice(FIELD.length) };
  if (label === SITE && isInCondition) return { kind: ItemKind.SITE, label, name: '' };
  if (label === SITE) throw usageError(`${SITE} is for conditions only; the items host and domain give a site's name`);
  if (Object.hasOwn(ITEMS, label)) return { kind: ITEMS[label as PlainItem], label, name: '' };
  const [, name] = /^[^:=]+[:=](.*)$/s.exec(item) ?? [];
  const meant =
    label === 'status'
      ? `${FIELD}status`
      : name === undefined
        ? nearest(label, [...ITEM_NAMES, `${PARAM}NAME`])
        : visible(PARAM + name);
  throw usageError(`unknown item ${quote(text)}${didYouMean(meant)}; expected ${describeItems()}`);
}

/** @internal */
export function readItems(reader: OptionReader<string>, option: string): ChosenItem[] {
  const value = reader.get(option);
  const given: unknown = typeof value === 'string' ? value.split(',') : value;
  if (!Array.isArray(given) || given.length === 0) return reader.reject(option, `one or more of ${describeItems()}`);
  if (given.length > MOST_ITEMS) throw usageError(`there may be ${MOST_ITEMS} items at most`);
  return given.map((item) => readItem(item));
}

/** @internal */
export interface ItemJob extends Pick<CodingJob, 'charset' | 'fallbackCharset'> {
  items: ChosenItem[];
  /** Without it, every item is as it is written. */
  decoding: CodingJob | undefined;
  defaultScheme: string | undefined;
  form: boolean;
  ignoreCase: boolean;
}

const DECODING_OPTIONS = ['rounds', 'charset', 'fallbackCharset'] as const;
export const ITEM_OPTIONS = [
  'decode',
  'rounds',
  'charset',
  'fallbackCharset',
  'defaultScheme',
  'form',
  'ignoreCase',
] as const;

/** @internal */
export function readItemJob(reader: OptionReader<string>, plugins: Plugins, items: ChosenItem[]): ItemJob {
  const named = DECODING_OPTIONS.filter((name) => reader.get(name) !== undefined);
  const decodes = reader.boolean('decode') ?? true;
  if (!decodes && named[0]) reader.rejectPair(named[0], 'needs', 'decode');
  const options = Object.fromEntries([...named, 'strict'].map((name) => [name, reader.get(name)]));
  const decoding = DECODE.read(new OptionReader(options, DECODE.options, reader.spelling), 'value', plugins);
  return {
    items,
    decoding: decodes ? decoding : undefined,
    charset: decoding.charset,
    fallbackCharset: decoding.fallbackCharset,
    defaultScheme: readScheme(reader),
    form: readForm(reader),
    ignoreCase: reader.boolean('ignoreCase') ?? false,
  };
}

/**
 * For a job that does something to each record as a whole. `what` names it.
 * @internal
 */
export function expectOneField({ records, spelling }: Pick<InputJob, 'records' | 'spelling'>, what: string): void {
  const [format, field] = optionNames(spelling, 'format', 'field');
  if (records.format === 'text') throw usageError(`${what} works on records, and ${format} text has none`);
  if (records.fields.length > 1) throw usageError(`${what} takes one ${field}, not ${records.fields.length}`);
}

/** The field of an item, as the option `field` would take it. @internal */
export function fieldOf({ name }: ChosenItem, { records, spelling }: Pick<InputJob, 'records' | 'spelling'>): Field {
  return readField(new OptionReader({}, [], spelling), name, records.format);
}

/** The job's records with the other fields that the items read. @internal */
export function withFieldsOf(items: readonly ChosenItem[], job: Pick<InputJob, 'records' | 'spelling'>): Records {
  const { records } = job;
  const named = items.filter(isField);
  if (!named[0]) return records;
  if (records.format === 'text')
    throw usageError(
      `${visible(named[0].label)} needs records with fields, and a text has none; give ${optionName(job.spelling, 'field')}`,
    );
  const others = new Set([...(records.others ?? []), ...named.map((item) => fieldOf(item, job))]);
  return { ...records, others: [...others].filter((field) => !records.fields.includes(field)) };
}

export const itemsHelp = (): string => `An item is ${describeItems()}.`;

export const itemFlags = (ignoreCase = 'Match the name in param:NAME in any letter case'): Flag[] => [
  flag('--ignore-case', ignoreCase),
  flag('--[no-]decode', 'With --no-decode, take every item as it is written'),
  DECODING_ROUNDS_FLAG,
  CHARSET_FLAG,
  flag('--fallback-charset NAME', 'Use this charset for an item whose escapes are not UTF-8'),
  SCHEME_FLAG,
  FORM_FLAG,
];
