// Turns the conditions of `filter` into the library's options, and reads the lists that they name.

import { CR, HASH, LF, SPACE, TAB } from '../../assembly/contract.js';
import { ValueLines } from '../commands/filter/options.js';
import { describeItems, readItem } from '../commands/get/items.js';
import { QUERY_COMMAND } from '../commands/query/command.js';
import { UrlmillError, usageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { fs } from '../files/system/built-ins.js';
import { copyShared } from '../files/system/channel.js';
import { inInput, ioError } from '../files/system/errors.js';
import { loadPlugins } from '../files/threads/load-plugins.js';
import { fullModule } from '../kernel/full-module.js';
import type { FlagValues } from '../options/flags.js';
import { OptionReader } from '../options/reader.js';
import { ChunkStream } from '../streams/chunk-stream.js';
import { type Invocation, warn } from './terminal.js';

const MOST_LIST_BYTES = 256 * 1024 * 1024;
/** A host never has one of these, so a line that has is a URL, a pattern, or a row of a table. */
const NOT_IN_HOSTS = ' \t"*,/;';

/** The values of each item. */
function byItem(flag: string, kind: string, values: FlagValues[string]): Map<string, string[]> {
  const all = new Map<string, string[]>();
  for (const condition of (values ?? []) as string[]) {
    const equals = condition.indexOf('=');
    if (equals < 0)
      throw usageError(`--${flag} must be ITEM=${kind}, not ${quote(condition)}; an item is ${describeItems()}`);
    const { label } = readItem(condition.slice(0, equals));
    all.set(label, [...(all.get(label) ?? []), condition.slice(equals + 1)]);
  }
  return all;
}

/** A space after a comma may or may not have been meant, so the pattern counts with it and without. */
function patternsIn(list: string): string[] {
  const patterns = list.split(/(?<!\\),/).map((pattern) => pattern.replaceAll('\\,', ','));
  return patterns.length > 1
    ? [...new Set(patterns.flatMap((pattern) => [pattern, pattern.trim() || pattern]))]
    : patterns;
}

/** The text of a file, however it was saved or packed. */
async function* textOf(path: string): AsyncGenerator<Uint8Array, undefined> {
  const { CodingTransform } = await import('../files/transform.js');
  const { pipeline } = process.getBuiltinModule('node:stream');
  // A `query` without edits copies its input, as UTF-8.
  const reader = new OptionReader({ format: 'lines', strict: true }, QUERY_COMMAND.options, 'flags');
  const copier = new CodingTransform(new ChunkStream(QUERY_COMMAND, reader, await loadPlugins({}, fullModule)));
  yield* pipeline(fs.createReadStream(path), copier, () => undefined) as AsyncIterable<Uint8Array>;
}

/** Moves the values to the front, each on a line without spaces around it. Gives their end and their count. */
function keepValues(text: Uint8Array): [end: number, count: number] {
  let [length, count] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    while (text[at] === SPACE || text[at] === TAB) at++;
    const start = length;
    for (; text[at] !== LF && text[at] !== CR; at++) text[length++] = text[at] as number;
    while (length > start && (text[length - 1] === SPACE || text[length - 1] === TAB)) length--;
    if (length === start || text[start] === HASH) length = start;
    else [text[length++], count] = [LF, count + 1];
  }
  return [length, count];
}

async function readList(invocation: Invocation, flag: string, item: string, paths: string[]): Promise<ValueLines> {
  // Threads share it, and so get no copy. Its pages cost nothing until they are used.
  const room = Buffer.from(new SharedArrayBuffer(MOST_LIST_BYTES));
  let length = 0;
  for (const path of paths) {
    try {
      for await (const chunk of textOf(path)) {
        if (length + chunk.length >= room.length)
          throw new UrlmillError('too-long', 'the lists of an item may have 256 MiB');
        copyShared(chunk, room.subarray(length, (length += chunk.length)));
      }
    } catch (error) {
      const cause = error instanceof UrlmillError ? inInput(path, error) : ioError(error, 'read', path);
      throw usageError(
        `--${flag} needs a file in UTF-8 or UTF-16 with a value on each line: ${(cause as Error).message}`,
      );
    }
    room[length++] = LF;
  }
  const [end, count] = keepValues(room.subarray(0, length));
  const lines = room.subarray(0, end);
  const names = paths.map(visible).join(', ');
  const odd = ['host', 'domain'].includes(item) ? oddLine(lines) : undefined;
  if (count === 0) warn(invocation, `--${flag}: ${names} has no value`);
  if (odd) warn(invocation, `--${flag}: ${names} has ${quote(odd)}, which no ${item} is; a line is one exact value`);
  return new ValueLines(lines, count);
}

function oddLine(lines: Buffer): string | undefined {
  const at = Math.min(...Array.from(NOT_IN_HOSTS, (mark) => lines.indexOf(mark) >>> 0));
  return at < lines.length ? lines.toString('utf8', lines.lastIndexOf(LF, at) + 1, lines.indexOf(LF, at)) : undefined;
}

export async function conditionsOf(invocation: Invocation, flags: FlagValues): Promise<Record<string, unknown>> {
  const options: Record<string, unknown> = {};
  for (const flag of ['where', 'not']) {
    const lists: [string, ValueLines][] = [];
    for (const [item, paths] of byItem(`${flag}-in`, 'FILE', flags[`${flag}-in`]))
      lists.push([item, await readList(invocation, `${flag}-in`, item, paths)]);
    const patterns = Array.from(byItem(flag, 'PATTERNS', flags[flag]), ([item, all]) => [
      item,
      all.flatMap(patternsIn),
    ]);
    Object.assign(options, {
      [flag]: Object.fromEntries(patterns) as object,
      [`${flag}In`]: Object.fromEntries(lists),
    });
  }
  return options;
}
