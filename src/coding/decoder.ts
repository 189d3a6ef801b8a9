// Decodes a piece to bytes as they are: select, then a kernel pass for each round and part.

import { FRAGMENT, INSIDE, PATH, QUERY, SPACE_IS_PLUS, VALUE } from '../../assembly/coding/contract.js';
import { NOT_FOUND } from '../../assembly/contract.js';
import type { Codec, Context, Plugins } from '../engine/codec.js';
import type { FaultCode } from '../errors/faults.js';
import { asciiSet, has, NO_BYTES } from '../kernel/ascii-set.js';
import { fromLatin1 } from '../kernel/bytes.js';
import type { DecodePass, Kernel } from '../kernel/kernel.js';
import { optionName } from '../options/reader.js';
import { type CodingJob, holdsOnlyText, keepsInvalid, MOST_ROUNDS } from './job.js';
import { Selection } from './selection.js';
import { type KeptAt, settledLength, sourceOfLast } from './trace.js';
import { escapesNotUtf8, inputNotUtf8, validUtf8Length } from './utf8-check.js';

/** What would change a URL's structure if it were decoded in each part. */
export const STRUCTURE: Record<number, string> = {
  [PATH]: '/?#',
  [QUERY]: '#',
  [VALUE]: '&#',
  [FRAGMENT]: '',
  [INSIDE]: '',
};

/** Decodes every escape of a text that has no marks. */
export const EVERY_ESCAPE: DecodePass = { kept: NO_BYTES, flags: 0, mark: INSIDE };

export const MALFORMED = 'malformed escape: a % without two hex digits after it';

/** A pass for each mark that the job selects. `+` belongs to the first round. */
export function decodePasses(job: CodingJob, round: 'first' | 'later'): DecodePass[] {
  const flags = job.plus && round === 'first' ? SPACE_IS_PLUS : 0;
  const { parts } = job;
  if (!parts) return [{ kept: job.kept, flags, mark: INSIDE }];
  return parts.marks.map((mark) => {
    // A reader of the value would take a decoded `+` for a space.
    const plus = mark === VALUE && !job.plus ? '+' : '';
    return { kept: asciiSet(`\r\n${parts.separator}${STRUCTURE[mark] ?? ''}${plus}`, '', job.kept), flags, mark };
  });
}

/** Whether a `%` that is left over from the round before counts as malformed in this one. */
export function checksRound(job: CodingJob, round: number, context: Pick<Context, 'wants'>): boolean {
  return (round === 0 || !job.untilStable) && context.wants('malformed-escape');
}

export const STILL_ENCODED = `an escape is left after ${MOST_ROUNDS} rounds`;

/** The indexes of the escapes that one more round would decode. */
export function escapesLeft(text: Uint8Array, keptAt: KeptAt): number[] {
  return Array.from(fromLatin1(text).matchAll(/%[\da-f]{2}/gi))
    .filter(({ 0: escape, index }) => {
      const kept = keptAt(index);
      return kept && keptAt(index + 2) && !has(kept, parseInt(escape.slice(1), 16));
    })
    .map(({ index }) => index);
}

export function createByteDecoderCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const selection = new Selection(job);
  const firstPasses = decodePasses(job, 'first');
  const laterPasses = decodePasses(job, 'later');

  /** The slower way, for a piece that has escapes which would not decode to text. */
  function decodeToText(kernel: Kernel, piece: Uint8Array, inRegion: boolean): Uint8Array {
    let marks = selection.marks(kernel, piece, inRegion);
    let text = piece;
    for (let round = 0, length = Infinity; round < job.rounds && text.length < length; round++) {
      [length, marks] = [text.length, kernel.markInvalid(text, marks, job.toTerminal)];
      for (const pass of round === 0 ? firstPasses : laterPasses) text = kernel.decode(text, pass, marks);
    }
    return selection.dropsDelimiters ? kernel.convert('dropDelimiters', text, marks) : text;
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    const kernel = window.fitting(piece.length);
    const { inRegion } = context.state;
    const marks = selection.marks(kernel, piece, inRegion, context);
    /** Each as the count of bytes from it to the end of the text after some rounds. */
    const faults: { code: FaultCode; fromEnd: number; rounds: number; count?: number }[] = [];
    const keptIn =
      (marked: Uint8Array | undefined): KeptAt =>
      (index) =>
        firstPasses.find(({ mark }) => mark === (marked?.[index] ?? INSIDE))?.kept;

    let text = piece;
    for (let round = 0; round < job.rounds; round++) {
      const { length } = text;
      const malformed = checksRound(job, round, context) ? kernel.findMalformed(text, marks) : NOT_FOUND;
      if (malformed !== NOT_FOUND)
        faults.push({ code: 'malformed-escape', fromEnd: length - malformed, rounds: round });
      for (const pass of round === 0 ? firstPasses : laterPasses) text = kernel.decode(text, pass, marks);
      if (text.length === length) break;
      const left = job.untilStable && round + 1 === job.rounds ? escapesLeft(text, keptIn(marks)) : [];
      if (left[0] !== undefined)
        faults.push({ code: 'still-encoded', fromEnd: text.length - left[0], rounds: job.rounds, count: left.length });
    }
    // Before delimiters go, so that no character is made of bytes from two regions.
    const warns = context.wants('invalid-utf8') && (job.strict || !holdsOnlyText(job));
    const valid = warns || keepsInvalid(job) ? validUtf8Length(text, kernel, plugins) : text.length;
    const isValid = valid === text.length;
    if (warns && !isValid) faults.push({ code: 'invalid-utf8', fromEnd: text.length - valid, rounds: job.rounds });
    if (marks && selection.dropsDelimiters) text = kernel.convert('dropDelimiters', text, marks);

    for (const { code, fromEnd, rounds, count } of faults) {
      const index = sourceOfLast(fromEnd, piece, rounds, keptIn(selection.marks(kernel, piece, inRegion)));
      const notUtf8 = (piece[index] ?? 0) < 0x80 ? escapesNotUtf8 : inputNotUtf8;
      if (count) context.report(code, index, STILL_ENCODED, count, 'escape');
      else context.report(code, index, code === 'malformed-escape' ? MALFORMED : notUtf8(job));
    }
    return job.toTerminal || (!isValid && keepsInvalid(job)) ? decodeToText(kernel, piece, inRegion) : text;
  }

  return { growth: 1, cutting: selection.cuts(window, (run) => settledLength(run, job.rounds, job.kept)), code };
}

/** Adds the warning for the line ends that a codec leaves escaped. */
export function reportingLineEnds(codec: Codec, job: CodingJob, window: Kernel): Codec {
  const selection = new Selection(job);
  const reason = `an escaped line end stays, so that the line stays one line; ${optionName(job.spelling, 'raw')} decodes it`;
  function code(piece: Uint8Array, context: Context): Uint8Array {
    const kernel = window.fitting(piece.length);
    const [{ inRegion }, seen] = [context.state, kernel.wasm.lowEscapes.value];
    const output = codec.code(piece, context);
    if (kernel.wasm.lowEscapes.value === seen || !context.wants('line-end')) return output;
    const marks = selection.marks(kernel, piece, inRegion);
    const count = kernel.scan('countLineEscapes', piece, marks?.byteOffset ?? 0, job.rounds);
    if (count > 0) context.report('line-end', kernel.wasm.firstLineEscape.value, reason, count, 'escape');
    return output;
  }
  return { ...codec, code };
}
