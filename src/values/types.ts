// A coder as users see it. Like all public types it stands apart from the kernel's, which need the DOM's library.

/** Value `i` is `data[offsets[i]]` up to `data[offsets[i + 1]]`. */
export interface Column<Offsets = Int32Array<ArrayBuffer>> {
  data: Uint8Array<ArrayBuffer>;
  offsets: Offsets;
}

/** What a coder makes of a value: one of the same kind, so a Buffer of a Buffer. A gap stays. */
export type Coded<Value> = Value extends string
  ? string
  : Value extends { readUInt8: unknown } | null | undefined
    ? Value
    : Uint8Array<ArrayBuffer>;

/** What the coders of `get` and `parse` have beside the rest. */
export interface RowsOf<Row> {
  /** The objects that `--to jsonl` would write for these values, in their order. A value may give several, or none. */
  rows(values: readonly (string | Uint8Array | null | undefined)[]): Row[];
}

/** A command whose options are checked and whose tables are built. With a filter, `Dropped` is null. */
export interface ValueCoder<Dropped = never> {
  /** Codes one string. */
  run(value: string): string | Dropped;
  /** Codes a string to a string, or bytes to new bytes of their kind. */
  run<Value extends string | Uint8Array>(value: Value): Coded<Value> | Dropped;
  /** Codes each value alone, and passes `null` and `undefined` through. Results may share their memory. */
  many<Value extends string | Uint8Array | null | undefined>(values: readonly Value[]): (Coded<Value> | Dropped)[];
  /** Codes each string alone, faster than a call for each. Results may share a string of some tens of KiB. */
  many(strings: readonly string[]): (string | Dropped)[];
  /**
   * Codes `source` into the start of `target`, and returns the number of bytes written.
   * Throws if they do not fit; `target` may then have been written to.
   */
  into(source: Uint8Array, target: Uint8Array): number;
  /** Codes a column that has the 64-bit offsets of Arrow's LargeUtf8. So has the result. */
  column(data: Uint8Array, offsets: BigInt64Array): Column<BigInt64Array<ArrayBuffer>>;
  /**
   * Codes each value of a column in Apache Arrow's layout alone, as `run` codes bytes: value `i` is `data[offsets[i]]`
   * up to `data[offsets[i + 1]]`. The result's offsets start at 0. Throws if offsets fall or leave the data.
   */
  column(data: Uint8Array, offsets: Int32Array): Column;
}
