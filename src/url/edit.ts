// Edits a URL's query, leaving every other byte as written.

import type { OptionReader } from '../job/option-reader.js';
import { type Coders, componentDecoder } from './components.js';
import {
  pairEncoder,
  type Parameter,
  readParameters,
  readSeparators,
  splitQuery,
  writePairs,
  writtenName,
} from './query.js';
import { joinUrl, splitUrl } from './split.js';

export const EDIT_OPTIONS = ['add', 'replace', 'remove', 'separators'] as const;

export interface QueryEdits {
  add: Parameter[];
  replace: Parameter[];
  remove: string[];
  separators: string;
}

export function readEdits(reader: OptionReader<(typeof EDIT_OPTIONS)[number]>): QueryEdits {
  const remove = [reader.get('remove') ?? []].flat();
  if (!remove.every((name) => typeof name === 'string')) return reader.reject('remove', 'a name or an array of names');
  return {
    add: readParameters('add', reader.get('add') ?? []),
    replace: readParameters('replace', reader.get('replace') ?? []),
    remove,
    separators: readSeparators(reader, 'separators'),
  };
}

export function queryEditor({ add, replace, remove, separators }: QueryEdits, coders: Coders): (url: string) => string {
  const decode = componentDecoder(coders, true);
  const encode = pairEncoder(coders, separators);
  const joint = separators.charAt(0);
  const removed = new Set(remove);
  const replacements = new Map(replace.map(([name, values]) => [name, values.map(encode)]));
  const absent = [...new Map(replace)].map(
    (parameter) => [parameter[0], writePairs([parameter], encode).join(joint)] as const,
  );
  const additions = writePairs(add, encode).join(joint);

  /** The query after removals and replacements; nothing if its last pair went. */
  function rewrite(query: string, replaced: string[]): string | undefined {
    let result: string | undefined;
    let dropped = false;
    let hasPair = false;
    let start = 0;
    for (let pair of splitQuery(query, separators)) {
      const separator = query.charAt(start - 1);
      start += pair.length + 1;
      if (pair !== '') {
        const written = writtenName(pair);
        const name = decode(written);
        const values = replacements.get(name);
        if (removed.has(name) || (values && (values.length === 0 || replaced.includes(name)))) {
          dropped = true;
          continue;
        }
        if (values) {
          replaced.push(name);
          pair = values.map((value) => `${written}=${value}`).join(joint);
        }
        hasPair = true;
      }
      result = result === undefined ? pair : result + separator + pair;
    }
    return dropped && !hasPair ? undefined : result;
  }

  function append(query: string | undefined, pairs: string): string | undefined {
    if (pairs === '') return query;
    return query && !separators.includes(query.slice(-1)) ? query + joint + pairs : (query ?? '') + pairs;
  }

  return (url) => {
    const parts = splitUrl(url);
    const replaced: string[] = [];
    if (parts.query && removed.size + replacements.size > 0) parts.query = rewrite(parts.query, replaced);
    for (const [name, pairs] of absent) if (!replaced.includes(name)) parts.query = append(parts.query, pairs);
    parts.query = append(parts.query, additions);
    return joinUrl(parts);
  };
}
