// The rows of `get` and `parse` as objects.
import { fromUtf8, isBytes } from '../kernel/bytes.js';
import type { RowsOf, ValueCoder } from './types.js';

/** One call of the parser for many rows is quicker than one for each, and all might not fit a string. */
const PARSED_AT_ONCE = 1024;

/** Gives a coder its `rows`. `asJson` makes the one that writes them as lines of JSON. */
export function withRows(coder: ValueCoder, asJson: () => ValueCoder): ValueCoder & RowsOf<unknown> {
  let writer: ValueCoder | undefined;
  function rows(values: readonly (string | Uint8Array | null | undefined)[]): unknown[] {
    const texts = (writer ??= asJson()).many(values).map((text) => (isBytes(text) ? fromUtf8(text) : text));
    const parts: unknown[][] = [];
    for (let start = 0; start < texts.length; start += PARSED_AT_ONCE) {
      const lines = texts.slice(start, start + PARSED_AT_ONCE).filter(Boolean);
      parts.push(JSON.parse(`[${lines.join().replaceAll('\n', ',')}]`) as unknown[]);
    }
    return parts.flat();
  }
  return { ...coder, rows };
}
