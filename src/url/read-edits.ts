// The options of the edits of a query.

import type { OptionReader } from '../job/option-reader.js';
import { type Parameter, readParameters, readSeparators } from './query.js';

export const EDIT_OPTIONS = [
  'unwrap',
  'remove',
  'removeMatching',
  'keepMatching',
  'mask',
  'maskWith',
  'replace',
  'add',
  'sort',
  'ignoreCase',
  'separators',
] as const;

type Reader = OptionReader<(typeof EDIT_OPTIONS)[number]>;

export interface QueryEdits {
  unwrap: string[];
  remove: string[];
  removeMatching: string[];
  keepMatching: string[] | undefined;
  mask: string[];
  maskWith: string;
  /** A matching `name=value` that is no pair of a URL is masked too. */
  anywhere?: boolean;
  replace: Parameter[];
  add: Parameter[];
  sort: boolean;
  ignoreCase: boolean;
  separators: string;
}

function readNames(
  reader: Reader,
  option: (typeof EDIT_OPTIONS)[number],
  what: 'name' | 'pattern',
): string[] | undefined {
  const value = reader.get(option) ?? undefined;
  if (value === undefined) return undefined;
  const names = [value].flat();
  return names.every((name) => typeof name === 'string')
    ? names
    : reader.reject(option, `a ${what} or an array of ${what}s`);
}

/** A name may hold a comma, so the whole is a pattern too. */
function withListItems(pattern: string): string[] {
  const items = pattern.split(',').map((item) => item.trim());
  return items.length > 1 ? [pattern, ...items.filter(Boolean)] : [pattern];
}

export function readEdits(reader: Reader): QueryEdits {
  const mask = readNames(reader, 'mask', 'pattern');
  const maskWith = reader.string('maskWith');
  if (maskWith !== undefined && !mask) reader.rejectPair('maskWith', 'needs', 'mask');
  return {
    unwrap: readNames(reader, 'unwrap', 'name') ?? [],
    remove: readNames(reader, 'remove', 'name') ?? [],
    removeMatching: readNames(reader, 'removeMatching', 'pattern') ?? [],
    keepMatching: readNames(reader, 'keepMatching', 'pattern'),
    mask: (mask ?? []).flatMap(withListItems),
    maskWith: maskWith ?? 'REDACTED',
    replace: readParameters('replace', reader.get('replace') ?? []),
    add: readParameters('add', reader.get('add') ?? []),
    sort: reader.boolean('sort') ?? false,
    ignoreCase: reader.boolean('ignoreCase') ?? false,
    separators: readSeparators(reader, 'separators'),
  };
}
