// Decodes a piece whose escapes are in a legacy charset, may be, or are `%uXXXX`.

import { DELIMITER, INSIDE, OUTSIDE, QUERY, VALUE } from '../../../assembly/coding/contract.js';
import { Byte, NO_ENDS } from '../../../assembly/contract.js';
import type { Codec, Context, Plugins } from '../../engine/codec.js';
import { afterLineEnd, lineEnd } from '../../kernel/boundaries.js';
import { ByteList, copyOf } from '../../kernel/bytes.js';
import type { DecodePass, Kernel } from '../../kernel/kernel.js';
import { checksRound, decodePasses, escapesLeft, STILL_ENCODED } from '../decoder.js';
import type { CodingJob } from '../job.js';
import { forEachRun, isSelected, Selection } from '../selection.js';
import { checkInput, isUtf8 } from '../utf8-check.js';
import { Charset } from './charset.js';
import { CharsetRound } from './round.js';

type Faults = Pick<Context, 'wants' | 'report'>;

/** One way to read a line. */
interface Reading {
  first: CharsetRound;
  later: CharsetRound;
  /** The charset of the text that is not selected, if that is not UTF-8. */
  unselected?: Charset;
}

/** A piece and its marks. */
interface Marked {
  piece: Uint8Array;
  marks: Uint8Array | undefined;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** The end of the path, the pair or the fragment that comes next in a line. Each may be in a charset of its own. */
function partEnd({ piece, marks }: Marked, start: number, end: number): number {
  let part = OUTSIDE;
  for (let at = start; marks && at < end; at++) {
    const mark = marks[at] as number;
    if (mark === INSIDE || mark === DELIMITER) break;
    const endsPair = (part === QUERY || part === VALUE) && piece[at] === Byte.AMPERSAND;
    if (endsPair || (part !== OUTSIDE && mark !== OUTSIDE && mark !== part)) return at;
    part ||= mark;
  }
  return end;
}

function fallbackReadings(job: CodingJob, window: Kernel, charset: Charset): Record<'escapes' | 'all', Reading> {
  const round = new CharsetRound(job, window, charset);
  return {
    escapes: { first: round, later: round },
    all: { first: new CharsetRound(job, window, charset, true), later: round, unselected: charset },
  };
}

export function createCharsetDecoderCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const selection = new Selection(job);
  const passes = { first: decodePasses(job, 'first'), later: decodePasses(job, 'later') };
  const primaryRound = new CharsetRound(job, window, new Charset(job.charset, plugins.charsets));
  const primary: Reading = { first: primaryRound, later: primaryRound };
  const fallback =
    job.fallbackCharset && fallbackReadings(job, window, new Charset(job.fallbackCharset, plugins.charsets));
  const out = new ByteList();

  /** Appends all rounds' result. A fault of a later round is placed at the start of the run. */
  function decodeRun(run: Uint8Array, at: number, mark: number, reading: Reading, faults: Faults): void {
    const start = out.length;
    let text = run;
    for (let round = 0; ; round++) {
      const which = round === 0 ? 'first' : 'later';
      const pass = passes[which].find((pass) => pass.mark === mark) as DecodePass;
      reading[which].decode(text, pass, out, {
        checksEscapes: checksRound(job, round, faults),
        wants: (code) => faults.wants(code),
        report: (code, index, reason) => faults.report(code, round === 0 ? at + index : at, reason),
      });
      const result = out.bytes.subarray(start);
      if (round + 1 === job.rounds) {
        const left = job.untilStable ? escapesLeft(result, () => pass.kept).length : 0;
        if (left > 0) faults.report('still-encoded', at, STILL_ENCODED, left, 'escape');
        return;
      }
      if (!result.includes(Byte.PERCENT) || sameBytes(result, text)) return;
      text = copyOf(result);
      out.length = start;
    }
  }

  function decodeLine({ piece, marks }: Marked, from: number, to: number, reading: Reading, faults: Faults): void {
    forEachRun(marks, from, to, (start, end, mark) => {
      const run = piece.subarray(start, end);
      if (mark === DELIMITER) return;
      if (isSelected(mark)) decodeRun(run, start, mark, reading, faults);
      else if (reading.unselected) out.appendText(reading.unselected.decode(run));
      else out.append(run);
    });
  }

  /** Decodes a line, or a part of one, as UTF-8 if that is what comes of it. Otherwise it leaves no trace. */
  function tryUtf8(marked: Marked, start: number, end: number, faults: Faults): boolean {
    const lineStart = out.length;
    const reports: Parameters<Faults['report']>[] = [];
    const wants: Faults['wants'] = (code) => code !== 'invalid-utf8' && faults.wants(code);
    decodeLine(marked, start, end, primary, { wants, report: (...report) => reports.push(report) });
    const valid = isUtf8(out.bytes.subarray(lineStart), window, plugins);
    if (valid) for (const report of reports) faults.report(...report);
    else out.length = lineStart;
    return valid;
  }

  /** `isText` says that the line's own bytes are UTF-8. If they are not, only ASCII can be taken for that. */
  function decodeEither(marked: Marked, start: number, end: number, isText: boolean, faults: Faults): void {
    const mayBeUtf8 = isText || window.isAscii(marked.piece.subarray(start, end));
    if (!fallback || (mayBeUtf8 && tryUtf8(marked, start, end, faults))) return;
    decodeLine(marked, start, end, isText ? fallback.escapes : fallback.all, faults);
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (!fallback) checkInput(piece, context, job, window, plugins);
    const marked = {
      piece,
      marks: selection.marks(window.fitting(piece.length), piece, context.state.inRegion, context),
    };
    out.length = 0;
    for (let start = 0; start < piece.length;) {
      const end = job.wholeLines && job.ends !== NO_ENDS ? lineEnd(piece, start, job.ends) : piece.length;
      if (!fallback) {
        decodeLine(marked, start, end, primary, context);
      } else if (!tryUtf8(marked, start, end, context)) {
        const isText = isUtf8(piece.subarray(start, end), window, plugins);
        for (let from = start, to; from < end; from = to)
          decodeEither(marked, from, (to = partEnd(marked, from, end)), isText, context);
      }
      start = afterLineEnd(piece, end);
      out.append(piece.subarray(end, start));
    }
    return out.bytes;
  }

  return { growth: 1, cutting: selection.cuts(window, (run) => primaryRound.settled(run)), code };
}
