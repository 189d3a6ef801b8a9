// A coder as users see it. Like all public types it stands apart from the kernel's, which need the DOM's library.

/** Value `i` is `data[offsets[i]]` up to `data[offsets[i + 1]]`. */
export interface Column<Offsets = Int32Array<ArrayBuffer>> {
  data: Uint8Array<ArrayBuffer>;
  offsets: Offsets;
}

/** An encoder or a decoder whose options are checked and whose tables are built. */
export interface ValueCoder {
  /** Codes one string. */
  run(value: string): string;
  /** Codes bytes into a new array. */
  run(value: Uint8Array): Uint8Array<ArrayBuffer>;
  /** Codes a string to a string, or bytes to bytes. */
  run(value: string | Uint8Array): string | Uint8Array<ArrayBuffer>;
  /** Codes each string alone, and passes `null` and `undefined` through. */
  many<Value extends string | null | undefined>(
    strings: readonly Value[],
  ): (string | Extract<Value, null | undefined>)[];
  /** Codes each string alone, faster than a call for each. Results may share a string of some tens of KiB. */
  many(strings: readonly string[]): string[];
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
