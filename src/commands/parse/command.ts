// `parse`: each URL's decoded parts as a line of JSON. The kernel writes the rows of those that are plain.

import { CellFlag } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import { codersFor, componentDecoder } from '../../coding/coders.js';
import type { Plugins } from '../../engine/codec.js';
import { readingOf, shapeWarnings } from '../../formats/shapes.js';
import type { PieceWork, Sink } from '../../formats/step.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { type ByteList, NO_DATA } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { readCharset, UTF8 } from '../../options/charsets.js';
import type { InputJob } from '../../options/input.js';
import { optionName } from '../../options/reader.js';
import { readForm, readResolving, type Resolving } from '../../urls/options.js';
import { type Pair, pairsOf, readSeparators } from '../../urls/pairs.js';
import { NOT_A_URL, partsOf, segmentsOf } from '../../urls/parts.js';
import { cellText, escapeStrays, forEachFilled, leadFor } from '../cell-text.js';
import { urlCommand } from '../url-command.js';

/** A list is decoded and written this much at a time. Its items take a hundred times the memory of their text. */
const SLICE_UNITS = 16 * 1024;

/** `marks` are the characters before which the text may be cut. */
type List = (text: string, marks: string, itemsOf: (text: string) => unknown[]) => unknown;

const wholeList: List = (text, _marks, itemsOf) => itemsOf(text);

class SlicedList {
  constructor(
    private readonly text: string,
    private readonly marks: string,
    private readonly itemsOf: (text: string) => unknown[],
  ) {}

  writeTo(out: ByteList): void {
    const { text, marks } = this;
    let before = '[';
    for (let start = 0, end; start < text.length; start = end) {
      for (end = start + SLICE_UNITS; end < text.length && !marks.includes(text.charAt(end));) end++;
      const items = JSON.stringify(this.itemsOf(text.slice(start, end))).slice(1, -1);
      if (items === '') continue;
      out.appendText(before + items);
      before = ',';
    }
    out.appendText(before === '[' ? '[]' : ']');
  }
}

const slicedList: List = (...list) => new SlicedList(...list);

function writeSliced(row: object, out: ByteList): void {
  for (const [i, [name, value]] of Object.entries(row).entries()) {
    out.appendText(`${i === 0 ? '{' : ','}"${name}":`);
    if (value instanceof SlicedList) value.writeTo(out);
    else out.appendText(JSON.stringify(value));
  }
  out.appendText('}\n');
}

interface Parsing extends Resolving {
  form: boolean;
  separators: string;
  charset: string;
}

function parseSink(job: InputJob & Parsing, kernel: Kernel, plugins: Plugins): Sink {
  const { separators, charset, base, defaultScheme } = job;
  const coders = codersFor(plugins);
  const lacksBase = `a request's target is ${NOT_A_URL}; give ${optionName(job.spelling, 'base')} the site's URL`;
  const decode = componentDecoder(coders, false, charset, false);
  const decodeForm = componentDecoder(coders, true, charset, false);
  const decodePath = (path: string): string[] => segmentsOf(path, decode);
  const decodeQuery = (query: string): Pair[] => pairsOf(query, separators, decodeForm);

  /** The row of a cell, whose lists are what `list` makes of their text. */
  function rowOf({ cells, context }: PieceWork, cell: number, url: string, list: List): object {
    const flags = cells.flags(cell);
    if (flags & CellFlag.BARE_QUERY) return { query: list(url, separators, decodeQuery) };
    const parts =
      flags & CellFlag.LACKS_URL ? undefined : partsOf(leadFor(cells, cell, url, defaultScheme) + url, charset, base);
    const needsBase = !parts && flags & CellFlag.TARGET && url.startsWith('/') && base === undefined;
    if (!parts && job.strict) context.report('invalid-url', cells.start(cell), needsBase ? lacksBase : NOT_A_URL);
    else if (needsBase) context.report('needs-base', cells.start(cell), lacksBase, 1, 'value');
    if (!parts) return { url, error: NOT_A_URL };
    const { scheme, host, port, path, query, fragment } = parts;
    return {
      url,
      scheme,
      host,
      port,
      path: list(path, '/', decodePath),
      query: list(query, separators, decodeQuery),
      fragment: fragment === undefined ? null : decode(fragment),
    };
  }

  /** Writes the rows of the cells that have the flag, each after the kernel's rows that go `before` it. */
  function writeRows(work: PieceWork, flag: number, before: (cell: number) => Uint8Array): void {
    const { cells, out } = work;
    // Rows are turned into bytes many at a time, but before they outlive the young heap.
    let rows = '';
    function flush(): void {
      out.appendText(rows);
      rows = '';
    }
    forEachFilled(cells, flag, (cell) => {
      const earlier = before(cell);
      const url = escapeStrays(cellText(cells, cell, kernel));
      const isLong = url.length > SLICE_UNITS;
      if (earlier.length > 0 || isLong || rows.length > SLICE_UNITS) flush();
      out.append(earlier);
      const row = rowOf(work, cell, url, isLong ? slicedList : wholeList);
      if (isLong) writeSliced(row, out);
      else rows += `${JSON.stringify(row)}\n`;
    });
    flush();
  }

  return {
    growth: 1,
    reading: readingOf(job, job.form) | Reading.READS_ESCAPES,
    warnings: shapeWarnings(job),
    begin(work) {
      const { cells } = work;
      const separatorSet = cells.storeWords(asciiSet(separators));
      return () => {
        if (charset !== UTF8) return writeRows(work, CellFlag.HAS_VALUE, () => NO_DATA);
        let copied = cells.run(cells.wasm.parseCells, separatorSet);
        writeRows(work, CellFlag.DEFERRED, (cell) => cells.view(copied, (copied = cells.result(cell).byteOffset)));
        work.out.append(cells.writtenSince(copied));
      };
    },
  };
}

export const PARSE = /* @__PURE__ */ urlCommand({
  name: 'parse',
  output: 'rows',
  takesOneField: true,
  options: ['form', 'defaultScheme', 'base', 'separators', 'charset'],
  read: (reader, plugins): Parsing => ({
    charset: readCharset(reader, 'charset', plugins) ?? UTF8,
    ...readResolving(reader),
    form: readForm(reader),
    separators: readSeparators(reader, 'separators'),
  }),
  pipeline: (job, kernel, plugins) => ({ steps: [], sink: parseSink(job, kernel, plugins) }),
  workload: ({ charset, form }) => (charset !== UTF8 || form ? 'strings' : 'varying'),
  aLineFor: () => 'values with text',
});
