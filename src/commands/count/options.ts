// The options, flags and help of `count`.

import { itemFlags, type ItemList, type ItemOptions, itemsHelp } from '../../items/items.js';
import { tableFlags, type TableOptions } from '../../items/table-options.js';
import { FILE_OPERANDS, flag, type Usage, wholeRunFlags } from '../../options/flags.js';

/** The options of `count`. */
export interface CountOptions extends ItemOptions, TableOptions {
  /** What each row has: a list, or names joined by commas. */
  items: ItemList;
  /** End after so many rows. */
  top?: number | undefined;
}

export const countUsage = (): Usage => ({
  summary: 'Count the URLs by their domain, path or other items, the most frequent first',
  operands: `ITEMS ${FILE_OPERANDS}`,
  details: `ITEMS are one or more items between commas.\n${itemsHelp()}`,
  flags: [
    flag('--top N', 'Print only the N most frequent rows'),
    ...tableFlags(),
    ...itemFlags(),
    ...wholeRunFlags('invalid text or a skipped record'),
  ],
  examples: ['urlmill count domain --top 20 urls.txt', 'urlmill count route logs/'],
});
