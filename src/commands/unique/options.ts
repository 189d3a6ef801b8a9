// The options, flags and help of `unique`.

import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import {
  expectOneField,
  isOfPairs,
  ITEM_OPTIONS,
  itemFlags,
  type ItemJob,
  type ItemList,
  type ItemOptions,
  itemsHelp,
  readItemJob,
  readItems,
} from '../../items/items.js';
import { randomKey } from '../../kernel/row-set.js';
import { FILE_OPERANDS, flag, type Usage, wholeRunFlags } from '../../options/flags.js';
import type { InputJob, Shape } from '../../options/input.js';
import { optionName, type OptionReader } from '../../options/reader.js';

/** The options of `unique`. */
export interface UniqueOptions extends ItemOptions {
  /** Compare these items of each URL, and not its whole text: a list, or names joined by commas. */
  by?: ItemList | undefined;
}

/** @internal */
export interface UniqueJob extends ItemJob {
  /** That of the fingerprints. */
  key: Uint8Array;
}

/** @internal */
export function readUniqueJob(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): UniqueJob & Pick<InputJob, 'takes' | 'needsRecords'> {
  const items = reader.get('by') === undefined ? [] : readItems(reader, 'by');
  const by = optionName(reader.spelling, 'by');
  expectOneField(input, 'unique');
  if (items.some(isOfPairs))
    throw usageError(`${by} takes no name or value, which give a row for each pair; try names`);
  const comparing = { ...readItemJob(reader, plugins, items), key: randomKey(), needsRecords: true };
  if (items.length > 0) return { ...comparing, takes: 'one field' };
  const idle = ITEM_OPTIONS.find((name) => name !== 'decode' && reader.get(name));
  if (idle)
    reader.rejectPair(idle, 'changes nothing, since each value is compared as it is written, unless you give', 'by');
  return { ...comparing, takes: 'whole records' };
}

export const uniqueUsage = (): Usage => ({
  summary: 'Keep the first record of each value, in order',
  operands: FILE_OPERANDS,
  details: itemsHelp(),
  flags: [
    flag('--by ITEMS', 'Compare these items of each URL, between commas, and not its whole text'),
    ...itemFlags(),
    ...wholeRunFlags('invalid text or a skipped record'),
  ],
  examples: ['urlmill unique urls.txt -o distinct.txt', 'urlmill unique --by host,route,names urls.txt'],
});
