// The tables of `count` and `unique`. The whole kernel has them too. Alone, they are built on memory that threads share,
// and each thread calls them only in its turn.

export { countRows, doubleRows, fetchedRows, sortCounts, writeCounts } from './commands/count/count';
export { doublePrints, fetched, takeFrames } from './commands/unique/seen';

export const TABLE_AT: usize = __heap_base;
