// Edits the URLs of a short text, such as a line for a logger, in a few calls of the kernel. A feeder takes ten times as
// long to set up as such a line takes to do.

import { CellFault, CellFlag, Reading, TEXT, TEXT_ENDS } from '../../../assembly/contract.js';
import type { QueryEditor } from '../../edits/editor.js';
import type { ShortPath } from '../../engine/command.js';
import { type CellKernel, type SearchSetting, withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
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

/** Each way gives nothing for a text that needs the general one. With `mindsFaults`, that is so for any that may have a fault. */
export function shortTextEditor(editor: QueryEditor, { module }: Kernel, mindsFaults: boolean): ShortText {
  const reading = editor.makesPairs ? Reading.MAKES_AMPERSANDS : 0;
  const search: SearchSetting = { format: TEXT, fields: 0, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading };

  /** Whether the text has changed. Nothing if it will not do. */
  function edit(cells: CellKernel, text: string | Uint8Array): boolean | undefined {
    search.masked = editor.prepare(cells);
    const isAscii = cells.loadShort(text) === text.length;
    if (!isAscii && !(text as string).isWellFormed()) return undefined;
    if ((mindsFaults || editor.makesPairs) && !cells.isPlainText()) return undefined;
    cells.limitTo(ROOM_BYTES);
    cells.search(search);
    cells.find(0);
    if (!cells.hasFoundAll) return undefined;
    editor.editCells(cells);
    if (mindsFaults) cells.run(cells.wasm.flagSerialized, cells.searchAt);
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
