// Puts back the commas of a list that PowerShell has turned into spaces. A name may have a space of its own, so where
// both readings are possible, the start of the input is searched for such a name.

import { codersFor, componentDecoder } from '../coding/coders.js';
import { LIST_FLAGS } from '../commands/query/doubtful-names.js';
import { quote } from '../errors/quote.js';
import { startOfText } from '../files/input/text-file.js';
import { isItem, PARAM } from '../items/items.js';
import { fromUtf8 } from '../kernel/bytes.js';
import { fullModule } from '../kernel/full-module.js';
import type { FlagValues } from '../options/flags.js';
import { sourcesOf } from './request.js';
import { type Invocation, warn } from './terminal.js';

/** Whether words with spaces between them are one name. */
type IsName = (name: string) => Promise<boolean> | boolean;

/** Their values are single names, in which a comma separates nothing. */
const SINGLE_NAME_FLAGS = ['unwrap', 'remove', 'remove-matching', 'keep-matching'];

function decodedInLowerCase(bytes: Uint8Array): string {
  return componentDecoder(codersFor({ module: fullModule }), true)(fromUtf8(bytes)).toLowerCase();
}

/** The longest names come first. A list that has kept a comma was in quotes, and is as it was typed. */
async function namesIn(list: string, isName: IsName): Promise<string[]> {
  if (list.includes(',')) return [list];
  const words = list.split(' ');
  const names: string[] = [];
  while (words.length > 0) {
    let count = words.length;
    while (count > 1 && !(await isName(words.slice(0, count).join(' ')))) count--;
    names.push(words.splice(0, count).join(' '));
  }
  return names.filter(Boolean);
}

/** `shared` are the flags that hold for all steps. */
export async function restoreCommas(
  invocation: Invocation,
  flags: FlagValues,
  files: string[],
  shared = flags,
): Promise<void> {
  const [source] = sourcesOf(invocation, shared, files);
  let start: Promise<string> | undefined;
  let searches = 0;

  /** A pattern's stars, and the dots of a path in JSON, do not stand in the input. */
  async function isInInput(name: string): Promise<boolean> {
    searches++;
    const text = await (start ??= startOfText(source, shared['input-encoding']).then(decodedInLowerCase));
    return name
      .toLowerCase()
      .replaceAll('+', ' ')
      .split(/[*.]/)
      .every((part) => text.includes(part));
  }

  /** `isChecked` says that the job itself fails on a name that is wrong. */
  async function withCommas(list: string, isName: IsName, isChecked = false): Promise<string> {
    const before = searches;
    const names = await namesIn(list, isName);
    if (names.length < 2) return list;
    if (searches > before && !isChecked) {
      const reason = 'since the input does not start with such a name; in PowerShell, put a list in quotes';
      warn(invocation, `${quote(list)} is taken for the list ${quote(names.join())}, ${reason}`);
    }
    return names.join();
  }

  async function mend(flag: string, change: (list: string) => Promise<string>): Promise<void> {
    const lists = (flags[flag] ?? []) as string[];
    for (const [i, list] of lists.entries()) lists[i] = await change(list);
  }

  const isParam: IsName = (item) =>
    item.startsWith(PARAM) && (!item.split(' ').slice(1).some(isItem) || isInInput(`${item.slice(PARAM.length)}=`));
  const isJson = flags.format === 'jsonl';
  const isField: IsName = (name) =>
    flags.format !== 'log' && flags.separator !== ' ' && (isJson || !/^[\d ]*$/.test(name)) && isInInput(name);

  for (const flag of ['items', 'by']) {
    const list = flags[flag];
    if (typeof list === 'string') flags[flag] = await withCommas(list, isParam);
  }
  await mend('field', (list) => withCommas(list, isField, !isJson));
  for (const flag of ['part', 'drop']) await mend(flag, (list) => withCommas(list, () => false));
  // The whole stays a pattern, in case that it is a name further on.
  for (const flag of LIST_FLAGS)
    await mend(flag, async (list) => [...new Set([list, await withCommas(list, isInInput)])].join());
  for (const flag of ['where', 'not', 'if', 'unless']) {
    await mend(flag, async (condition) => {
      const list = condition.slice(condition.indexOf('=') + 1);
      const patterns = await withCommas(list, isInInput);
      return patterns === list || list === condition ? condition : `${condition},${patterns}`;
    });
  }
  for (const flag of SINGLE_NAME_FLAGS) {
    for (const name of (flags[flag] ?? []) as string[]) {
      if ((await namesIn(name, isInInput)).length > 1)
        warn(invocation, `--${flag} takes ${quote(name)} as one name; for several, repeat --${flag}`);
    }
  }
}
