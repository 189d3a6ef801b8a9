// Gives a row of decoded items for each record. The rules themselves are in assembly/urls/items.ts.
import {
  Column,
  DEFERRED,
  ENTRY_END,
  FIRST_ONLY,
  GET_DOMAIN,
  GET_EXTENSION,
  GET_FRAGMENT,
  GET_HOST,
  GET_NAME,
  GET_NAMES,
  GET_PARAM,
  GET_PATH,
  GET_ROUTE,
  GET_SCHEME,
  GET_URL,
  GET_VALUE,
  Getting,
  Item,
  PATH,
  PERCENT,
  READS_ESCAPES,
  Rows,
  SPACE,
  TRIMS,
} from '../../../assembly/contract.js';
import { Charset } from '../../coding/charsets/charset.js';
import { createCodec } from '../../coding/create-codec.js';
import { STRUCTURE } from '../../coding/decoder.js';
import type { CodingJob } from '../../coding/job.js';
import { passesOf, storePasses } from '../../coding/passes.js';
import { controls } from '../../coding/sets.js';
import { isUtf8 } from '../../coding/utf8-check.js';
import type { Codec, Context, Plugins } from '../../engine/codec.js';
import type { Workload } from '../../engine/command.js';
import type { PieceWork, Task } from '../../formats/task.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { ByteList, fromLatin1, nodeBufferOver, toLatin1, toUtf8 } from '../../kernel/bytes.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import { storeRowSet } from '../../kernel/row-set.js';
import { type Fields, placesIn } from '../../kernel/struct.js';
import { UTF8 } from '../../options/charsets.js';
import { firstBytesOf } from '../../urls/pairs.js';
import { lowered } from '../query/rules.js';
import { readingOf, shapeWarnings } from '../shapes.js';
import type { UrlJob } from '../url-command.js';
import type { Wanted, WantedItem } from './items.js';
import { suffixIndex } from '../../../build/suffixes.js';

