// Encodes or decodes cells: in the kernel where it can, and else each by the codec that a value would have.

import { Coding } from '../../../assembly/coding/contract.js';
import { Byte, CellFlag, NO_ENDS, TEXT_ENDS } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import { type CodingJob, converts } from '../../coding/job.js';
import { growthOf, passesOf, storePasses } from '../../coding/passes.js';
import { type Codec, type Context, contextWithin } from '../../engine/codec.js';
import { type Format, GUARDS } from '../../formats/format.js';
import { readingOf } from '../../formats/shapes.js';
import { forEachCell, type PieceWork, type Step } from '../../formats/step.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { END_CHARACTERS } from '../../kernel/boundaries.js';
import { copyOf, fromLatin1, toLatin1 } from '../../kernel/bytes.js';
import { hasCells, isLines, isTable, takesEveryField } from '../../options/input.js';
import { isDoubledPath } from '../cell-text.js';

/** A backslash and what it escapes, as Apache and nginx write them. */
const BACKSLASH_ESCAPE = /\\(?:x[0-9A-Fa-f]{2}|[ -~])?/g;

/** Decoding any of these would make a link in a text lead elsewhere. In one round, so would a `%`. */
const linkStructure = ({ rounds }: CodingJob): string => `/?#=+;${rounds > 1 ? '' : '%'}`;

/** Which fields a job wants, where it takes every one. */
function wantedBy(job: CodingJob): number {
  // Only URLs have parts that are worth encoding.
  if (job.command === 'encode') return takesEveryField(job.records) ? readingOf(job) : 0;
  return job.fallbackCharset ? Reading.WANTS_ALL : Reading.WANTS_ESCAPES | (job.plus ? Reading.WANTS_PLUSES : 0);
}

/** The job for one cell in which these characters may not appear. */
function jobWithin(given: CodingJob, guarded: string, isLine: boolean): CodingJob {
  const job = { ...given, keepsLines: given.keepsLines && isLine };
  if (job.command === 'encode') return { ...job, ends: NO_ENDS, plus: job.plus && !guarded.includes('+') };
  return { ...job, ends: NO_ENDS, kept: asciiSet(guarded, '', job.kept), plus: job.plus && !guarded.includes(' ') };
}

/**
 * Codes a value but for its backslash escapes. Each is hidden as so many backslashes, which `code` must leave
 * alone and make no more of. That keeps every byte's place, and so the parts and the positions of faults.
 */
function codeAroundBackslashes(value: Uint8Array, code: (text: Uint8Array) => Uint8Array): Uint8Array {
  let hidden = '';
  const masked = fromLatin1(value).replace(BACKSLASH_ESCAPE, (escape) => {
    hidden += escape;
    return '\\'.repeat(escape.length);
  });
  let next = 0;
  const coded = fromLatin1(code(toLatin1(masked)));
  // A legacy charset can take a backslash for the second byte of a character, or give one. The value then stays.
  if (coded.split('\\').length - 1 !== hidden.length) return copyOf(value);
  return toLatin1(coded.replace(/\\/g, () => hidden.charAt(next++)));
}

export function codingStep(
  job: CodingJob,
  format: Format,
  codecFor: (job: CodingJob) => Codec,
  isUtf8: (text: Uint8Array) => boolean,
): Step {
  const isList = !hasCells(job.records);
  const asLine = jobWithin(job, job.shape === 'text' && !job.raw ? END_CHARACTERS[TEXT_ENDS] : '', true);
  const inLinks = job.command === 'decode' && job.records.format === 'text' ? linkStructure(job) : '';
  const jobs = GUARDS.map((guard) => (isList ? asLine : jobWithin(job, format.guarded(guard) + inLinks, false)));
  const codecs = new Map<number, Codec>();
  const guardsLeads = format.leads !== '' && job.command === 'decode' && !(job.formulas && isTable(job.records));
  const hasFallback = job.fallbackCharset !== undefined;
  const changesOnlyEscapes = job.command === 'decode' && !hasFallback;

  function isForKernel(piece: Uint8Array, context: Context): boolean {
    return (
      !converts({ ...job, fallbackCharset: undefined }) &&
      !job.toTerminal &&
      (!hasFallback || context.isUtf8 || isUtf8(piece))
    );
  }

  function codecOf(flags: number): Codec {
    const key = flags & (CellFlag.GUARD_BITS | CellFlag.BACKSLASHED | CellFlag.AS_LINE);
    const within = flags & CellFlag.AS_LINE ? asLine : (jobs[flags & CellFlag.GUARD_BITS] as CodingJob);
    const keepsBackslash = job.command === 'encode' && (flags & CellFlag.BACKSLASHED) !== 0;
    const codec =
      codecs.get(key) ?? codecFor(keepsBackslash ? { ...within, kept: asciiSet('\\', '', within.kept) } : within);
    codecs.set(key, codec);
    return codec;
  }

  /** Gives the function that codes one cell of the piece. */
  function cellCoder({ cells, context }: PieceWork): (cell: number) => void {
    let current = 0;
    /** Parts are found as in a whole URL, so a bare query is given its `?`, and a path with two slashes an empty host. */
    let lead = '';
    const within = contextWithin(context, (index) => cells.sourceIndex(current, index - lead.length));
    return (cell) => {
      const flags = cells.flags(cell);
      if (flags & CellFlag.LACKS_URL) return;
      current = cell;
      if (job.parts) lead = flags & CellFlag.BARE_QUERY ? '?' : isDoubledPath(cells, cell) ? '//' : '';
      const value = lead ? toLatin1(lead + fromLatin1(cells.value(cell))) : cells.value(cell);
      if (changesOnlyEscapes && !value.includes(Byte.PERCENT) && !(job.plus && value.includes(Byte.PLUS))) return;
      const code = (text: Uint8Array): Uint8Array => codecOf(flags).code(text, within);
      const result = flags & CellFlag.BACKSLASHED ? codeAroundBackslashes(value, code) : code(value);
      cells.setResult(cell, lead ? result.subarray(lead.length) : result);
    };
  }

  function cellsCoder(work: PieceWork): () => void {
    const { cells, piece, context } = work;
    const each = cellCoder(work);
    if (!isForKernel(piece, context)) return () => forEachCell(cells, CellFlag.HAS_VALUE, each);
    // The kernel defers what is not UTF-8, and that is the sign to use a fallback.
    const wants: Context['wants'] = (code) => (hasFallback && code === 'invalid-utf8') || context.wants(code);
    const passes = jobs.flatMap((within) => passesOf(within, wants));
    const parts = job.parts?.marks.reduce((all, mark) => all | mark) ?? 0;
    const coding = cells.storeStructs(Coding, [
      { passes: storePasses(cells, passes), passesAGuard: passes.length / jobs.length, parts },
    ]);
    return () => {
      cells.run(cells.wasm.codeCells, coding);
      forEachCell(cells, CellFlag.DEFERRED, each);
    };
  }

  return {
    growth: growthOf(job),
    reading:
      Reading.REWRITES |
      wantedBy(job) |
      (job.parts && !isLines(job.records) ? Reading.FINDS_REQUESTS : 0) |
      (hasFallback ? Reading.TAKES_ANY_BYTES : 0),
    warnings: format.keptLead ? [format.keptLead] : [],
    begin(work) {
      const { cells } = work;
      const code = cellsCoder(work);
      const leads = guardsLeads && cells.storeWords(asciiSet(format.leads));
      return () => {
        code();
        if (leads) cells.run(cells.wasm.keepLeads, leads);
      };
    },
  };
}
