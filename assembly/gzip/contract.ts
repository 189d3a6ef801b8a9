// What the kernel and its caller must agree on, for gzip.

// Unpacking gzip: see inflate/. That kernel has a memory of its own, and all its state lies there.

/** The address of its `Inflation`. Constants lie before it, and tables after it. */
export const INFLATION = 0x1000;
/** The caller owns the memory from here on. */
export const AFTER_INFLATION = 0x10000;
/** How far back a match can refer. So much must be free before an output. */
export const HISTORY_BYTES = 0x8000;
/** The room that must follow an input, and an output's limit: for the longest match, and the rubbish after it. */
export const INFLATE_SLACK = 320;

export class Inflation {
  /** What comes next in the input. 0 is a member's header. */
  phase: i32 = 0;
  /** The next bit of input: eight times its byte's address, plus its place in that. */
  position: usize = 0;
  inputEnd: usize = 0;
  /** The next byte of output. */
  out: usize = 0;
  /** Unpacking stops at the first symbol that starts at or after this. */
  limit: usize = 0;
  /** The earliest output that a match may refer to. */
  history: usize = 0;
  /** The header's flags, less those of the fields that have been read. */
  fields: i32 = 0;
  headerCrc: i32 = 0;
  /** The bytes that are left of an extra field or a stored block. */
  left: usize = 0;
  isLastBlock: i32 = 0;
  /** The tables hold the fixed codes. */
  hasFixedCodes: i32 = 0;
  /** From the trailer, for the caller to check. */
  statedCrc: i32 = 0;
  statedLength: i32 = 0;
  /** The caller's own: the CRC and length of the member's output that has been checked. */
  crc: i32 = 0;
  length: i32 = 0;
}

/** Why `inflate` has stopped. */
export const enum InflateStop {
  NEEDS_INPUT = 1,
  /** The same, where the input may as well end. */
  BETWEEN_MEMBERS = 2,
  OUTPUT_FULL = 3,
  MEMBER_ENDED = 4,
  // The rest are faults.
  BAD_MAGIC = 5,
  BAD_METHOD = 6,
  BAD_HEADER_FLAGS = 7,
  BAD_HEADER_CRC = 8,
  BAD_BLOCK_TYPE = 9,
  BAD_STORED_LENGTH = 10,
  TOO_MANY_SYMBOLS = 11,
  BAD_LENGTHS_CODE = 12,
  BAD_REPEAT = 13,
  NO_END_OF_BLOCK = 14,
  BAD_LITERAL_CODE = 15,
  BAD_DISTANCE_CODE = 16,
  BAD_LITERAL = 17,
  BAD_DISTANCE = 18,
  TOO_FAR_BACK = 19,
  DATA_AFTER_PADDING = 20,
}

// Packing gzip: see gzip/deflate/. Each thread has a kernel of its own.

/** The most text that `deflate` takes at a time. */
export const DEFLATE_BYTES = 512 * 1024;
/** By how much its output can be longer than that. */
export const DEFLATE_SLACK = 1024;
