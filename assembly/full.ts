// The whole kernel: the core, and the code for records and URLs, which `urlmill/core` does without.

export * from './core';
export { nextCell, setResult, setUrl } from './formats/cell';
export { roomEnd } from './simd/room';
export { findFlaw } from './coding/flaws';
export { countLines, joinLines, splitLines } from './commands/column-lines';
export { codeCells } from './commands/encode-decode/cells';
export { csvCellEnd } from './formats/csv';
export { csvRecordEnd } from './formats/csv-ends';
export { findCells } from './formats/find';
export { sourceOf } from './formats/spelling';
export { splice } from './formats/splice';
export { checkCells } from './commands/check/check';
export { editCells } from './commands/query/edit';
export { getCells } from './commands/get/get';
export { lacksScheme, normalizeCells } from './commands/normalize/normalize';
export { textBreak, textContext } from './formats/text/breaks';
export { settledText } from './formats/text/find';
export { findQuotedPrintable } from './formats/text/mail';
export { composedLength } from './coding/composed';
export { decodedLength, decodeUtf8Lines } from './coding/utf8-lines';
export { parseCells } from './commands/parse/parse';
export { maskCells } from './commands/query/mask';
export { getFromLines } from './commands/get/lines';
export { removeFromLines } from './commands/query/lines';
export { encodedLength, encodeRegions } from './coding/regions';
export { dropCells } from './commands/query/drop';
export { unwrapCells } from './commands/query/unwrap';
