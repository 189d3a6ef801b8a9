// The rows of `get` and `parse` as objects.
import { fromUtf8, NO_DATA } from '../kernel/bytes.js';
import type { RowsOf, ValueCoder } from './types.js';

/** Gives a coder its `rows`. `asJson` makes the one that writes them as lines of JSON. */
export function withRows(coder: ValueCoder, asJson: () => ValueCoder): ValueCoder & RowsOf<unknown> {
  let writer: ValueCoder | undefined;
  function rows(values: readonly (string | Uint8Array | null | undefined)[]): unknown[] {
    const lines = (writer ??= asJson()).many(values).filter((text) => text?.length);
    return lines.flatMap((text) => {
      const json = typeof text === 'string' ? text : fromUtf8(text ?? NO_DATA);
      return JSON.parse(json.includes('\n') ? `[${json.replaceAll('\n', ',')}]` : json) as unknown;
    });
  }
  return { ...coder, rows };
}
