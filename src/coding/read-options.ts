// The options of encoding and decoding. Each rule takes what it depends on, and gives its part of the job.

import { NO_ENDS, NUL_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { END_CHARACTERS, type Ends } from '../kernel/boundaries.js';
import { type CharsetPlugin, LATIN1, readCharset, STATEFUL_CHARSET, UTF8 } from '../options/charsets.js';
import {
  hasCells,
  INPUT_OPTIONS,
  isLines,
  needsLines,
  readInputJob,
  type Shape,
  takesEveryField,
} from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import { type CodingJob, type Direction, MOST_ROUNDS, spansLines, takesCells, UNMAPPABLE } from './job.js';
import type { Options } from './options.js';
import { readSelection } from './read-selection.js';
import { controls, type EncodeSet, setNames, SETS, without } from './sets.js';

export const CODING_OPTIONS = [
  ...(['set', 'keep', 'escape', 'plus', 'keepEscapes', 'keepUnicode', 'keepControls', 'lower', 'rounds'] as const),
  ...(['charset', 'fallbackCharset', 'unmappable', 'escapeTrailBytes', 'nfc', 'iri'] as const),
  ...(['region', 'part', 'lines', 'null', 'formulas'] as const),
  ...INPUT_OPTIONS,
] satisfies (keyof Options)[];

/** Only the command line sets `terminal`. */
type Reader = OptionReader<keyof Options | 'terminal'>;
type Rounds = Pick<CodingJob, 'rounds' | 'untilStable'>;
type Conversion = Pick<
  CodingJob,
  'charset' | 'fallbackCharset' | 'units' | 'unmappable' | 'escapeTrailBytes' | 'nfc' | 'iri'
>;
type Escapes = Pick<CodingJob, 'kept' | 'plus' | 'keepEscapes' | 'keepUnicode' | 'lower' | 'keepsLines'>;
type Work = Omit<CodingJob, keyof Escapes | 'wholeLines'>;

/** What was asked for, before the rules of a direction apply. */
interface Requested extends Omit<Escapes, 'kept' | 'keepsLines'> {
  set: EncodeSet;
  keep: string;
  escape: string;
  keepControls: boolean;
}

function readWishes(command: Direction, reader: Reader): Requested {
  const set =
    SETS[
      reader.choice('set', setNames()) ?? (command === 'encode' && reader.get('format') === 'text' ? 'url' : 'rfc3986')
    ];
  const keep = reader.ascii('keep');
  return {
    set,
    keep,
    escape: reader.ascii('escape'),
    keepControls: reader.boolean('keepControls') ?? false,
    plus: reader.boolean('plus') ?? set.plus === true,
    keepEscapes: reader.boolean('keepEscapes') ?? (set.keepEscapes === true && !keep.includes('%')),
    keepUnicode: command === 'encode' && (reader.boolean('keepUnicode') ?? false),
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
  { set, plus, keepUnicode }: Requested,
  plugins: CharsetPlugin,
): Conversion {
  const named = readCharset(reader, 'charset', plugins);
  const fallback = readCharset(reader, 'fallbackCharset', plugins);
  const fallbackCharset = command === 'decode' && fallback !== UTF8 ? fallback : undefined;
  const charset = named ?? (set.units && !fallbackCharset ? LATIN1 : UTF8);
  if (fallbackCharset && charset !== UTF8) reader.rejectPair('fallbackCharset', 'does not go with', 'charset');
  if (keepUnicode && charset !== UTF8)
    reader.rejectPair('keepUnicode', 'does not go with this', named ? 'charset' : 'set');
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

function readEnds(reader: Reader, work: Work): Ends {
  const lines = reader.boolean('lines') ?? work.shape === 'text';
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

function encodingEscapes(requested: Requested, job: Work, isInCells: boolean): Escapes {
  const { set, keep, escape, plus, keepEscapes } = requested;
  const escaped = escape + (plus ? '+' : '') + (keepEscapes ? '%' : '');
  return {
    kept: asciiSet(set.kept + keep + (isInCells ? '' : END_CHARACTERS[job.ends]), escaped),
    plus: plus && job.rounds === 1 && !(keep + escape).includes(' ') && job.parts?.separator !== '+',
    keepEscapes: keepEscapes && !escape.includes('%'),
    keepUnicode: requested.keepUnicode,
    lower: requested.lower,
    keepsLines: false,
  };
}

function decodingEscapes({ set, keep, keepControls, plus }: Requested, job: Work, isInCells: boolean): Escapes {
  const isText = job.shape === 'text' && job.ends === TEXT_ENDS && !job.raw;
  const keepsLines = isText && !job.parts && !job.iri && !keepControls && !keep.includes('\n');
  const ends = job.ends === NUL_ENDS || (isText && !isInCells) ? END_CHARACTERS[job.ends] : '';
  const unshown = keepControls ? controls() : job.toTerminal ? without(controls(), '\t\n') : '';
  return {
    kept: asciiSet(keep + (set.reserved ?? '') + unshown + ends),
    plus: plus && job.parts?.separator !== ' ',
    keepEscapes: false,
    keepUnicode: false,
    lower: false,
    keepsLines,
  };
}

/** As a step of a chain, or a part of another command, a job `isInCells`: it is given each value alone. */
export function readCodingJob(
  command: Direction,
  reader: Reader,
  shape: Shape,
  plugins: CharsetPlugin,
  isInCells = false,
): CodingJob {
  const requested = readWishes(command, reader);
  const input = readInputJob(reader, plugins, shape);
  const selection = readSelection(reader, input.records, isInCells);
  const isExact = input.raw || reader.boolean('null') === true;
  const takesLines = command === 'encode' && input.records.fields.length === 0 && !selection.parts;
  if (takesLines && takesEveryField(input.records))
    reader.rejectPair(
      reader.get('format') ? 'format' : 'separator',
      `${input.records.format ?? ''} needs`.trim(),
      'field',
    );
  const work: Work = {
    command,
    ...input,
    choosesFormat: input.choosesFormat && !isExact && !selection.region && reader.get('lines') !== false,
    takes: takesLines ? 'whole lines' : undefined,
    isExact,
    toTerminal: command === 'decode' && !isExact && reader.get('terminal') === true,
    formulas: reader.boolean('formulas') ?? false,
    ...readRounds(command, reader),
    ...selection,
    ...readConversion(command, reader, requested, plugins),
  };
  const job = { ...work, ends: readEnds(reader, work), wholeLines: readWholeLines(reader, work) };
  const escapes = (command === 'encode' ? encodingEscapes : decodingEscapes)(
    requested,
    job,
    isInCells || takesCells(job),
  );
  if (isInCells || !job.choosesFormat) return { ...job, ...escapes };
  function inCells(options: Options): NonNullable<CodingJob['inCells']>['text'] {
    const { kept, plus, keepEscapes, parts } = readCodingJob(command, reader.with(options), shape, plugins, true);
    return { kept, plus, keepEscapes, parts };
  }
  return {
    ...job,
    ...escapes,
    inCells: { fields: inCells({}), text: inCells(hasCells(job.records) ? {} : { format: 'text' }) },
  };
}
