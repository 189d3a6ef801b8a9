// Reads the map of `rewrite` from the first two columns of a table, as people save one.
import { isUtf8 } from 'node:buffer';
import { AN_ADDRESS, isAddress, plainEntriesMaker } from '../commands/rewrite/address.js';
import { UrlMap } from '../commands/rewrite/map.js';
import { UrlmillError, usageError } from '../errors/errors.js';
import { quote, visible } from '../errors/quote.js';
import { readText, sharedListFor } from '../files/input/text-file.js';
import { inInput, ioError } from '../files/system/errors.js';
import { readCsv, unquote } from '../formats/csv.js';
import type { TableRow, TableRows } from '../formats/table.js';
import { afterLastLineEnd, withoutLastReturn } from '../kernel/boundaries.js';
import { ByteList, fromUtf8 } from '../kernel/bytes.js';
import { fullModule } from '../kernel/full-module.js';
import { sharedKernel } from '../kernel/kernel.js';
import { type Invocation, warn } from './terminal.js';

/** A space comes last, since one may follow any of the others. */
const SEPARATORS = ['\t', ',', ';', ' '];
/** A title, Excel's `sep=` and the header. */
const MOST_HEADING_LINES = 3;
const NEW_FIRST = /^\W*(?:new|to|target|destination)(?![a-z])/i;
/** Few enough for their strings to die young. */
const BYTES_AT_A_TIME = 32 * 1024;
const LONGEST_ROW = 1024 * 1024;

/** The cells of a row that have text. Spaces line up the columns of nginx's maps, whose entries end in a semicolon. */
function entriesOf({ cells }: TableRow, separator: string): string[] {
  const [from = '', to = '', ...others] = cells.map((cell) => unquote(cell).trim()).filter(Boolean);
  return [from, /\s/.test(separator) ? unquote(to.replace(/;$/, '')) : to, ...others];
}

class MapReader {
  /** The line of the row in hand. */
  line = 1;
  private separator: string | undefined;
  private plainEntries: ReturnType<typeof plainEntriesMaker> | undefined;
  private headings = 0;
  private isNewFirst = false;

  constructor(private readonly map: UrlMap) {}

  private addRow(row: TableRow, separator: string): void {
    const text = row.cells.join(separator);
    if (/^[\s,;"}]*$|^\s*#/.test(text)) return;
    if (this.map.lines.count === 0 && !/[./]/.test(text) && this.headings++ < MOST_HEADING_LINES)
      return void (this.isNewFirst = NEW_FIRST.test(text));
    const [first = '', second = ''] = entriesOf(row, separator);
    const pattern = [first, second].find((entry) => /^~|\*$/.test(entry));
    if (pattern)
      throw usageError(`${quote(pattern)} is a pattern, but a map has whole URLs; --from and --to move a prefix`);
    if (!isAddress(first) || !isAddress(second))
      throw usageError(`${quote(text)} is no pair of URLs, each of the form ${AN_ADDRESS}`);
    this.map.add(this.isNewFirst ? second : first, this.isNewFirst ? first : second);
  }

  /** Takes all the lines at once, if they are as plain as most are. A fault is on the line after those that were added. */
  private addPlain(lines: Uint8Array, separator: string): boolean {
    const before = this.map.lines.count;
    const entries = (this.plainEntries ??= plainEntriesMaker(separator))(fromUtf8(lines));
    try {
      if (entries) this.map.addEntries(entries);
    } finally {
      this.line += this.map.lines.count - before;
    }
    return !!entries;
  }

  /** Takes the rows that end within some lines, and gives their length. */
  add(bytes: Uint8Array, ended: boolean): number {
    if (!isUtf8(bytes)) throw usageError('it is not UTF-8 or UTF-16');
    if (this.separator && !this.isNewFirst && this.addPlain(bytes, this.separator)) return bytes.length;
    const kernel = sharedKernel(fullModule());
    const readings = readCsv(kernel, { bytes, ended }, 0, Infinity, this.separator ? [this.separator] : SEPARATORS);
    const firstPair = ({ rows, separator }: TableRows): number =>
      rows.find((row) => entriesOf(row, separator).slice(0, 2).every(isAddress))?.start ?? Infinity;
    const reading = readings.reduce((best, other) => (firstPair(other) < firstPair(best) ? other : best));
    if (firstPair(reading) < Infinity) this.separator = reading.separator;
    for (const row of reading.rows) {
      this.addRow(row, this.separator ?? (row.cells.length > 1 ? reading.separator : ' '));
      this.line += kernel.survey(bytes.subarray(row.start, row.end), -1).lines;
    }
    if (reading.stop === 'unclosed') throw usageError('a quote opens here and never closes');
    return reading.rows.at(-1)?.end ?? 0;
  }
}

export async function readUrlMap(invocation: Invocation, path: string): Promise<UrlMap> {
  const map = new UrlMap(sharedListFor([path]));
  const [reader, held] = [new MapReader(map), new ByteList()];
  try {
    for await (const chunk of readText({ path })) {
      for (let at = 0; at < chunk.length; at += BYTES_AT_A_TIME) {
        held.append(chunk.subarray(at, at + BYTES_AT_A_TIME));
        const end = afterLastLineEnd(withoutLastReturn(held.bytes));
        held.removeFirst(reader.add(held.bytes.subarray(0, end), false));
        if (held.length > LONGEST_ROW) throw usageError('a line is longer than 1 MiB');
      }
    }
    reader.add(held.bytes, true);
  } catch (error) {
    const isOfLine = error instanceof UrlmillError && error.code === 'invalid-option';
    const cause = (error instanceof UrlmillError ? inInput(path, error) : ioError(error, 'read', path)) as Error;
    throw usageError(`--map: ${isOfLine ? `${visible(path)}: line ${reader.line}: ${error.message}` : cause.message}`);
  }
  if (map.lines.count === 0) warn(invocation, `--map: ${visible(path)} has no pair of URLs`);
  return map;
}
