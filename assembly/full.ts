// The whole kernel: the core, and the code for records and URLs, which `urlmill/core` does without.

export * from './core';
export { nextCell, setResult, setUrl } from './records/cell';
export { roomEnd } from './room';
export { findFlaw } from './flaws';
export { countLines, joinLines, splitLines } from './records/column-lines';
export { codeCells } from './records/code';
export { csvCellEnd } from './records/csv';
export { csvRecordEnd } from './records/csv-ends';
export { findCells } from './records/find';
export { sourceOf } from './records/spelling';
export { splice } from './records/splice';
export { checkCells } from './urls/check';
export { editCells } from './urls/edit';
export { getCells } from './urls/get';
export { lacksScheme, normalizeCells } from './urls/normal';
export { textBreak, textContext } from './records/text/breaks';
export { settledText } from './records/text/find';
export { findQuotedPrintable } from './records/text/mail';
export { composedLength } from './composed';
export { decodedLength, decodeUtf8Lines } from './utf8-lines';
export { parseCells } from './urls/parse';
export { maskCells } from './urls/mask';
export { unwrapCells } from './urls/unwrap';
