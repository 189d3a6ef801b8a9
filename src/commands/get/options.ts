// The options, flags and help of `get`.

import {
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  GET_SCHEME,
  GET_URL,
} from '../../../assembly/contract.js';
import type { CodingJob } from '../../coding/job.js';
import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputOptions } from '../../options/input.js';
import { OptionReader } from '../../options/reader.js';
import { DECODE } from '../encode-decode/command.js';
import { CHARSET_FLAG, DECODING_ROUNDS_FLAG, type Options } from '../encode-decode/options.js';
import { FORM_FLAG, type FormOption, readForm, readScheme, SCHEME_FLAG, type SchemeOption } from '../url-options.js';

type ItemName = 'url' | 'scheme' | 'host' | 'port' | 'path' | 'query' | 'fragment' | `param:${string}`;

export interface GetOptions
  extends InputOptions, SchemeOption, FormOption, Pick<Options, 'rounds' | 'charset' | 'fallbackCharset'> {
  /** What each row has: a list, or names joined by commas. */
  items: ItemName | `${ItemName},${string}` | readonly ItemName[];
  /** With `false`, every item is as it is written. */
  decode?: boolean | undefined;
}

const ITEMS = {
  url: GET_URL,
  scheme: GET_SCHEME,
  host: GET_HOST,
  port: GET_PORT,
  path: GET_PATH,
  query: GET_QUERY,
  fragment: GET_FRAGMENT,
};
export const PARAM = 'param:';
const MOST_ITEMS = 256;

export interface WantedItem {
  kind: number;
  /** Of a parameter. */
  name: string;
}

export function isItem(text: string): boolean {
  return text.startsWith(PARAM) || Object.hasOwn(ITEMS, text);
}

function readItems(reader: OptionReader<'items'>): WantedItem[] {
  const value = reader.get('items');
  const given: unknown = typeof value === 'string' ? value.split(',') : value;
  const names = `${Object.keys(ITEMS).join(', ')} or ${PARAM}NAME`;
  if (!Array.isArray(given) || given.length === 0) return reader.reject('items', `one or more of ${names}`);
  if (given.length > MOST_ITEMS) throw usageError(`there may be ${MOST_ITEMS} items at most`);
  return given.map((text: unknown) => {
    const item = typeof text === 'string' ? text.trimStart() : '';
    if (item.startsWith(PARAM)) return { kind: GET_PARAM, name: item.slice(PARAM.length) };
    if (Object.hasOwn(ITEMS, item.trim())) return { kind: ITEMS[item.trim() as keyof typeof ITEMS], name: '' };
    throw usageError(`unknown item ${quote(text)}; expected ${names}`);
  });
}

/** @internal */
export interface Wanted extends Pick<CodingJob, 'charset' | 'fallbackCharset'> {
  items: WantedItem[];
  /** Without it, every item is as it is written. */
  decoding: CodingJob | undefined;
  defaultScheme: string | undefined;
  form: boolean;
}

export const DECODING_OPTIONS = ['rounds', 'charset', 'fallbackCharset'] as const;

/** @internal */
export function readWanted(reader: OptionReader<string>, plugins: Plugins): Wanted {
  const named = DECODING_OPTIONS.filter((name) => reader.get(name) !== undefined);
  const decodes = reader.boolean('decode') ?? true;
  if (!decodes && named[0]) reader.rejectPair(named[0], 'needs', 'decode');
  const options = Object.fromEntries([...named, 'strict'].map((name) => [name, reader.get(name)]));
  const decoding = DECODE.read(new OptionReader(options, DECODE.options, reader.spelling), 'value', plugins);
  return {
    items: readItems(reader),
    decoding: decodes ? decoding : undefined,
    charset: decoding.charset,
    fallbackCharset: decoding.fallbackCharset,
    defaultScheme: readScheme(reader),
    form: readForm(reader),
  };
}

export const getUsage = (): Usage => ({
  summary: 'Print parts of each URL, such as the host or a parameter, between tabs',
  operands: `ITEMS ${FILE_OPERANDS}`,
  details: 'ITEMS are any of url, scheme, host, port, path, query, fragment and param:NAME, between commas.',
  flags: [
    flag('--[no-]decode', 'With --no-decode, print every item as it is written'),
    DECODING_ROUNDS_FLAG,
    CHARSET_FLAG,
    flag('--fallback-charset NAME', 'Use this charset for an item whose escapes are not UTF-8'),
    SCHEME_FLAG,
    FORM_FLAG,
    ...commonFlags('invalid text or a skipped record', false),
  ],
  examples: [
    'urlmill get host urls.txt | sort | uniq -c',
    'urlmill get path,param:q --format log --field request access.log',
  ],
});
