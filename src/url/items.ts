// What `get` is asked for.

import {
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_PORT,
  GET_QUERY,
  GET_SCHEME,
} from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

const ITEMS = {
  scheme: GET_SCHEME,
  host: GET_HOST,
  port: GET_PORT,
  path: GET_PATH,
  query: GET_QUERY,
  fragment: GET_FRAGMENT,
};
const PARAM = 'param:';
const MOST_ITEMS = 256;

export interface Item {
  kind: number;
  /** Of a parameter. */
  name: string;
}

export function readItems(list: string): Item[] {
  const known = `expected ${Object.keys(ITEMS).join(', ')} or ${PARAM}NAME, between commas`;
  const items = list.split(',').map((text) => {
    const item = text.trimStart();
    if (item.startsWith(PARAM)) return { kind: GET_PARAM, name: item.slice(PARAM.length) };
    if (Object.hasOwn(ITEMS, item.trim())) return { kind: ITEMS[item.trim() as keyof typeof ITEMS], name: '' };
    throw new UrlmillError('invalid-option', `unknown item ${quote(text)}; ${known}`);
  });
  if (items.length > MOST_ITEMS) throw new UrlmillError('invalid-option', `there may be ${MOST_ITEMS} items at most`);
  return items;
}

export interface Getting {
  items: Item[];
  /** Without it, every item is as it is written. */
  decodes: boolean;
  defaultScheme: string | undefined;
}
