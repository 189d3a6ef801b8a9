// One round of decoding where the escaped bytes are text in some charset, or `%uXXXX`.

import { Byte, NOT_FOUND } from '../../../assembly/contract.js';
import type { Context } from '../../engine/codec.js';
import { has, NO_BYTES } from '../../kernel/ascii-set.js';
import { afterLastLineEnd, wholeCharacters, wholeEscapes } from '../../kernel/boundaries.js';
import { type ByteList, fromLatin1, REPLACEMENT } from '../../kernel/bytes.js';
import { type DecodePass, type Kernel, WINDOW_GROWTH } from '../../kernel/kernel.js';
import { UTF8 } from '../../options/charsets.js';
import { optionName } from '../../options/reader.js';
import { EVERY_ESCAPE, MALFORMED } from '../decoder.js';
import type { CodingJob } from '../job.js';
import { sourceOfLast, withInvalidKept } from '../trace.js';
import { escapesNotUtf8 } from '../utf8-check.js';
import type { Charset } from './charset.js';

/** Where a round's faults go. Indexes count from the start of its input. */
export interface RoundFaults extends Pick<Context, 'wants' | 'report'> {
  checksEscapes: boolean;
}

export const UNIT_ESCAPE = '%u[0-9A-Fa-f]{4}';
const UNIT_ESCAPE_LENGTH = '%uXXXX'.length;
/** A first surrogate that may get its second, and an unfinished `%u`. */
const OPEN_UNITS = /(?:%u[Dd][89ABab][0-9A-Fa-f]{2})?(?:%(?:u[0-9A-Fa-f]{0,3})?)?$/;

export class CharsetRound {
  /** What the charset does not read: unescaped non-ASCII text, and a `%uXXXX` or a surrogate pair of them. */
  private readonly apart: RegExp;

  /** With `readsUnescaped`, unescaped non-ASCII bytes are in the charset too. */
  constructor(
    private readonly job: CodingJob,
    private readonly window: Kernel,
    private readonly charset: Charset,
    readsUnescaped = false,
  ) {
    const unescaped = readsUnescaped || charset.name === UTF8 ? '[]' : '[\\x80-\\xff]+';
    const pair = `(?=%u[Dd][89ABab])${UNIT_ESCAPE}(?=%u[Dd][C-Fc-f])`;
    this.apart = new RegExp(job.units ? `${unescaped}|(?:${pair})?${UNIT_ESCAPE}` : unescaped, 'g');
  }

  decode(text: Uint8Array, pass: DecodePass, out: ByteList, faults: RoundFaults): void {
    if (!this.job.units && this.window.isAscii(text)) return this.decodeEscapes(text, 0, pass, out, faults);
    let start = 0;
    for (const { 0: found, index } of fromLatin1(text).matchAll(this.apart)) {
      this.decodeEscapes(text.subarray(start, index), start, pass, out, faults);
      start = index + found.length;
      const units = text[index] === Byte.PERCENT ? unitsOf(found) : undefined;
      if (units === undefined || has(pass.kept, units.charCodeAt(0))) {
        out.append(text.subarray(index, start));
        continue;
      }
      if (!units.isWellFormed()) faults.report('invalid-text', index, `${found} is half of a surrogate pair`);
      out.appendText(units);
    }
    this.decodeEscapes(text.subarray(start), start, pass, out, faults);
  }

