// The part of `unique` that any thread can do at any time: it puts each record in a frame with its value's fingerprint.

import { ALWAYS_KEPT, AMID_TEXT, FRAME_HEAD_BYTES, HAS_VALUE, IF_NEW, LF, Rows, Search, TABBED } from '../../contract';
import { cellAt, recordStart } from '../../formats/cell';
import { reserve } from '../../simd/room';
import { copy, findFar } from '../../simd/scan';
import { putFingerprint } from '../../tables/hash';

/** Without columns, the cells' values are compared, and else their rows. Returns the frames' end. */
export function frameRecords(cells: usize, count: usize, target: usize, rows: Rows): usize {
  const search = changetype<Search>(rows.search);
  const key = rows.key;
  const byRows = rows.columnCount != 0;
  for (let index: usize = 0, row = rows.at; index < count; index++) {
    const cell = cellAt(cells, index);
    const start = recordStart(search, index);
    const end = recordStart(search, index + 1);
    const hasValue = (cell.flags & (HAS_VALUE | TABBED | AMID_TEXT)) == HAS_VALUE;
    const value = byRows ? row : cell.value;
    const valueEnd = byRows ? findFar(row, rows.end, LF, LF) : value + cell.length;
    row = valueEnd + 1;
    reserve(target, FRAME_HEAD_BYTES);
    store<usize>(target, end - start);
    store<i32>(target, hasValue ? IF_NEW : ALWAYS_KEPT, 4);
    if (hasValue) inline.always(putFingerprint(target + 8, key, value, valueEnd));
    target = inline.always(copy(target + FRAME_HEAD_BYTES, start, end));
  }
  return target;
}
