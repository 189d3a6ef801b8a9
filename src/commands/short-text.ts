// Edits the URLs of a short text, such as a line for a logger, in a few calls of the kernel. A feeder takes ten times as
// long to set up as such a line takes to do.

import { Byte, CellFlag, NOT_FOUND, TEXT_ENDS } from '../../assembly/contract.js';
import { TEXT } from '../../assembly/formats/contract.js';
import { QueryEditor } from '../edits/editor.js';
import type { FastPaths } from '../engine/command.js';
import { type Format, numberedLayout } from '../formats/format.js';
import { CellKernel, withCells } from '../kernel/cell-kernel.js';
import { Kernel } from '../kernel/kernel.js';
import type { SearchSetting } from '../kernel/search.js';
import { unlessTooLong } from '../kernel/wasm.js';
import type { InputJob } from '../options/input.js';

const LONGEST = 16 * 1024;
const ROOM_BYTES = 1024 * 1024;
const ANY_FAULT = ~0;

const isQuotedPrintable = ({ wasm, search: { textAt, textEnd } }: CellKernel): boolean =>
  wasm.findQuotedPrintable(textAt, textEnd - textAt, 0) !== NOT_FOUND;

/** Whether the text is UTF-8, does not start as XML may, and has no header for quoted-printable. */
function isPlainText(cells: CellKernel): boolean {
  const { wasm, bytes } = cells;
  const { textAt, textEnd } = cells.search;
  let first = textAt;
  while (first < textEnd && (bytes[first] as number) <= Byte.SPACE) first++;
  const length = textEnd - textAt;
  return (
    (bytes[first] as number) < 0x80 &&
    bytes[first] !== Byte.LESS &&
    wasm.validUtf8Length(textAt, length) === length &&
    !isQuotedPrintable(cells)
  );
}

/** Each way gives nothing for a text that needs the general one. That is so for any that may have a fault, unless a job masks and is not strict. */
export function shortTextPaths(
  editor: Pick<QueryEditor, 'prepare' | 'editCells'>,
  format: Format,
  reading: number,
  { module }: Kernel,
  { strict, masks }: InputJob,
): FastPaths {
  const mindsFaults = strict || !masks;
  const search: SearchSetting = { format: TEXT, fields: 0, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading };
  const layout = numberedLayout([]);

  /** Whether the text has changed. Nothing if it will not do. */
  function edit(cells: CellKernel, text: string | Uint8Array): boolean | undefined {
    editor.prepare(cells);
    search.fields = format.storeFields(cells, layout);
    search.finder = format.finder?.(cells);
    const isAscii = cells.search.loadShort(text) === text.length;
    if (!isAscii && !(text as string).isWellFormed()) return undefined;
    if (mindsFaults ? !isPlainText(cells) : isQuotedPrintable(cells)) return undefined;
    cells.limitTo(ROOM_BYTES);
    cells.search.start(search);
    cells.find(0);
    if (cells.search.textAt + cells.search.to < cells.search.textEnd) return undefined;
    editor.editCells(cells);
    if (mindsFaults) cells.run(cells.wasm.flagSerialized, cells.search.at);
    if (mindsFaults && (cells.next(0, 0, ANY_FAULT) < cells.count || cells.search.unfollowed !== undefined))
      return undefined;
    return cells.next(CellFlag.CHANGED) < cells.count;
  }

  function inKernel<Text extends string | Uint8Array>(text: Text, read: (cells: CellKernel) => Text): Text | undefined {
    if (text.length > LONGEST) return undefined;
    return unlessTooLong(() =>
      withCells(module, (cells) => {
        const hasChanged = edit(cells, text);
        return hasChanged ? read(cells) : hasChanged === undefined ? undefined : text;
      }),
    );
  }

  const readString = (cells: CellKernel): string => cells.splicedText();
  const readBytes = (cells: CellKernel): Uint8Array => cells.writtenSince(cells.splice());
  return { short: (text) => inKernel(text, readString), shortBytes: (text) => inKernel(text, readBytes) };
}
