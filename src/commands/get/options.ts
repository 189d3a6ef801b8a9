// The options, flags and help of `get`.

import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { expectOneField, isOfPairs, itemFlags, type ItemList, type ItemOptions, itemsHelp } from '../../items/items.js';
import { readTableJob, tableFlags, type TableJob, type TableOptions } from '../../items/table-options.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, Shape } from '../../options/input.js';
import { optionName, type OptionReader } from '../../options/reader.js';

/** The options of `get`. */
export interface GetOptions extends ItemOptions, TableOptions {
  /** What each row has: a list, or names joined by commas. */
  items: ItemList;
  /** Write each record whole, with the items as new last columns or members. */
  append?: boolean | undefined;
}

/** @internal */
export function readGetJob(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): TableJob & Pick<InputJob, 'output' | 'needsRecords'> {
  const table = readTableJob(reader, plugins, input);
  if (!reader.boolean('append')) return { ...table, output: 'rows' };
  const append = optionName(reader.spelling, 'append');
  if (table.to) reader.rejectPair('append', 'keeps the format of its input, and does not go with', 'to');
  expectOneField(input, append);
  if (table.items.some(isOfPairs)) throw usageError(`${append} takes no name or value, which give a row for each pair`);
  return { ...table, output: undefined, needsRecords: true };
}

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
    'urlmill get domain,path urls.txt -o report.csv',
    'urlmill get domain --append export.csv',
    'urlmill get path,param:q access.log',
  ],
});
