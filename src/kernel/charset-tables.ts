// What the kernel asks about legacy charsets: see assembly/coding/charsets.ts.

/** Each gives bytes in one word, the first in the lowest place, or 0. */
export interface CharsetTable {
  bytesOfPoint(point: number): number;
  textOfBytes(bytes: number, count: number): number;
}

const tables: CharsetTable[] = [];

/** Returns the number by which the kernel knows it. */
export function addCharsetTable(table: CharsetTable): number {
  return tables.push(table);
}

export const CHARSET_IMPORTS = {
  bytesOfPoint: (charset: number, point: number) => tables[charset - 1]?.bytesOfPoint(point),
  textOfBytes: (charset: number, bytes: number, count: number) => tables[charset - 1]?.textOfBytes(bytes, count),
};