  private decodeEscapes(run: Uint8Array, start: number, pass: DecodePass, out: ByteList, faults: RoundFaults): void {
    if (run.length === 0) return;
    // With room for the bytes, and for their UTF-8 after them.
    const kernel = this.window.fitting(run.length, this.charset.inKernel ? WINDOW_GROWTH : 1);
    const malformed = faults.checksEscapes ? kernel.findMalformed(run) : NOT_FOUND;
    if (malformed !== NOT_FOUND) faults.report('malformed-escape', start + malformed, MALFORMED);

    if (this.charset.name === UTF8) {
      const bytes = kernel.decode(run, pass);
      const { keepsInvalid, strict } = this.job;
      const invalid = keepsInvalid || faults.wants('invalid-utf8') ? bytes.length - kernel.validUtf8Length(bytes) : 0;
      // With a fallback, what is not UTF-8 is the sign to use that.
      const keeps = invalid > 0 && keepsInvalid && this.job.fallbackCharset === undefined;
      out.append(keeps ? withInvalidKept(bytes, kernel, run, 1, () => pass.kept) : bytes);
      if (invalid === 0 || (keeps && !strict) || !faults.wants('invalid-utf8')) return;
      const index = sourceOfLast(invalid, run, 1, () => pass.kept);
      return faults.report('invalid-utf8', start + index, escapesNotUtf8(this.job));
    }

    const whole = { ...pass, kept: NO_BYTES };
    const keptLength = pass.kept.some((word) => word !== 0) ? kernel.decode(run, pass).length : undefined;
    const bytes = kernel.decode(run, whole);
    const keepsNone = (keptLength ?? bytes.length) === bytes.length;
    const converted = keepsNone && this.charset.inKernel?.convertFrom(bytes, kernel, faults.wants('invalid-text'));
    if (converted) return out.append(converted);
    const text = keepsNone ? this.charset.decode(bytes) : this.keeping(run, pass);
    out.appendText(text);
    if (!text.includes(REPLACEMENT) || !faults.wants('invalid-text')) return;
    const invalid = bytes.length - this.charset.validLength(kernel.decode(run, whole));
    const reason = `the decoded bytes are not ${this.charset.name}; check ${optionName(this.job.spelling, 'charset')}`;
    if (invalid > 0) faults.report('invalid-text', start + sourceOfLast(invalid, run, 1), reason);
  }

  /** Leaves the escapes of kept characters, but not those of the same bytes inside longer characters. */
  private keeping(run: Uint8Array, pass: DecodePass): string {
    const decoder = this.charset.decoder();
    const read = (from: number, to: number): string => {
      const bytes = this.window.fitting(run.length).decode(run.subarray(from, to), { ...pass, kept: NO_BYTES });
      return decoder.decode(bytes, { stream: true });
    };
    let text = '';
    let start = 0;
    for (const { 0: written, index } of fromLatin1(run).matchAll(/%[0-7][0-9a-f]/gi)) {
      const byte = parseInt(written.slice(1), 16);
      if (!has(pass.kept, byte)) continue;
      text += read(start, index);
      start = index + written.length;
      const last = read(index, start);
      text += last.endsWith(String.fromCharCode(byte)) ? last.slice(0, -1) + written : last;
    }
    return text + read(start, run.length) + decoder.decode();
  }

  /** How much of a run decodes to whole characters, whatever follows it. */
  settled(run: Uint8Array): number {
    let text = wholeEscapes(wholeCharacters(run));
    if (this.job.units) {
      const open = OPEN_UNITS.exec(fromLatin1(text.subarray(-2 * UNIT_ESCAPE_LENGTH)))?.[0] ?? '';
      text = text.subarray(0, text.length - open.length);
    }
    // Characters can be told apart only from a known start.
    const floor = afterLastLineEnd(text);
    let start = this.charset.name === UTF8 ? floor : text.length;
    while (start > floor && (text[start - 1] ?? 0) < 0x80) start--;
    const tail = text.subarray(start);
    const bytes = this.window.fitting(tail.length).decode(tail, EVERY_ESCAPE);
    return start + sourceOfLast(bytes.length - this.charset.wholeLength(bytes), tail, 1);
  }
}

/** The code units that a run of `%uXXXX` stands for. */
export function unitsOf(escapes: string): string {
  let units = '';
  for (let at = 0; at < escapes.length; at += UNIT_ESCAPE_LENGTH) {
    units += String.fromCharCode(parseInt(escapes.slice(at + '%u'.length, at + UNIT_ESCAPE_LENGTH), 16));
  }
  return units;
}
