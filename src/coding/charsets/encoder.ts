// Encodes a piece that is not taken as the UTF-8 that it is: NFC, legacy charsets, `%uXXXX`.

import { INSIDE } from '../../../assembly/coding/contract.js';
import { NO_ENDS } from '../../../assembly/contract.js';
import type { Codec, Context, Plugins } from '../../engine/codec.js';
import { codePointName } from '../../errors/quote.js';
import { isContinuation, lineEnd, LONGEST_CHARACTER, wholeCharacters } from '../../kernel/boundaries.js';
import { fromUtf8, toUtf8 } from '../../kernel/bytes.js';
import { JOINER } from '../../kernel/characters.js';
import type { Kernel } from '../../kernel/kernel.js';
import { STATEFUL_CHARSET, UTF8 } from '../../options/charsets.js';
import { optionName } from '../../options/reader.js';
import { encodePass, encodingGrowth, settledForEncoding } from '../encoder.js';
import type { CodingJob } from '../job.js';
import { forEachRun, isSelected, Selection } from '../selection.js';
import { checkInput } from '../utf8-check.js';
import { Charset, type Lacking } from './charset.js';
import { MarkedText } from './marked-text.js';

/** Putting marks in order takes quadratic time. No language stacks more than a few. */
const MOST_MARKS = 1000;
const TOO_MANY_MARKS = `(?<!\\p{M})\\p{M}{${MOST_MARKS + 1}}`;

/** The text without its last character and what is joined to that, to which more might be joined. */
function wholeClusters(text: Uint8Array): Uint8Array {
  const joiner = new RegExp(`^${JOINER}`, 'u');
  // So many are refused, whatever follows them.
  if (text.length > MOST_MARKS && new RegExp(TOO_MANY_MARKS, 'u').test(fromUtf8(text))) return text;
  for (let end = text.length, start = end - 1; start > 0; start--) {
    if (isContinuation(text[start]) && end - start < LONGEST_CHARACTER) continue;
    if (!joiner.test(fromUtf8(text.subarray(start, end)))) return wholeCharacters(text.subarray(0, start));
    end = start;
  }
  return text.subarray(0, 0);
}

function whyLacking({ charset, spelling }: CodingJob, point = 0): string {
  return `${charset} has no ${codePointName(point)}; set ${optionName(spelling, 'unmappable')} to html or replace`;
}

class Converter {
  private readonly out: MarkedText;
  private readonly charset: Charset | undefined;

  constructor(
    private readonly job: CodingJob,
    private readonly kernel: Kernel,
    plugins: Plugins,
  ) {
    this.out = new MarkedText(job);
    this.charset = job.units || job.charset === UTF8 ? undefined : new Charset(job.charset, plugins.charsets);
  }

  convert(piece: Uint8Array, marks: Uint8Array | undefined, context: Context): MarkedText {
    // In a kernel's memory, so that looking on from each invalid byte does not copy the rest again.
    const kernel = this.kernel.fitting(piece.length);
    const text = kernel.stage(piece);
    const byLine = this.job.ends !== NO_ENDS && this.job.charset === STATEFUL_CHARSET;
    this.out.clear();
    forEachRun(marks, 0, text.length, (start, end, mark) => {
      if (!isSelected(mark)) return this.out.append(text.subarray(start, end), mark);
      const run = text.subarray(0, end);
      while (start < end) {
        const stop = byLine ? lineEnd(run, start, this.job.ends) : end;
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
    const stacked = this.job.nfc && written.length > MOST_MARKS ? written.search(new RegExp(TOO_MANY_MARKS, 'u')) : -1;
    if (stacked >= 0) {
      const index = start + toUtf8(written.slice(0, stacked)).length;
      return context.report('too-long', index, `more than ${MOST_MARKS} combining marks stand in a row`);
    }
    const text = this.job.nfc ? written.normalize('NFC') : written;
    if (this.job.units) return this.out.appendUnits(text);
    if (!this.charset) return this.out.append(toUtf8(text), INSIDE);

    const lacking = this.job.escapeTrailBytes
      ? this.appendApart(text, this.charset)
      : this.append(text, this.charset, false);
    if (lacking && this.job.unmappable === 'error')
      context.report(
        'unmappable',
        start + this.sourceIndex(written, lacking.index),
        whyLacking(this.job, lacking.point),
      );
  }

  /** Returns the first character that the charset lacks. */
  private append(text: string, charset: Charset, escapesAll: boolean): Lacking | undefined {
    const { parts, lacking } = charset.encode(text);
    parts.forEach((part, i) => {
      if (escapesAll) this.out.appendEscaped(part);
      else this.out.append(part, INSIDE);
      const missing = lacking[i];
      if (missing) this.appendStandIn(missing.reference);
    });
    return lacking[0];
  }

  /** Converts each run of non-ASCII text alone, so that it is known which bytes are its own. */
  private appendApart(text: string, charset: Charset): Lacking | undefined {
    let first: Lacking | undefined;
    for (const { 0: run, 1: nonAscii, index } of text.matchAll(/(\P{ASCII}+)|\p{ASCII}+/gu)) {
      const lacking = this.append(run, charset, nonAscii !== undefined);
      first ??= lacking && { ...lacking, index: index + lacking.index };
    }
    return first;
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

export function createCharsetEncoderCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const pass = encodePass(job);
  const growth = encodingGrowth(job);
  const selection = new Selection(job);
  const converter = new Converter(job, window, plugins);
  const inKernel = job.nfc || job.units ? undefined : plugins.charsets?.inKernel(job.charset);
  const { rounds, escapeTrailBytes: escapesTrails } = job;
  const settings = { rounds, ten: job.lower ? 0x61 : 0x41, replaces: job.unmappable === 'replace', escapesTrails };
  const encode = (bytes: Uint8Array, marks: Uint8Array | undefined): Uint8Array =>
    window.fitting(bytes.length, growth).encode(bytes, pass, marks);
  const whole = (run: Uint8Array): Uint8Array => (job.nfc ? wholeClusters(wholeCharacters(run)) : wholeCharacters(run));
  return {
    growth,
    cutting: selection.cuts(window, (run) => settledForEncoding(job, whole(run))),
    code(piece, context) {
      checkInput(piece, context, job, window, plugins);
      const selected = selection.marks(window.fitting(piece.length, growth), piece, context.state.inRegion, context);
      const output = inKernel?.convertTo(piece, selected, settings, window, (bytes, marks, lacking) => {
        if (lacking !== undefined && job.unmappable === 'error') {
          const point = fromUtf8(piece.subarray(lacking, lacking + LONGEST_CHARACTER)).codePointAt(0);
          context.report('unmappable', lacking, whyLacking(job, point));
        }
        return encode(bytes, marks);
      });
      if (output) return output;
      const { text, marks } = converter.convert(piece, selected, context);
      return encode(text.bytes, marks.bytes);
    },
  };
}
