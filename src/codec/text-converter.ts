// What comes before the kernel where encoding is not of the UTF-8 as it stands: NFC, charsets, `%uXXXX`.
// The result is bytes with marks, in which ready-made escapes are marked to be copied.

import { INSIDE, OUTSIDE } from '../../assembly/contract.js';
import { isContinuation, lineEnd, LONGEST_CHARACTER, wholeCharacters } from './boundaries.js';
import { ByteList, fromUtf8, toUtf8 } from './bytes.js';
import { Charset } from './charset.js';
import type { Context, Host } from './codec.js';
import { codePointName } from './errors.js';
import { type CodingJob, STATEFUL_CHARSET, UTF8 } from './job.js';
import type { Kernel } from './kernel.js';
import { optionName } from './option-reader.js';
import { forEachRun, isSelected } from './selection.js';

/** Marks, Hangul vowels and finals, and Kirat Rai vowel signs: all that NFC can join to what precedes it. */
const JOINER = '[\\p{M}\\u1160-\\u11ff\\u{16d67}\\u{16d68}]';

/** The text without its last character and what is joined to that, to which more might be joined. */
export function wholeClusters(text: Uint8Array): Uint8Array {
  const joiner = new RegExp(`^${JOINER}`, 'u');
  for (let end = text.length, start = end - 1; start > 0; start--) {
    if (isContinuation(text[start]) && end - start < LONGEST_CHARACTER) continue;
    if (!joiner.test(fromUtf8(text.subarray(start, end)))) return wholeCharacters(text.subarray(0, start));
    end = start;
  }
  return text.subarray(0, 0);
}

export class MarkedText {
  readonly text = new ByteList();
  readonly marks = new ByteList();
  /** A `%` as it stands after all rounds. */
  private readonly percent: string;

  constructor(private readonly job: CodingJob) {
    this.percent = `%${'25'.repeat(job.rounds - 1)}`;
  }

  append(bytes: Uint8Array, mark: number): void {
    this.text.append(bytes);
    this.marks.repeat(mark, bytes.length);
  }

  /** Adds ASCII that is not to be encoded again. */
  appendVerbatim(ascii: string): void {
    for (let i = 0; i < ascii.length; i++) {
      this.text.push(ascii.charCodeAt(i));
      this.marks.push(OUTSIDE);
    }
  }

  appendEscape(prefix: '' | 'u', value: number): void {
    const digits = value.toString(16).padStart(prefix === 'u' ? 4 : 2, '0');
    this.appendVerbatim(this.percent + prefix + (this.job.lower ? digits : digits.toUpperCase()));
  }

  /** Adds text as JavaScript's `escape` takes it. */
  appendUnits(text: string): void {
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0xff) {
        this.appendEscape('u', unit);
      } else {
        this.text.push(unit);
        this.marks.push(INSIDE);
      }
    }
  }

  clear(): void {
    this.text.length = this.marks.length = 0;
  }
}

export class TextConverter {
  private readonly out: MarkedText;
  private readonly charset: Charset | undefined;

  constructor(
    private readonly job: CodingJob,
    private readonly kernel: Kernel,
    host: Host,
  ) {
    this.out = new MarkedText(job);
    this.charset = job.units || job.charset === UTF8 ? undefined : new Charset(job.charset, host.charsets);
  }

  convert(piece: Uint8Array, marks: Uint8Array | undefined, context: Context): MarkedText {
    // In a kernel's memory, so that looking on from each invalid byte does not copy the rest again.
    const kernel = this.kernel.fitting(piece.length);
    const text = kernel.stage(piece);
    const byLine = this.job.lines && this.job.charset === STATEFUL_CHARSET;
    this.out.clear();
    forEachRun(marks, 0, text.length, (start, end, mark) => {
      if (!isSelected(mark)) return this.out.append(text.subarray(start, end), mark);
      const run = text.subarray(0, end);
      while (start < end) {
        const stop = byLine ? lineEnd(run, start) : end;
        while (start <= stop && start < end) {
          const validEnd = start + kernel.validUtf8Length(run.subarray(start, stop));
          this.convertText(run.subarray(start, validEnd), start, context);
          // A line end, or a byte that is not UTF-8, goes on as it is.
          this.out.append(run.subarray(validEnd, validEnd + 1), INSIDE);
          start = validEnd + 1;
        }
      }
    });
    return this.out;
  }

  private convertText(bytes: Uint8Array, start: number, context: Context): void {
    if (bytes.length === 0) return;
    const written = this.kernel.readText(bytes);
    const text = this.job.nfc ? written.normalize('NFC') : written;
    if (this.job.units) return this.out.appendUnits(text);
    if (!this.charset) return this.out.append(toUtf8(text), INSIDE);

    const { parts, lacking } = this.charset.encode(text);
    const [first] = lacking;
    if (first && this.job.unmappable === 'error') {
      const option = optionName(this.job.spelling, 'unmappable');
      const reason = `${this.charset.name} has no ${codePointName(first.point)}; set ${option} to html or replace`;
      return context.report('unmappable', start + this.sourceIndex(written, first.index), reason);
    }
    parts.forEach((part, i) => {
      this.out.append(part, INSIDE);
      const missing = lacking[i];
      if (missing) this.appendStandIn(missing.reference);
    });
  }

  private appendStandIn(reference: number): void {
    const escape = (char: string): void => this.out.appendEscape('', char.charCodeAt(0));
    if (this.job.unmappable === 'replace') return escape('?');
    escape('&');
    escape('#');
    this.out.appendVerbatim(String(reference));
    escape(';');
  }

  /** The byte index in `written` of what became the character at `index` once normalised. */
  private sourceIndex(written: string, index: number): number {
    if (!this.job.nfc) return toUtf8(written.slice(0, index)).length;
    let bytes = 0;
    let units = 0;
    for (const [cluster] of written.matchAll(new RegExp(`\\p{Cc}|.${JOINER}*`, 'gsu'))) {
      units += cluster.normalize('NFC').length;
      if (units > index) break;
      bytes += toUtf8(cluster).length;
    }
    return bytes;
  }
}
