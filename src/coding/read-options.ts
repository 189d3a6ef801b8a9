// The options of encoding and decoding. Each rule takes what it depends on, and gives its part of the job.

import { NO_ENDS, NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { END_CHARACTERS, type Ends } from '../kernel/boundaries.js';
import { type CharsetPlugin, LATIN1, readCharset, STATEFUL_CHARSET, UTF8 } from '../options/charsets.js';
import { INPUT_OPTIONS, isLines, needsLines, readInputJob, type Shape } from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import { type CodingJob, type Direction, MOST_ROUNDS, spansLines, takesCells, UNMAPPABLE } from './job.js';
import type { Options } from './options.js';
import { readSelection } from './read-selection.js';
import { controls, type EncodeSet, setNames, SETS } from './sets.js';

export const CODING_OPTIONS = [
  ...(['set', 'keep', 'escape', 'plus', 'keepEscapes', 'keepControls', 'lower', 'rounds'] as const),
  ...(['charset', 'fallbackCharset', 'unmappable', 'escapeTrailBytes', 'nfc', 'iri'] as const),
  ...(['region', 'part', 'lines', 'null', 'formulas'] as const),
  ...INPUT_OPTIONS,
] satisfies (keyof Options)[];

type Reader = OptionReader<keyof Options>;
type Rounds = Pick<CodingJob, 'rounds' | 'untilStable'>;
type Conversion = Pick<
  CodingJob,
  'charset' | 'fallbackCharset' | 'units' | 'unmappable' | 'escapeTrailBytes' | 'nfc' | 'iri'
>;
type Escapes = Pick<CodingJob, 'kept' | 'plus' | 'keepEscapes' | 'lower'>;
type Work = Omit<CodingJob, keyof Escapes | 'wholeLines'>;

/** What was asked for, before the rules of a direction apply. */
interface Requested extends Omit<Escapes, 'kept'> {
  set: EncodeSet;
  keep: string;
  escape: string;
  keepControls: boolean;
}

function readWishes(reader: Reader): Requested {
  const set = SETS[reader.choice('set', setNames()) ?? 'rfc3986'];
  const keep = reader.ascii('keep');
  return {
    set,
    keep,
    escape: reader.ascii('escape'),
    keepControls: reader.boolean('keepControls') ?? false,
    plus: reader.boolean('plus') ?? set.plus === true,
    keepEscapes: reader.boolean('keepEscapes') ?? (set.keepEscapes === true && !keep.includes('%')),
    lower: reader.boolean('lower') ?? false,
  };
}

function readRounds(command: Direction, reader: Reader): Rounds {
  if (command === 'decode' && reader.get('rounds') === 'auto') return { rounds: MOST_ROUNDS, untilStable: true };
  return {
    rounds: reader.count('rounds', MOST_ROUNDS, command === 'decode' ? ', or auto' : '') ?? 1,
    untilStable: false,
  };
}

function readConversion(
  command: Direction,
  reader: Reader,
  { set, plus }: Requested,
  plugins: CharsetPlugin,
): Conversion {
  const named = readCharset(reader, 'charset', plugins);
  const fallback = readCharset(reader, 'fallbackCharset', plugins);
  const fallbackCharset = command === 'decode' && fallback !== UTF8 ? fallback : undefined;
  const charset = named ?? (set.units && !fallbackCharset ? LATIN1 : UTF8);
  if (fallbackCharset && charset !== UTF8) reader.rejectPair('fallbackCharset', 'does not go with', 'charset');
  const iri = command === 'decode' && (reader.boolean('iri') ?? false);
  // With any of these the result would be another URL.
  if (iri && (charset !== UTF8 || fallbackCharset || set.units || plus)) {
    const other = (['fallbackCharset', 'charset', 'plus'] as const).find((name) => reader.get(name)) ?? 'set';
    reader.rejectPair('iri', 'does not go with this', other);
  }
  return {
    iri,
    charset,
    fallbackCharset,
    units: set.units === true && (command === 'decode' || charset === LATIN1),
    unmappable: reader.choice('unmappable', UNMAPPABLE) ?? 'error',
    escapeTrailBytes: reader.boolean('escapeTrailBytes') ?? false,
    nfc: reader.boolean('nfc') ?? false,
  };
}

/** Whether the job has to know where lines end, even in bytes that are not text. */
function goesByLine({ parts, records, fallbackCharset }: Work): boolean {
  return parts !== undefined || records.fields.length > 0 || fallbackCharset !== undefined;
}

function readEnds(reader: Reader, shape: Shape | 'cell', work: Work): Ends {
  const lines = reader.boolean('lines') ?? shape === 'text';
  if (shape === 'cell') return NO_ENDS;
  if (reader.boolean('null'))
    return isLines(work.records) ? NUL_ENDS : reader.rejectPair('null', 'does not go with this', 'format');
  return needsLines(work.records) || (lines && (goesByLine(work) || !work.raw)) ? TEXT_ENDS : NO_ENDS;
}

function readWholeLines(reader: Reader, work: Work): boolean {
  const convertsInRounds = work.command === 'decode' && work.rounds > 1 && (work.units || work.charset !== UTF8);
  const wholeLines = goesByLine(work) || work.iri || convertsInRounds || work.charset === STATEFUL_CHARSET;
  if (wholeLines && spansLines(work.region)) {
    const cause = (['iri', 'fallbackCharset', 'charset'] as const).find((name) => reader.get(name)) ?? 'set';
    reader.rejectPair('region', 'with a line end in a delimiter does not go with this', cause);
  }
  return wholeLines;
}

function encodingEscapes(requested: Requested, job: Work): Escapes {
  const { set, keep, escape, plus, keepEscapes, lower } = requested;
  const escaped = escape + (plus ? '+' : '') + (keepEscapes ? '%' : '');
  return {
    kept: asciiSet(set.kept + keep + (takesCells(job) ? '' : END_CHARACTERS[job.ends]), escaped),
    plus: plus && job.rounds === 1 && !(keep + escape).includes(' ') && job.parts?.separator !== '+',
    keepEscapes: keepEscapes && !escape.includes('%'),
    lower,
  };
}

function decodingEscapes(requested: Requested, job: Work): Escapes {
  const { set, keep, keepControls, plus } = requested;
  return {
    kept: asciiSet(
      keep + (set.reserved ?? '') + (keepControls ? controls() : '') + (job.ends === NUL_ENDS ? '\0' : ''),
    ),
    plus: plus && job.parts?.separator !== ' ',
    keepEscapes: false,
    lower: false,
  };
}

/** As a step of a chain, a job is given each value as a `cell`. */
export function readCodingJob(
  command: Direction,
  reader: Reader,
  shape: Shape | 'cell',
  plugins: CharsetPlugin,
): CodingJob {
  const requested = readWishes(reader);
  const input = readInputJob(reader, plugins);
  const work: Work = {
    command,
    ...input,
    formulas: reader.boolean('formulas') ?? false,
    keepsInvalid: input.records.format === 'jsonl' || input.records.format === 'text',
    ...readRounds(command, reader),
    ...readSelection(reader, input.records, shape === 'cell'),
    ...readConversion(command, reader, requested, plugins),
  };
  const job = { ...work, ends: readEnds(reader, shape, work), wholeLines: readWholeLines(reader, work) };
  return { ...job, ...(command === 'encode' ? encodingEscapes : decodingEscapes)(requested, job) };
}
