// Codes values that are bytes, such as a batch of messages. Each result is of its value's kind: a Buffer for a Buffer.
import { bufferClassOf, NO_DATA, nodeBufferOver } from '../kernel/bytes.js';
import type { Column } from './types.js';

/** Many values as one column, of whose bytes the results are views. A gap stays as it is. */
export function codeAsColumn(
  values: readonly (Uint8Array | null | undefined)[],
  code: (data: Uint8Array, offsets: Int32Array) => Column<unknown>,
): (Uint8Array | null | undefined)[] {
  const offsets = new Int32Array(values.length + 1);
  for (let i = 0; i < values.length; i++) offsets[i + 1] = (offsets[i] as number) + (values[i]?.length ?? 0);
  const data = new Uint8Array(offsets[values.length] as number);
  for (let i = 0; i < values.length; i++) data.set(values[i] ?? NO_DATA, offsets[i]);
  const { data: coded, offsets: ends } = code(data, offsets) as Column;
  let buffer: Uint8Array | undefined;
  const results = values.slice();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const Class = value && bufferClassOf(value);
    if (value)
      results[i] = ((Class && (buffer ??= nodeBufferOver(coded, Class))) ?? coded).subarray(ends[i], ends[i + 1]);
  }
  return results;
}
