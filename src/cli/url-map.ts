// Reads the map of `rewrite` from a table of two columns, as people save one.
import { isUtf8 } from 'node:buffer';
import { Byte } from '../../assembly/contract.js';
import { AN_ADDRESS, isAddress, plainEntriesMaker } from '../commands/rewrite/address.js';
import { MOST_MAP_BYTES, UrlMap } from '../commands/rewrite/map.js';
import { UrlmillError, usageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { readText } from '../files/input/text-file.js';
import { inInput, ioError } from '../files/system/errors.js';
import { type Invocation, warn } from './terminal.js';

/** A space comes last, since one may follow any of the others. */
const SEPARATORS = ['\t', ',', ';', ' '];
/** A title, Excel's `sep=` and the header. */
const MOST_HEADING_LINES = 3;
const NEW_BEFORE_OLD = /^\W*(?:new|to|target|destination)(?![a-z]).*\b(?:old|from|source)(?![a-z])/i;
const LONGEST_LINE = 1024 * 1024;
/** Few enough for their strings to die young. */
const BYTES_AT_A_TIME = 32 * 1024;

function cellsOf(line: string, separator: string): string[] {
  const cells = line.includes('"')
    ? Array.from(
        `${line}${separator}`.matchAll(new RegExp(` *(?:"((?:[^"]|"")*)" *?|([^${separator}]*))${separator}`, 'gy')),
        ([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare,
      )
    : line.split(separator);
  // A spreadsheet fills its rows up with empty cells.
  return cells.map((cell) => cell.trim()).filter(Boolean);
}

function isPair(cells: string[]): boolean {
  return cells.length === 2 && cells.every(isAddress);
}

/** Whole lines, some at a time. */
async function* textsOf(path: string): AsyncGenerator<string> {
  let held = Buffer.alloc(0);
  function textOf(bytes: Buffer): string {
    if (!isUtf8(bytes)) throw usageError('it is not UTF-8 or UTF-16');
    return bytes.toString();
  }
  for await (const chunk of readText({ path })) {
    for (let at = 0; at < chunk.length; at += BYTES_AT_A_TIME) {
      held = Buffer.concat([held, chunk.subarray(at, at + BYTES_AT_A_TIME)]);
      // A last CR may be half of a line end.
      const end = Math.max(held.lastIndexOf(Byte.LF), held.subarray(0, -1).lastIndexOf(Byte.CR)) + 1;
      yield textOf(held.subarray(0, end));
      held = held.subarray(end);
      if (held.length > LONGEST_LINE) throw usageError('a line is longer than 1 MiB');
    }
  }
  yield `${textOf(held)}\n`.replace('\r\n', '\n');
}

export async function readUrlMap(invocation: Invocation, path: string): Promise<UrlMap> {
  // Threads share it, and so get no copy. Its pages cost nothing until they are used.
  const map = new UrlMap(Buffer.from(new SharedArrayBuffer(MOST_MAP_BYTES)));
  let [number, headings] = [0, 0];
  let separator: string | undefined;
  let plainEntries: ReturnType<typeof plainEntriesMaker> | undefined;

  function add(line: string): void {
    if (/^[\s,;"]*$|^\s*#/.test(line)) return;
    separator ??= SEPARATORS.find((one) => isPair(cellsOf(line, one)));
    if (!separator && !line.includes('/') && headings++ < MOST_HEADING_LINES) {
      if (NEW_BEFORE_OLD.test(line))
        warn(invocation, `--map: the header is ${quote(line)}, but the first column is taken for the old URLs`);
      return;
    }
    const [from, to, third] = separator ? cellsOf(line, separator) : [];
    if (from === undefined || to === undefined || third !== undefined)
      throw usageError(`${quote(line)} is no pair of URLs, each of the form ${AN_ADDRESS}`);
    map.add(from, to);
  }

  /** A fault is on the line after those that were added. */
  function addPlain(text: string, between: string): boolean {
    const entries = (plainEntries ??= plainEntriesMaker(between))(text);
    const before = map.lines.count;
    number++;
    try {
      if (entries !== undefined) map.addEntries(entries);
    } finally {
      number += map.lines.count - before;
    }
    number--;
    return entries !== undefined;
  }

  try {
    for await (const text of textsOf(path)) {
      if (separator && addPlain(text, separator)) continue;
      for (const line of text.split(/\r\n?|\n/).slice(0, -1)) {
        number++;
        add(line);
      }
    }
  } catch (error) {
    const isOfLine = error instanceof UrlmillError && error.code === 'invalid-option';
    const cause = (error instanceof UrlmillError ? inInput(path, error) : ioError(error, 'read', path)) as Error;
    throw usageError(
      `--map: ${isOfLine ? `${visible(path)}: line ${Math.max(1, number)}: ${error.message}` : cause.message}`,
    );
  }
  if (map.lines.count === 0) warn(invocation, `--map: ${visible(path)} has no pair of URLs`);
  return map;
}
