// `get`: a row of items for each record. The rules themselves are in assembly/commands/get/get.ts.

import {
  DEFERRED,
  FIRST_ONLY,
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_SCHEME,
  Getting,
  Item,
  LF,
  PATH,
  PERCENT,
  READS_ESCAPES,
  TAB,
  TRIMS,
} from '../../../assembly/contract.js';
import { Charset } from '../../coding/charsets/charset.js';
import { createCodec } from '../../coding/create-codec.js';
import { STRUCTURE } from '../../coding/decoder.js';
import type { CodingJob } from '../../coding/job.js';
import { passesOf, storePasses } from '../../coding/passes.js';
import { controls } from '../../coding/sets.js';
import { isUtf8 } from '../../coding/utf8-check.js';
import type { Context, Plugins } from '../../engine/codec.js';
import type { PieceWork, Task } from '../../formats/task.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { fromLatin1, toUtf8 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { UTF8 } from '../../options/charsets.js';
import { firstBytesOf } from '../../urls/pairs.js';
import { readingOf, shapeWarnings } from '../shapes.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { DECODING_OPTIONS, readWanted, type Wanted, type WantedItem } from './options.js';

/** In a query these do not stand for themselves. */
const SPECIAL_IN_NAMES = /[%+=&#]/;
/** How an item is decoded, if it is one that is. Controls stay escaped, so that a row stays a row. */
function decodingOf({ kind }: WantedItem, { decoding }: Wanted): CodingJob | undefined {
  if (!decoding || ![GET_PARAM, GET_PATH, GET_FRAGMENT].includes(kind)) return undefined;
  const kept = asciiSet(controls() + (kind === GET_PATH ? (STRUCTURE[PATH] ?? '') : ''));
  return { ...decoding, kept, plus: kind === GET_PARAM };
}

/** A name counts as it is once decoded, and so is compared in the charset of the escapes. */
function nameOf({ name }: WantedItem, { charset }: Wanted, plugins: Plugins): Uint8Array {
  const { parts = [] } = charset === UTF8 ? {} : new Charset(charset, plugins.charsets).encode(name);
  return parts.length === 1 ? (parts[0] as Uint8Array) : toUtf8(name);
}

function getTask(job: UrlJob & Wanted, kernel: Kernel, plugins: Plugins): Task {
  const { decoding, defaultScheme = '' } = job;
  const items = job.items.map((item) => {
    const itemJob = decodingOf(item, job);
    return {
      kind: item.kind,
      name: nameOf(item, job, plugins),
      itemJob,
      codec: itemJob && createCodec(itemJob, kernel, plugins),
    };
  });
  const asWritten = job.spelling === 'flags' ? '--no-decode' : 'decode: false';

  /** Returns the address of the kernel's settings. */
  function storeGetting({ cells, context, cellsARecord }: PieceWork, decodes: boolean): number {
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
      name: cells.storeSpans([name]),
      firstBytes: cells.storeWords(firstBytesOf([fromLatin1(name)])),
      pass: areAlike ? 0 : storePass(itemJob),
      lowers: decoding !== undefined && (kind === GET_SCHEME || kind === GET_HOST),
      isPlainParam: kind === GET_PARAM && (areAlike || !itemJob) && !SPECIAL_IN_NAMES.test(fromLatin1(name)),
    }));
    return cells.storeStructs(Getting, [
      {
        defaultScheme: cells.storeSpans([defaultScheme]),
        separators: cells.storeWords(asciiSet('&')),
        items: cells.storeStructs(Item, structs),
        itemCount: items.length,
        pass: areAlike ? storePass(items[0]?.itemJob) : 0,
        cellsARecord,
      },
    ]);
  }

  function decodesInKernel({ piece, context }: PieceWork): boolean {
    return job.charset === UTF8 && (!job.fallbackCharset || context.isAscii || isUtf8(piece, kernel, plugins));
  }

  /** Appends rows whose items are as they were written, with those decoded that are to be. */
  function decodeRows(rows: Uint8Array, { cells, context, out }: PieceWork): void {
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
    for (let start = 0; start < rows.length; index++) {
      let end = start;
      while (rows[end] !== TAB && rows[end] !== LF) end++;
      const text = rows.subarray(start, end);
      hasEscapes = text.includes(PERCENT);
      const codec = end > start ? items[index % items.length]?.codec : undefined;
      out.append(codec ? codec.code(text, within) : text);
      out.push(rows[end] as number);
      start = end + 1;
    }
  }

  return {
    growth: 1,
    copies: items.length,
    reading: readingOf(job, job.form) | READS_ESCAPES | FIRST_ONLY | TRIMS,
    warnings: shapeWarnings(job),
    takesAnyBytes: job.fallbackCharset !== undefined,
    plainLines: (work) =>
      items.length === 1 && items[0]?.kind === GET_PARAM && decodesInKernel(work)
        ? [work.cells.wasm.getFromLines, storeGetting(work, true)]
        : undefined,
    begin(work) {
      const { cells, out } = work;
      const inKernel = decodesInKernel(work);
      const [decoded, written] = [storeGetting(work, true), storeGetting(work, false)];
      const rowsBy = (getting: number): Uint8Array => cells.writtenSince(cells.run(cells.wasm.getCells, getting));
      return () => {
        const rows = inKernel ? rowsBy(decoded) : undefined;
        // The kernel defers a cell that has a fault, or needs the fallback.
        if (rows && cells.next(DEFERRED) === cells.count) out.append(rows);
        else decodeRows(rowsBy(written), work);
      };
    },
  };
}

export const GET = /* @__PURE__ */ urlCommand({
  name: 'get',
  output: 'rows',
  options: ['items', 'decode', DECODING_OPTIONS, 'defaultScheme', 'form'],
  read: readWanted,
  task: getTask,
  workload: ({ charset, fallbackCharset }) => (charset !== UTF8 ? 'strings' : fallbackCharset ? 'varying' : 'cells'),
  aLineFor: 'every value',
});
