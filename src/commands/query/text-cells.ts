// Masks the cells that are text around a URL, each as the format `text` would.
import { NO_ENDS } from '../../../assembly/contract.js';
import { CellFlag, LINES } from '../../../assembly/formats/contract.js';
import { type Codec, type Context, contextWithin } from '../../engine/codec.js';
import type { FastPaths } from '../../engine/command.js';
import { startOfInput } from '../../engine/place.js';
import { forEachCell, type PieceWork } from '../../formats/step.js';
import { copyOf } from '../../kernel/bytes.js';
import { withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';

/** Those of the same job on text. The short one takes only what has no fault. */
export interface TextWays {
  codec: Codec;
  short: FastPaths['shortBytes'];
}

/** Gives the function that works on the cells which have been found. */
export function textCellEditor(ways: () => TextWays, { cells, context }: PieceWork): () => void {
  function edit(cell: number): void {
    const text = copyOf(cells.value(cell));
    const { codec, short } = ways();
    const result = short?.(text);
    if (result) return cells.setResult(cell, result);
    // Bytes that are not UTF-8 have been reported already.
    const wants: Context['wants'] = (code) => code !== 'invalid-utf8' && context.wants(code);
    const within = {
      ...contextWithin(context, (index) => cells.sourceIndex(cell, index), wants),
      state: startOfInput().state,
    };
    codec.open?.(text, true, within);
    cells.setResult(cell, codec.code(text, within));
  }
  return () => forEachCell(cells, CellFlag.AMID_TEXT, edit);
}

/** For one value that is not empty. `reading` has the flags of `Search`. */
export function isTextAroundUrl(value: string, reading: number, { module }: Kernel): boolean {
  return withCells(module, (cells) => {
    cells.search.loadShort(value);
    cells.search.start({ format: LINES, fields: 0, cellsARecord: 1, separator: '', ends: NO_ENDS, reading });
    cells.find(0);
    return (cells.flags(0) & CellFlag.AMID_TEXT) !== 0;
  });
}
