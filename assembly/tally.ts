// The tables of `count` and `unique`. The whole kernel has them too. Alone, they are built on memory that threads share.
// A thread changes a table only in its turn, but parts of a table are sorted and written side by side.

export { countRows, doubleRows, fetchedRows } from './commands/count/count';
export { findParts, groupRows, listRows, sortPart, takePart, takeStretch, writePart } from './commands/count/parts';
export { doublePrints, fetched, takeFrames } from './commands/unique/seen';

export const TABLE_AT: usize = __heap_base;
