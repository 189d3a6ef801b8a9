// The flags and help of `filter`.

import { itemFlags, itemsHelp } from '../../items/items.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';

export const filterUsage = (): Usage => ({
  summary: 'Keep the records whose URL has a certain domain, path or other item',
  operands: FILE_OPERANDS,
  details: [
    `${itemsHelp()}\nA condition may also be on site, which holds for a host and for all that lie below it.`,
    'A pattern matches the whole item, and * is any text. Commas separate patterns. Different items must all match.',
  ].join('\n'),
  flags: [
    flag('--where ITEM=PATTERNS...', 'Keep a record if the item matches one of the patterns'),
    flag('--not ITEM=PATTERNS...', 'Keep a record unless the item matches one of the patterns'),
    flag('--where-in ITEM=FILE...', 'Keep a record if the item is a line of the file'),
    flag('--not-in ITEM=FILE...', 'Keep a record unless the item is a line of the file'),
    ...itemFlags('Match patterns, lists and the name in param:NAME in any letter case'),
    ...commonFlags('invalid text or a skipped record'),
  ],
  examples: [
    'urlmill filter --where domain=example.com --not "extension=png,jpg" urls.txt',
    'urlmill filter --not-in domain=blocked.txt --format csv --field url export.csv',
  ],
});
