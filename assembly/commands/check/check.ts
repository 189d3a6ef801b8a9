// Picks out the cells in which `check` has something to find.

import { DOUBLE_ENCODED, MALFORMED_ESCAPE, UNESCAPED } from '../../coding/contract';
import { decodeWith } from '../../coding/decode';
import { findFlaw } from '../../coding/flaws';
import { validUtf8Length } from '../../coding/utf8';
import { Cell, CellFault, CellFlag, NOT_FOUND } from '../../contract';
import { cellAt, isUrl, latestEnd, latestText } from '../../formats/cell';
import { zeros } from '../../simd/lanes';

function isClean(start: usize, end: usize, target: usize, allowed: usize): bool {
  const flaw = findFlaw(
    start,
    end - start,
    MALFORMED_ESCAPE | DOUBLE_ENCODED | UNESCAPED,
    load<i32>(allowed),
    load<i32>(allowed, 4),
    load<i32>(allowed, 8),
    load<i32>(allowed, 12),
  );
  if (flaw != NOT_FOUND) return false;
  const length = decodeWith(start, end - start, target, 0, 0, zeros(), 0);
  return validUtf8Length(target, length) == length;
}

/** `allowed` is the address of the set of bytes that need no escape. `target` is used, and left free. */
export function checkCells(cells: usize, count: usize, target: usize, allowed: usize): usize {
  let parent: usize = 0;
  let isParentClean = false;
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    const isFlawed = isUrl(cell) && !isClean(cell.value, cell.value + cell.length, target, allowed);
    if (!isFlawed && !(cell.faults & CellFault.STRAY_QUERY)) continue;
    // A text that is well encoded as a whole has no finding, wherever its URLs are.
    const isInValue =
      (cell.flags & CellFlag.DERIVED) != 0 && (cell.flags & (CellFlag.IN_TEXT | CellFlag.LACKS_URL)) != 0;
    if (isInValue && cell.parent != parent) {
      const whole = changetype<Cell>((parent = cell.parent));
      isParentClean = isClean(latestText(whole), latestEnd(whole), target, allowed);
    }
    if (isInValue && isParentClean) cell.faults &= ~CellFault.STRAY_QUERY;
    else if (isFlawed) cell.flags |= CellFlag.DEFERRED;
  }
  return target;
}
