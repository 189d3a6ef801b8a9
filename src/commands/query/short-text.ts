// Edits the URLs of a short text, such as a line for a logger, in a few calls of the kernel. A feeder takes ten times as
// long to set up as such a line takes to do.

import { Byte, NOT_FOUND, TEXT_ENDS } from '../../../assembly/contract.js';
import { CellFault, CellFlag, Reading, TEXT } from '../../../assembly/formats/contract.js';
import type { QueryEditor } from '../../edits/editor.js';
import type { ShortPath } from '../../engine/command.js';
import { type CellKernel, withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { SearchSetting } from '../../kernel/search.js';
import { unlessTooLong } from '../../kernel/wasm.js';

const LONGEST = 16 * 1024;
const ROOM_BYTES = 1024 * 1024;
const WARNINGS =
  CellFault.DOUBTFUL_END |
  CellFault.UNMASKED_PAIR |
  CellFault.LOST_TAIL |
  CellFault.SERIALIZED |
  CellFault.VALUE_CUT |
  CellFault.HOST_CHANGED;

export interface ShortText {
  string: ShortPath;
  /** The result lasts until the next call. */
  bytes: (text: Uint8Array) => Uint8Array | undefined;
}

/** Whether the text is UTF-8, does not start as XML may, and has no byte-order mark or header for quoted-printable. */
function isPlainText({ wasm, bytes, search: { textAt, textEnd } }: CellKernel): boolean {
  let first = textAt;
  while (first < textEnd && (bytes[first] as number) <= Byte.SPACE) first++;
  const length = textEnd - textAt;
  return (
    (bytes[first] as number) < 0x80 &&
    bytes[first] !== Byte.LESS &&
    wasm.validUtf8Length(textAt, length) === length &&
    wasm.findJoinedBom(textAt, length, NOT_FOUND) === NOT_FOUND &&
    wasm.findQuotedPrintable(textAt, length, 0) === NOT_FOUND
  );
}

/** Each way gives nothing for a text that needs the general one. With `mindsFaults`, that is so for any that may have a fault. */
export function shortTextEditor(editor: QueryEditor, { module }: Kernel, mindsFaults: boolean): ShortText {
  const reading = editor.makesPairs ? Reading.MAKES_AMPERSANDS : 0;
  const search: SearchSetting = { format: TEXT, fields: 0, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading };

  /** Whether the text has changed. Nothing if it will not do. */
  function edit(cells: CellKernel, text: string | Uint8Array): boolean | undefined {
    search.masked = editor.prepare(cells);
    const isAscii = cells.search.loadShort(text) === text.length;
    if (!isAscii && !(text as string).isWellFormed()) return undefined;
    if ((mindsFaults || editor.makesPairs) && !isPlainText(cells)) return undefined;
    cells.limitTo(ROOM_BYTES);
    cells.search.start(search);
    cells.find(0);
    if (cells.search.textAt + cells.search.to < cells.search.textEnd) return undefined;
    editor.editCells(cells);
    if (mindsFaults) cells.run(cells.wasm.flagSerialized, cells.search.at);
    if (mindsFaults && cells.next(0, 0, WARNINGS) < cells.count) return undefined;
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
  return { string: (text) => inKernel(text, readString), bytes: (text) => inKernel(text, readBytes) };
}
