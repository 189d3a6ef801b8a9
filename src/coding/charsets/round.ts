// One round of decoding where the escaped bytes are text in some charset, or `%uXXXX`.

import { INSIDE } from '../../../assembly/coding/contract.js';
import { Byte, NOT_FOUND } from '../../../assembly/contract.js';
import type { Context } from '../../engine/codec.js';
import { has, NO_BYTES } from '../../kernel/ascii-set.js';
import { afterLastLineEnd, ESCAPE_LENGTH, wholeCharacters, wholeEscapes } from '../../kernel/boundaries.js';
import { type ByteList, fromLatin1, REPLACEMENT, toLatin1 } from '../../kernel/bytes.js';
import { type DecodePass, type Kernel, WINDOW_GROWTH } from '../../kernel/kernel.js';
import { UTF8 } from '../../options/charsets.js';
import { rawAdvice } from '../../options/input.js';
import { optionName } from '../../options/reader.js';
import { EVERY_ESCAPE, MALFORMED } from '../decoder.js';
import { type CodingJob, holdsOnlyText, keepsInvalid } from '../job.js';
import { sourceOfLast } from '../trace.js';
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
      if (units?.isWellFormed() === false) faults.report('invalid-text', index, `${found} is half of a surrogate pair`);
      if (
        units === undefined ||
        has(pass.kept, units.charCodeAt(0)) ||
        (!units.isWellFormed() && keepsInvalid(this.job))
      ) {
        out.append(text.subarray(index, start));
        continue;
      }
      out.appendText(this.shown(units));
    }
    this.decodeEscapes(text.subarray(start), start, pass, out, faults);
  }

  private decodeEscapes(run: Uint8Array, start: number, pass: DecodePass, out: ByteList, faults: RoundFaults): void {
    if (run.length === 0) return;
    const { job } = this;
    // With room for the bytes, and for their UTF-8 after them.
    const kernel = this.window.fitting(run.length, this.charset.inKernel ? WINDOW_GROWTH : 1);
    const malformed = faults.checksEscapes ? kernel.findMalformed(run) : NOT_FOUND;
    if (malformed !== NOT_FOUND) faults.report('malformed-escape', start + malformed, MALFORMED);

    if (this.charset.name === UTF8) {
      const bytes = kernel.decode(run, pass);
      const invalid = bytes.length - kernel.validUtf8Length(bytes);
      // With a fallback, what is not UTF-8 is the sign to use that.
      const keeps = invalid > 0 ? keepsInvalid(job) && job.fallbackCharset === undefined : job.toTerminal;
      out.append(keeps ? this.decodeToText(run, pass) : bytes);
      if (invalid === 0 || (keeps && holdsOnlyText(job) && !job.strict) || !faults.wants('invalid-utf8')) return;
      const index = sourceOfLast(invalid, run, 1, () => pass.kept);
      return faults.report('invalid-utf8', start + index, escapesNotUtf8(this.job));
    }

    const whole = { ...pass, kept: NO_BYTES };
    const keptLength = pass.kept.some((word) => word !== 0) ? kernel.decode(run, pass).length : undefined;
    const bytes = kernel.decode(run, whole);
    const keepsNone = (keptLength ?? bytes.length) === bytes.length;
    const converted =
      keepsNone &&
      !job.toTerminal &&
      this.charset.inKernel?.convertFrom(bytes, kernel, keepsInvalid(job) || faults.wants('invalid-text'));
    if (converted) return out.append(converted);
    const text = this.charset.decode(bytes);
    const isPlain = keepsNone && !(keepsInvalid(job) && text.includes(REPLACEMENT));
    out.appendText(
      this.shown(isPlain ? text : fromLatin1(run).replace(/[^\r\n]+/g, (line) => this.keeping(line, pass))),
    );
    if (!text.includes(REPLACEMENT) || !faults.wants('invalid-text')) return;
    const invalid = bytes.length - this.charset.validLength(kernel.decode(run, whole));
    const reason = `the decoded bytes are not ${this.charset.name}; check ${optionName(job.spelling, 'charset')}${rawAdvice(job)}`;
    if (invalid > 0) faults.report('invalid-text', start + sourceOfLast(invalid, run, 1), reason);
  }

  /** Each run has one mark, which here gives way to those for what is not UTF-8. */
  private decodeToText(run: Uint8Array, pass: DecodePass): Uint8Array {
    const kernel = this.window.fitting(run.length);
    return kernel.decode(run, { ...pass, mark: INSIDE }, kernel.markInvalid(run, undefined, this.job.toTerminal));
  }

  private shown(text: string): string {
    return this.job.toTerminal ? text.replace(/[\x80-\x9f]/g, encodeURIComponent) : text;
  }

  /** Leaves the escapes that are invalid, and those of kept characters, but not those of the same bytes inside longer characters. */
  private keeping(line: string, pass: DecodePass): string {
    const kernel = this.window.fitting(line.length);
    const keptLength = kernel.decode(toLatin1(line), pass).length;
    const bytes = kernel.decode(toLatin1(line), { ...pass, kept: NO_BYTES });
    let text = this.charset.decode(bytes);
    if (keptLength === bytes.length && !text.includes(REPLACEMENT)) return text;
    const written = line.match(/%[\da-f]{2}|[^]/gi) as string[];
    let decoder = this.charset.decoder(keepsInvalid(this.job));
    text = '';
    // A character starts at `start`, and `at` is its next byte.
    for (let start = 0, at = 0; start < bytes.length && at <= bytes.length;) {
      try {
        const char = decoder.decode(bytes.subarray(at, ++at), { stream: at <= bytes.length });
        const isKept = has(pass.kept, char.charCodeAt(char.length - 1)) && written[at - 1]?.length === ESCAPE_LENGTH;
        text += char && isKept ? `${char.slice(0, -1)}${written[at - 1] ?? ''}` : char;
        if (char) start = at;
      } catch {
        // As in the Encoding Standard, a byte beyond ASCII that spoils a character starts no other.
        const end = bytes.subarray(start + 1, at).every((byte) => byte >= 0x80) ? at : start + 1;
        for (const one of written.slice(start, end)) text += one.length === ESCAPE_LENGTH ? one : REPLACEMENT;
        [start, at, decoder] = [end, end, this.charset.decoder(true)];
      }
    }
    return text;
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
