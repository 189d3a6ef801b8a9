// Turns conditions into the library's options, and reads the lists that they name.

import { isUtf8 } from 'node:buffer';
import { Byte } from '../../assembly/contract.js';
import { UrlmillError, usageError } from '../errors/errors.js';
import { suchCount } from '../errors/faults.js';
import { quote, visible } from '../errors/quote.js';
import { didYouMean } from '../errors/suggest.js';
import { MOST_LIST_BYTES, readText, sharedListFor } from '../files/input/text-file.js';
import { aboutFile, inInput, ioError } from '../files/system/errors.js';
import { ValueLines } from '../items/condition-options.js';
import { describeItems, isHost, readItem, SITE } from '../items/items.js';
import type { FlagValues } from '../options/flags.js';
import { patternsIn } from '../options/patterns.js';
import { toUrl } from '../urls/parts.js';
import { keepHosts } from './host-lists.js';
import { type Invocation, warn } from './terminal.js';

/** Few lines of a list are looked at for a mistake. */
const JUDGED_BYTES = 16 * 1024;

/** The values of each item. */
function byItem(flag: string, kind: string, values: FlagValues[string]): Map<string, string[]> {
  const all = new Map<string, string[]>();
  for (const condition of (values ?? []) as string[]) {
    const equals = condition.indexOf('=');
    if (equals < 0)
      throw usageError(`--${flag} must be ITEM=${kind}, not ${quote(condition)}; an item is ${describeItems()}`);
    const { label } = readItem(condition.slice(0, equals), true);
    all.set(label, [...(all.get(label) ?? []), condition.slice(equals + 1)]);
  }
  return all;
}

/** Moves the values to the front, each on a line without spaces around it. Gives their end and their count. */
function keepValues(text: Uint8Array): [end: number, count: number] {
  let [length, count] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    while (text[at] === Byte.SPACE || text[at] === Byte.TAB) at++;
    const start = length;
    for (; text[at] !== Byte.LF && text[at] !== Byte.CR; at++) text[length++] = text[at] as number;
    while (length > start && (text[length - 1] === Byte.SPACE || text[length - 1] === Byte.TAB)) length--;
    if (length === start || text[start] === Byte.HASH) length = start;
    else {
      text[length++] = Byte.LF;
      count++;
    }
  }
  return [length, count];
}

async function readList(invocation: Invocation, flag: string, item: string, paths: string[]): Promise<ValueLines> {
  const list = sharedListFor(paths);
  for (const path of paths) {
    try {
      const start = list.length;
      for await (const chunk of readText({ path })) {
        if (list.length + chunk.length >= MOST_LIST_BYTES)
          throw new UrlmillError('too-long', 'the lists of an item may have 256 MiB');
        list.append(chunk);
      }
      if (!isUtf8(list.bytes.subarray(start))) throw aboutFile(path, 'invalid-utf8', 'it is not UTF-8');
    } catch (error) {
      const cause = error instanceof UrlmillError ? inInput(path, error) : ioError(error, 'read', path);
      throw usageError(
        `--${flag} needs a file in UTF-8 or UTF-16 with a value on each line: ${(cause as Error).message}`,
      );
    }
    list.push(Byte.LF);
  }
  const room = Buffer.from(list.bytes.buffer, 0, list.length);
  const [valuesEnd, valueCount] = keepValues(room);
  const hosts = isHost(readItem(item, true)) ? keepHosts(room.subarray(0, valuesEnd), item === SITE) : undefined;
  const [lines, count] = [room.subarray(0, hosts?.end ?? valuesEnd), hosts?.count ?? valueCount];
  const first = lines.toString('utf8', 0, JUDGED_BYTES).split('\n').slice(0, -1);
  const files = paths.map(visible).join(', ');
  if (hosts?.firstBad !== undefined) {
    const meant =
      /^(?:\*\.|\|\|)/.test(hosts.firstBad) && item !== SITE ? `${SITE}=FILE` : toUrl(hosts.firstBad)?.hostname;
    warn(
      invocation,
      `--${flag}: no URL has the ${item} ${quote(hosts.firstBad)}${didYouMean(meant)}${suchCount(hosts.badCount, 'line')}`,
    );
  } else if (count === 0) warn(invocation, `--${flag}: ${files} has no value`);
  if (item === 'url' && isTable(first))
    throw usageError(
      `--${flag}: ${files} is a table, and no URL is such a whole line; get url --field takes out its column`,
    );
  return new ValueLines(lines, count);
}

/** Most lines have a tab, or a comma or semicolon that stands before the URL or starts no pair of its query. */
function isTable(lines: string[]): boolean {
  const counts = lines.map((line) => line.split(/[\t,;]/).length);
  const rows = lines.filter(
    (line, i) => /\t|^"|^[^/?]*[,;]/.test(line) || (counts[i] !== 1 && counts[i] === counts[0]),
  );
  return lines.length > 1 && rows.length > 0.9 * lines.length;
}

export async function conditionsOf(invocation: Invocation, flags: FlagValues): Promise<Record<string, unknown>> {
  const options: Record<string, unknown> = {};
  for (const flag of ['where', 'not', 'if', 'unless'].filter((name) => flags[name])) {
    const patterns = Array.from(byItem(flag, 'PATTERNS', flags[flag]), ([item, all]): [string, string[]] => [
      item,
      all.flatMap(patternsIn),
    ]);
    options[flag] = Object.fromEntries(patterns);
  }
  for (const side of ['where', 'not'].filter((name) => flags[`${name}-in`])) {
    const lists: [string, ValueLines][] = [];
    for (const [item, paths] of byItem(`${side}-in`, 'FILE', flags[`${side}-in`]))
      lists.push([item, await readList(invocation, `${side}-in`, item, paths)]);
    options[`${side}In`] = Object.fromEntries(lists);
  }
  return options;
}
