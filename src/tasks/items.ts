// What `get` is asked for.

import {
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  GET_SCHEME,
  GET_URL,
} from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import type { OptionReader } from '../job/option-reader.js';

const ITEMS = {
  url: GET_URL,
  scheme: GET_SCHEME,
  host: GET_HOST,
  port: GET_PORT,
  path: GET_PATH,
  query: GET_QUERY,
  fragment: GET_FRAGMENT,
};
const PARAM = 'param:';
const MOST_ITEMS = 256;

export interface WantedItem {
  kind: number;
  /** Of a parameter. */
  name: string;
}

export function readItems(reader: OptionReader<'items'>): WantedItem[] {
  const value = reader.get('items');
  const given: unknown = typeof value === 'string' ? value.split(',') : value;
  const names = `${Object.keys(ITEMS).join(', ')} or ${PARAM}NAME`;
  if (!Array.isArray(given) || given.length === 0) return reader.reject('items', `one or more of ${names}`);
  if (given.length > MOST_ITEMS) throw new UrlmillError('invalid-option', `there may be ${MOST_ITEMS} items at most`);
  return given.map((text: unknown) => {
    const item = typeof text === 'string' ? text.trimStart() : '';
    if (item.startsWith(PARAM)) return { kind: GET_PARAM, name: item.slice(PARAM.length) };
    if (Object.hasOwn(ITEMS, item.trim())) return { kind: ITEMS[item.trim() as keyof typeof ITEMS], name: '' };
    throw new UrlmillError('invalid-option', `unknown item ${quote(text)}; expected ${names}`);
  });
}
