// Decodes a piece whose escapes are in a legacy charset, may be, or are `%uXXXX`.

import { DELIMITER, PERCENT } from '../../assembly/contract.js';
import { afterLineEnd, lineEnd } from './boundaries.js';
import { ByteList, copyOf } from './bytes.js';
import { CharsetRound } from './charset-round.js';
import { Charset } from './charset.js';
import type { Codec, Context, Host } from './codec.js';
import { checksRound, decodePasses } from './decoder.js';
import type { CodingJob } from './job.js';
import type { DecodePass, Kernel } from './kernel.js';
import { forEachRun, isSelected, Selection } from './selection.js';
import { checkInput, validUtf8Length } from './utf8-check.js';

type Faults = Pick<Context, 'wants' | 'report'>;

export function createCharsetDecoderCodec(job: CodingJob, window: Kernel, host: Host): Codec {
  const selection = new Selection(job);
  const byMark = (passes: DecodePass[]): Map<number, DecodePass> => new Map(passes.map((pass) => [pass.mark, pass]));
  const firstPasses = byMark(decodePasses(job, 'first'));
  const laterPasses = byMark(decodePasses(job, 'later'));
  const primary = new CharsetRound(job, window, new Charset(job.charset, host.charsets));
  const fallbackCharset = job.fallbackCharset && new Charset(job.fallbackCharset, host.charsets);
  const fallback = fallbackCharset && {
    charset: fallbackCharset,
    forEscapes: new CharsetRound(job, window, fallbackCharset),
    forAll: new CharsetRound(job, window, fallbackCharset, true),
  };
  const out = new ByteList();
  const isUtf8 = (text: Uint8Array): boolean => validUtf8Length(text, window, host) === text.length;

  /** Appends all rounds' result. A fault of a later round is placed at the start of the run. */
  function decodeRun(
    run: Uint8Array,
    at: number,
    mark: number,
    first: CharsetRound,
    later: CharsetRound,
    faults: Faults,
  ): void {
    const start = out.length;
    let text = run;
    for (let round = 0; ; round++) {
      const pass = (round === 0 ? firstPasses : laterPasses).get(mark) as DecodePass;
      (round === 0 ? first : later).decode(text, pass, out, {
        checksEscapes: checksRound(job, round, faults),
        wants: (code) => faults.wants(code),
        report: (code, index, reason) => faults.report(code, round === 0 ? at + index : at, reason),
      });
      if (round + 1 === job.rounds) return;
      const result = out.bytes.subarray(start);
      if (!result.includes(PERCENT) || (result.length === text.length && result.every((b, i) => b === text[i]))) return;
      text = copyOf(result);
      out.length = start;
    }
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (!fallback) checkInput(piece, context, job, window, host);
    const marks = selection.marks(window.fitting(piece.length), piece, context.inRegion, context);

    /** `unescaped` is the charset of the text that is not selected, if that is not UTF-8. */
    const decodeLine = (
      from: number,
      to: number,
      first: CharsetRound,
      later: CharsetRound,
      faults: Faults,
      unescaped?: Charset,
    ): void =>
      forEachRun(marks, from, to, (start, end, mark) => {
        const run = piece.subarray(start, end);
        if (isSelected(mark)) decodeRun(run, start, mark, first, later, faults);
        else if (mark === DELIMITER) return;
        else if (unescaped) out.appendText(unescaped.decode(run));
        else out.append(run);
      });

    const decodeEither = (start: number, end: number, { charset, forEscapes, forAll }: Fallback): void => {
      const lineStart = out.length;
      const reports: Parameters<Faults['report']>[] = [];
      const wants: Faults['wants'] = (code) => code !== 'invalid-utf8' && context.wants(code);
      decodeLine(start, end, primary, primary, { wants, report: (...report) => reports.push(report) });
      if (isUtf8(out.bytes.subarray(lineStart))) return reports.forEach((report) => context.report(...report));
      out.length = lineStart;
      if (isUtf8(piece.subarray(start, end))) decodeLine(start, end, forEscapes, forEscapes, context);
      else decodeLine(start, end, forAll, forEscapes, context, charset);
    };

    out.length = 0;
    const byLine = job.wholeLines && job.lines;
    for (let start = 0; start < piece.length;) {
      const end = byLine ? lineEnd(piece, start) : piece.length;
      if (fallback) decodeEither(start, end, fallback);
      else decodeLine(start, end, primary, primary, context);
      start = afterLineEnd(piece, end);
      out.append(piece.subarray(end, start));
    }
    return out.bytes;
  }

  return { growth: 1, ...selection.cuts(window, (run) => primary.settled(run)), code };
}

interface Fallback {
  charset: Charset;
  /** For a line whose unescaped text is UTF-8. */
  forEscapes: CharsetRound;
  /** For a line that is in the charset throughout. */
  forAll: CharsetRound;
}
