// What the kernel and its caller must agree on, for hash tables.

/** The random bytes that tables/hash.ts takes. */
export const HASH_KEY_BYTES = 44 * 1024;
/** A slot of a `Table` of rows, and one of fingerprints. */
export const ROW_SLOT_BYTES = 8;
export const PRINT_SLOT_BYTES = 16;
/** The larger the sample by which `count` divides its rows, the more even are the parts. */
export const SAMPLED_ROWS_A_PART = 16;

/** A hash table: see tables/. */
export class Table {
  key: usize = 0;
  slots: usize = 0;
  slotCount: usize = 0;
  /** The slots that are taken, and how many may be before it has to grow. */
  taken: usize = 0;
  most: usize = 0;
  /** For a set that is only looked up: see tables/rows.ts. */
  filter: usize = 0;
  filterWords: usize = 0;
  /** For `count` and `unique`: the end of all that it holds. */
  free: usize = 0;
  /** For `count`: where its first row's count lies. */
  rows: usize = 0;
  /** For `count`: the parts in which it is sorted, a power of two; and until they are grouped, the rows that divide them. */
  partCount: usize = 0;
  splitters: usize = 0;
  /** For `unique`: whether the last frame was kept. */
  keptLast: i32 = 0;
  /** For `unique`: the records that the last call has dropped. */
  repeats: usize = 0;
  /** For `count`, the slots that are given out; for `takeFrames`, the end of its output. */
  written: usize = 0;
  /** The caller's own: from here on, the memory is 0. */
  dirtyEnd: usize = 0;
  /** The caller's own: the cells of the output that would have started as formulas. */
  formulas: usize = 0;
}
