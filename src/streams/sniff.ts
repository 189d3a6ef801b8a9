// Tells from an input's first bytes how it was saved.

import { Byte, NUL_ENDS } from '../../assembly/contract.js';
import { UrlmillError } from '../errors/errors.js';
import { fromLatin1 } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';
import { type InputJob, rawAdvice } from '../options/input.js';
import { optionName } from '../options/reader.js';

export type Compression = 'gzip' | 'zstd' | 'xz' | 'bzip2';

export interface Saved {
  /** If it is compressed. How the text in it was saved is then not known yet. */
  compression?: Compression;
  encoding: string;
  /** The length of the byte-order mark. */
  bomLength: number;
}

/** The most input that `sniff` asks for. */
export const SAMPLE_BYTES = 4096;

/** Every signature lies within these. A string of the whole sample would be slow to make for each of many small files. */
const SIGNATURE_BYTES = 272;

const UTF32 = 'the input is UTF-32; save it as UTF-8 or UTF-16';
const LZ4 = 'the input is lz4; unpack it with lz4 -d';
/** A tar file starts with the name of a member, and has its own mark at byte 257. */
const TAR = /^[^]{257}ustar(?:\0| {2}\0)/;

const COLUMNS = 'for one of its columns, see "A column of Parquet" in docs/recipes.md';
/** Text may start with the same letters, but has no control after them. The last is Arrow's format for streams. */
const COLUMNAR = /^(?:(PAR[1E])|ARROW1|FEA1)[^]{0,8}[^\t-\r -\xff]|^\xff{4}[^]{3}\0/;

interface Signature {
  start: string;
  encoding?: string;
  compression?: Compression;
  refusal?: string;
}

/** `BZh` and a level are text, so the mark of the first block, or of the end of an empty stream, counts too. */
function bzip2Signatures(): Signature[] {
  const starts = Array.from('123456789', (level) => [`BZh${level}1AY&SY`, `BZh${level}\x17rE8P\x90`]);
  return starts.flat().map((start) => ({ start, compression: 'bzip2' }));
}

/** A frame to be skipped, which is what pzstd starts with. */
function zstdSkipSignatures(): Signature[] {
  return Array.from('PQRSTUVWXYZ[\\]^_', (first) => ({ start: `${first}*M\x18`, compression: 'zstd' }));
}

/** First bytes, longer before shorter where one starts as another does. */
const SIGNATURES: Signature[] = /* @__PURE__ */ (
  [
    { start: '\xff\xfe\0\0', refusal: UTF32 },
    { start: '\0\0\xfe\xff', refusal: UTF32 },
    { start: '\xef\xbb\xbf', encoding: UTF8 },
    { start: '\xff\xfe', encoding: 'utf-16le' },
    { start: '\xfe\xff', encoding: 'utf-16be' },
    { start: 'PK\x03\x04', refusal: 'the input is a zip archive or an Excel workbook; unpack it, or save it as text' },
    { start: '\x04"M\x18', refusal: LZ4 },
    { start: '\x02!L\x18', refusal: LZ4 },
    { start: "7z\xbc\xaf'\x1c", refusal: 'the input is a 7z archive; unpack it with 7z x' },
    { start: '\x1f\x8b', compression: 'gzip' },
    { start: '\x28\xb5\x2f\xfd', compression: 'zstd' },
    { start: '\xfd7zXZ\0', compression: 'xz' },
  ] as Signature[]
).concat(/* @__PURE__ */ bzip2Signatures(), /* @__PURE__ */ zstdSkipSignatures());

/**
 * Whether the sample reads as UTF-16 whose high bytes are at `high`, 0 or 1, in each pair. In the alphabets
 * from Latin to Arabic the high byte is below a tab, which is rare in any other text.
 */
function looksLikeUtf16(sample: Uint8Array, high: number): boolean {
  const units = sample.length >> 1;
  let alphabetic = 0;
  let opposite = 0;
  let feeds = 0;
  for (let i = 0; i < 2 * units; i += 2) {
    const highByte = sample[i + high] ?? 0;
    const lowByte = sample[i + 1 - high] ?? 0;
    if (highByte < Byte.TAB && lowByte >= Byte.TAB) alphabetic++;
    if (highByte >= Byte.TAB && lowByte === 0) opposite++;
    if (highByte === 0 && lowByte === Byte.LF) feeds++;
  }
  if (alphabetic <= 2 * opposite) return false;
  // Mostly alphabetic text, or other text whose line ends are whole code units.
  const feedBytes = sample.filter((byte) => byte === Byte.LF).length;
  return (alphabetic >= 2 && 2 * alphabetic >= units) || (feeds > 0 && 2 * feeds >= feedBytes);
}

/** A line typed into a pipe must not wait for more, unless it could be the start of UTF-16. */
function hasFirstLine(sample: Uint8Array): boolean {
  const end = sample.indexOf(Byte.LF);
  return end >= 0 && (end < sample.length - 1 || end % 2 === 1 || !sample.includes(0));
}

function hasLowByte(sample: Uint8Array): boolean {
  for (let i = 0; i < sample.length; i++) if ((sample[i] as number) < Byte.TAB) return true;
  return false;
}

export function unreadable(reason: string): UrlmillError {
  return new UrlmillError('unreadable-input', reason, { offset: 0, line: 1 });
}

/** Nothing if more bytes are needed to tell. Throws for input that would be misread as text. */
export function sniff(head: Uint8Array, ended: boolean, job: InputJob): Saved | undefined {
  const plain = { encoding: job.inputEncoding ?? UTF8, bomLength: 0 };
  if (job.raw && !job.masks) return plain;
  const sample = head.subarray(0, SAMPLE_BYTES);
  const text = fromLatin1(sample.subarray(0, SIGNATURE_BYTES));
  const refuse = (why: string): Error => unreadable(why + rawAdvice(job));
  for (const { start, encoding, compression, refusal } of SIGNATURES) {
    if (!ended && text.length < start.length && start.startsWith(text)) return undefined;
    if (!text.startsWith(start)) continue;
    if (job.raw && !refusal && encoding !== UTF8)
      throw refuse(
        `the input is ${compression ?? encoding}, and its bytes show no secret; leave out ${optionName(job.spelling, 'raw')}`,
      );
    if (job.raw && !refusal) return plain;
    if (compression) return { ...plain, compression };
    if (encoding) return { encoding, bomLength: start.length };
    throw refuse(refusal ?? '');
  }
  if (TAR.test(text)) throw refuse('the input is a tar archive; unpack it with tar -xf');
  const columnar = COLUMNAR.exec(text);
  if (columnar) throw refuse(`the input is ${columnar[1] ? 'a Parquet' : 'an Arrow'} file; ${COLUMNS}`);
  // Where NUL ends the lines, it is no sign of a wide encoding.
  if (job.inputEncoding !== undefined || job.ends === NUL_ENDS) return plain;
  if (!ended && sample.length < SAMPLE_BYTES && !hasFirstLine(sample)) return undefined;
  if (job.raw) return plain;
  if (/^(?:[^\0]\0{3}){3}|^(?:\0{3}[^\0]){3}/.test(text)) throw unreadable(UTF32);
  const guess = hasLowByte(sample) && ['utf-16be', 'utf-16le'].find((_, high) => looksLikeUtf16(sample, high));
  if (!guess) return plain;
  const option = optionName(job.spelling, 'inputEncoding');
  throw unreadable(
    `the input looks like UTF-16 without a byte-order mark; set ${option} to ${guess}, or to utf-8 if it is not`,
  );
}
