// Masks the cells that are text around a URL, each as the format `text` would.
import { AMID_TEXT } from '../../../assembly/contract.js';
import type { Codec, Context } from '../../engine/codec.js';
import { startOfInput } from '../../engine/place.js';
import { forEachCell, type PieceWork } from '../../formats/task.js';
import { copyOf } from '../../kernel/bytes.js';

/** `codec` is that of the same job on text. Gives the function that works on the cells which have been found. */
export function textCellEditor(codec: () => Codec, { cells, context }: PieceWork): () => void {
  function edit(cell: number): void {
    const text = copyOf(cells.value(cell));
    const within: Context = {
      ...context,
      state: startOfInput().state,
      // Bytes that are not UTF-8 have been reported already.
      wants: (code) => code !== 'invalid-utf8' && context.wants(code),
      leaveOpen: () => undefined,
      report: (code, index, ...rest) => context.report(code, cells.sourceIndex(cell, index), ...rest),
    };
    codec().open?.(text, true, within);
    cells.setResult(cell, codec().code(text, within));
  }
  return () => forEachCell(cells, AMID_TEXT, edit);
}
