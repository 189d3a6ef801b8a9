// The core of the kernel: bytes in, bytes out. It allocates nothing, and keeps no text from one call to the next.
//
// Preconditions of every function:
// - The caller owns all memory from FREE_MEMORY on, and passes addresses into it.
// - PADDING bytes follow every buffer. Those after a source are used and then restored;
//   those after a target or marks are overwritten.
// - Output goes into the last buffer, whose end room.ts knows. Marks and UTF-16 have buffers of their own, and take
//   exactly one and two bytes for each byte of text.
// - A set of ASCII bytes arrives as four words: see `setOf`.

import { LONGEST_DELIMITER } from './coding/contract';
import { LANES } from './simd/lanes';
import { WORD } from './simd/words';

export { codeColumn, widenColumn } from './coding/column';
export { decode, lowEscapes } from './coding/decode';
export { encode } from './coding/encode';
export { findMalformed } from './coding/flaws';
export { decodeIri } from './coding/iri';
export { countLineEscapes, firstLineEscape, markInvalid } from './coding/kept';
export { findJoinedBom, survey } from './coding/lines';
export { dropDelimiters } from './coding/marks';
export { markParts } from './urls/parts';
export { markRegions } from './coding/regions';
export { decodeText } from './coding/string';
export { asciiLength, toUtf16, validUtf8Length } from './coding/utf8';

export const FREE_MEMORY: usize = __heap_base;

/** The longest delimiter, looked for from the last 64-byte word, and one vector more. */
export const PADDING: usize = LONGEST_DELIMITER + WORD + LANES;