/** In a query these do not stand for themselves. */
const SPECIAL_IN_NAMES = /[%+=&#]/;
const MADE_OF_PATHS = [GET_PATH, GET_ROUTE, GET_EXTENSION];
const MADE_OF_PAIRS = [GET_PARAM, GET_NAMES, GET_NAME, GET_VALUE];
/** What assembly/commands/get/finish.ts makes. */
const FINISHED = [GET_ROUTE, GET_EXTENSION, GET_NAMES];
export const ROWS = /* @__PURE__ */ placesIn(Rows);

/** How an item is decoded, if it is one that is. Controls stay escaped, so that a row stays a row. */
function decodingOf({ kind }: WantedItem, { decoding, command }: UrlJob & Wanted): CodingJob | undefined {
  if (!decoding || ![...MADE_OF_PATHS, ...MADE_OF_PAIRS, GET_FRAGMENT].includes(kind)) return undefined;
  const structure = MADE_OF_PATHS.includes(kind) ? (STRUCTURE[PATH] ?? '') : kind === GET_NAMES ? '&' : '';
  return {
    ...decoding,
    kept: asciiSet(controls() + structure + (command === 'unique' && decoding.rounds === 1 ? '%' : '')),
    plus: MADE_OF_PAIRS.includes(kind),
  };
}

/** A name counts as it is once decoded, and so is compared in the charset of the escapes. It has a character for each byte. */
function nameOf({ name }: WantedItem, { charset, ignoreCase }: Wanted, plugins: Plugins): string {
  const { parts = [] } = charset === UTF8 ? {} : new Charset(charset, plugins.charsets).encode(name);
  const bytes = fromLatin1(parts.length === 1 ? (parts[0] as Uint8Array) : toUtf8(name));
  return ignoreCase ? lowered(bytes) : bytes;
}

function storeSuffixes(cells: CellKernel): number {
  const lines = toUtf8(suffixIndex());
  // Its lines have some fifteen bytes.
  return storeRowSet(cells, { lines, count: lines.length / 8, skipped: 1, isFixed: true });
}

/** The rows of the cells that have been found, which lie in the kernel, and what is to be made of them. */
export interface RowWork {
  /** The address of a `Rows`. */
  settings: number;
  make: () => Uint8Array;
}

export class RowMaker {
  /** What a task on these rows starts from. */
  readonly task: Omit<Task, 'begin'>;
  private readonly items: { kind: number; name: string; itemJob: CodingJob | undefined; codec: Codec | undefined }[];
  private readonly needsSuffixes: boolean;

  constructor(
    private readonly job: UrlJob & Wanted,
    private readonly kernel: Kernel,
    private readonly plugins: Plugins,
  ) {
    this.items = job.items.map((item) => {
      const itemJob = decodingOf(item, job);
      const codec = itemJob && createCodec(itemJob, kernel, plugins);
      return { kind: item.kind, name: nameOf(item, job, plugins), itemJob, codec };
    });
    this.needsSuffixes = job.items.some(({ kind }) => kind === GET_DOMAIN);
    this.task = {
      growth: 1,
      copies: job.items.length + 1,
      reading: readingOf(job, job.form) | READS_ESCAPES | FIRST_ONLY | TRIMS,
      warnings: shapeWarnings(job),
      takesAnyBytes: job.fallbackCharset !== undefined,
      ...(this.needsSuffixes && { prepare: (cells) => void cells.keep(storeSuffixes) }),
    };
  }

  /** Returns the address of the kernel's settings. */
  private storeGetting({ cells, context, cellsARecord }: PieceWork, decodes: boolean): number {
    const { job, items } = this;
    const { ignoreCase } = job;
    const wants: Context['wants'] = (code) => (code === 'invalid-utf8' && !!job.fallbackCharset) || context.wants(code);
    const storePass = (itemJob: CodingJob | undefined): number =>
      decodes && itemJob
        ? storePasses(
            cells,
            passesOf(itemJob, (code) => code !== 'malformed-escape' && wants(code)),
          )
        : 0;
    const areAlike = items.every(({ kind }) => kind === items[0]?.kind);
    const structs = items.map(({ kind, name, itemJob }) => ({
      kind,
      name: cells.storeSpans([toLatin1(name)]),
      firstBytes: cells.storeWords(firstBytesOf(ignoreCase ? [name, name.toUpperCase()] : [name])),
      pass: areAlike ? 0 : storePass(itemJob),
      lowers: job.decoding !== undefined && [GET_SCHEME, GET_HOST, GET_DOMAIN].includes(kind),
      isPlainParam: kind === GET_PARAM && (areAlike || !itemJob) && !ignoreCase && !SPECIAL_IN_NAMES.test(name),
    }));
    return cells.storeStructs(Getting, [
      {
        defaultScheme: cells.storeSpans([job.defaultScheme ?? '']),
        separators: cells.storeWords(asciiSet('&')),
        items: cells.storeStructs(Item, structs),
        itemCount: items.length,
        pass: areAlike ? storePass(items[0]?.itemJob) : 0,
        cellsARecord,
        search: job.command === 'count' ? cells.searchAt : 0,
        ignoresCase: ignoreCase,
        suffixes: this.needsSuffixes ? cells.keep(storeSuffixes) : 0,
      },
    ]);
  }

  private decodesInKernel({ piece, context }: PieceWork): boolean {
    const { job, kernel, plugins } = this;
    return job.charset === UTF8 && (!job.fallbackCharset || context.isAscii || isUtf8(piece, kernel, plugins));
  }

  /** For rows whose items are as they were written: the same, with those decoded that are to be. */
  private decoded(rows: Uint8Array, { cells, context }: PieceWork): Uint8Array {
    const { items } = this;
    const out = new ByteList();
    const asWritten = this.job.spelling === 'flags' ? '--no-decode' : 'decode: false';
    let [index, hasEscapes] = [0, false];
    const within: Context = {
      ...context,
      // Raw bytes that are not UTF-8 have been reported already, at their exact place.
      wants: (code) => code !== 'malformed-escape' && (hasEscapes || code !== 'invalid-utf8') && context.wants(code),
      leaveOpen: () => undefined,
      report(code, _index, reason, ...count) {
        const advice = code === 'invalid-utf8' ? `, or use ${asWritten}` : '';
        context.report(code, cells.start(Math.floor(index / items.length)), reason + advice, ...count);
      },
    };
    for (let start = 0, end = 0; start < rows.length; start = ++end) {
      while ((rows[end] as number) >= SPACE) end++;
      const text = rows.subarray(start, end);
      hasEscapes = text.includes(PERCENT);
      const codec = end > start ? items[index % items.length]?.codec : undefined;
      out.append(codec ? codec.code(text, within) : text);
      out.push(rows[end] as number);
      if (rows[end] !== ENTRY_END) index++;
    }
    return out.bytes;
  }

  /** The fast path for a list of URLs, whose output is the rows themselves. */
  readonly plainLines: NonNullable<Task['plainLines']> = (work) =>
    this.job.command === 'get' &&
    !/%c2|\xc2/i.test(fromLatin1(work.piece)) &&
    this.items.length === 1 &&
    this.items[0]?.kind === GET_PARAM &&
    !this.job.ignoreCase &&
    this.decodesInKernel(work)
      ? [work.cells.wasm.getFromLines, this.storeGetting(work, true)]
      : undefined;

  /** `settings` are those of the next step, and `columnOf` gives what it needs of a column. */
  begin(work: PieceWork, settings: Fields<Rows>, columnOf?: (index: number) => Fields<Column>): RowWork {
    const { cells, cellsARecord } = work;
    const { items, job } = this;
    const inKernel = this.decodesInKernel(work);
    const [decoding, asWritten] = [this.storeGetting(work, true), this.storeGetting(work, false)];
    const columns = Array.from({ length: cellsARecord * items.length }, (_, index) => ({
      kind: items[index % items.length]?.kind ?? GET_URL,
      lowers: job.decoding !== undefined,
      ...columnOf?.(index),
    }));
    const rows = cells.storeStructs(Rows, [
      {
        ...settings,
        columns: cells.storeStructs(Column, columns),
        columnCount: columns.length,
        search: cells.searchAt,
      },
    ]);
    const decodes = items.some(({ itemJob }) => itemJob);
    const finishes = items.some(({ kind }) => FINISHED.includes(kind));
    function setRows(at: number): Uint8Array {
      const bytes = cells.writtenSince(at);
      cells.wordView(rows, ROWS.end + 1).set([at, at + bytes.length], ROWS.at);
      return bytes;
    }
    const make = (): Uint8Array => {
      let at = inKernel ? cells.run(cells.wasm.getCells, decoding) : undefined;
      // The kernel defers a cell that has a fault, or needs the fallback.
      if (at === undefined || (decodes && cells.next(DEFERRED) < cells.count))
        at = cells.addResults(this.decoded(cells.writtenSince(cells.run(cells.wasm.getCells, asWritten)), work));
      let bytes = setRows(at);
      if ((nodeBufferOver(bytes) ?? bytes).includes(0xc2)) bytes = setRows(cells.run(cells.wasm.escapeRows, rows));
      return finishes ? setRows(cells.run(cells.wasm.finishRows, rows)) : bytes;
    };
    return { settings: rows, make };
  }
}

export function rowsWorkload({ charset, fallbackCharset }: Wanted): Workload {
  return charset !== UTF8 ? 'strings' : fallbackCharset ? 'varying' : 'cells';
}
