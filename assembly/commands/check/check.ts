// Picks out the cells in which `check` has something to find.

import { DOUBLE_ENCODED, MALFORMED_ESCAPE, UNESCAPED } from '../../coding/contract';
import { decodeWith } from '../../coding/decode';
import { findFlaw } from '../../coding/flaws';
import { validUtf8Length } from '../../coding/utf8';
import { CellFlag, NOT_FOUND } from '../../contract';
import { cellAt, isUrl } from '../../formats/cell';
import { zeros } from '../../simd/lanes';

/** `allowed` is the address of the set of bytes that need no escape. `target` is used, and left free. */
export function checkCells(cells: usize, count: usize, target: usize, allowed: usize): usize {
  const kinds = MALFORMED_ESCAPE | DOUBLE_ENCODED | UNESCAPED;
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell)) continue;
    const flaw = findFlaw(
      cell.value,
      cell.length,
      kinds,
      load<i32>(allowed),
      load<i32>(allowed, 4),
      load<i32>(allowed, 8),
      load<i32>(allowed, 12),
    );
    const length = decodeWith(cell.value, cell.length, target, 0, 0, zeros(), 0);
    if (flaw != NOT_FOUND || validUtf8Length(target, length) < length) cell.flags |= CellFlag.DEFERRED;
  }
  return target;
}
