// What packing and unpacking both know of the format: https://www.rfc-editor.org/rfc/rfc1951.

export const END_SYMBOL: u32 = 256;
export const LONGEST_CODE: u32 = 15;
export const SHORTEST_MATCH: u32 = 3;
export const LONGEST_MATCH: u32 = 258;

// The types of a block.
export const STORED: u32 = 0;
export const FIXED: u32 = 1;
export const DYNAMIC: u32 = 2;

/** The order in which the lengths of the code for lengths are given. */
export const LENGTHS_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** Codes are packed from their highest bit, and all else from the lowest. */
export function reversed(code: u32, length: u32): u32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 0xff) << 8) | (code >> 8)) >> (16 - length);
}
