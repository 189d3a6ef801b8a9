// The options of encoding and decoding. Each rule takes what it depends on, and gives its part of the job.

import { asciiSet } from '../kernel/ascii-set.js';
import {
  type CodingJob,
  type Direction,
  LATIN1,
  LINE_ENDS,
  MOST_ROUNDS,
  spansLines,
  STATEFUL_CHARSET,
  UTF8,
} from './job.js';
import type { OptionReader } from './option-reader.js';
import type { Options } from './options.js';
import type { Plugins } from './plugins.js';
import { readCharset } from './read-charset.js';
import { INPUT_OPTIONS, readInputJob } from './read-input.js';
import { readSelection } from './read-selection.js';
import { type EncodeSet, setNames, SETS } from './sets.js';

export const CODING_OPTIONS = [
  ...(['set', 'keep', 'escape', 'plus', 'keepEscapes', 'keepControls', 'lower', 'rounds'] as const),
  ...(['region', 'part', 'field', 'separator', 'charset', 'fallbackCharset', 'unmappable', 'nfc', 'lines'] as const),
  'escapeTrailBytes',
  ...INPUT_OPTIONS,
] satisfies (keyof Options)[];

/** Whether the input is one value or, as files and streams are, a text of lines. */
export type Shape = 'value' | 'text';

type Reader = OptionReader<keyof Options>;
type Rounds = Pick<CodingJob, 'rounds' | 'untilStable'>;
type Conversion = Pick<CodingJob, 'charset' | 'fallbackCharset' | 'units' | 'unmappable' | 'escapeTrailBytes' | 'nfc'>;
type Lines = Pick<CodingJob, 'lines' | 'wholeLines'>;
type Escapes = Pick<CodingJob, 'kept' | 'plus' | 'keepEscapes' | 'lower'>;

/** What was asked for, before the rules of a direction apply. */
interface Wishes extends Omit<Escapes, 'kept'> {
  set: EncodeSet;
  keep: string;
  escape: string;
  keepControls: boolean;
}

function readWishes(reader: Reader): Wishes {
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

function readRounds(kind: Direction, reader: Reader): Rounds {
  if (kind === 'decode' && reader.get('rounds') === 'auto') return { rounds: MOST_ROUNDS, untilStable: true };
  return { rounds: reader.count('rounds', MOST_ROUNDS, kind === 'decode' ? ', or auto' : '') ?? 1, untilStable: false };
}

function readConversion(kind: Direction, reader: Reader, set: EncodeSet, plugins: Plugins): Conversion {
  const named = readCharset(reader, 'charset', plugins);
  const fallback = readCharset(reader, 'fallbackCharset', plugins);
  const fallbackCharset = kind === 'decode' && fallback !== UTF8 ? fallback : undefined;
  const charset = named ?? (set.units && !fallbackCharset ? LATIN1 : UTF8);
  if (fallbackCharset && charset !== UTF8) reader.rejectPair('fallbackCharset', 'does not go with', 'charset');
  return {
    charset,
    fallbackCharset,
    units: set.units === true && (kind === 'decode' || charset === LATIN1),
    unmappable: reader.choice('unmappable', ['error', 'html', 'replace'] as const) ?? 'error',
    escapeTrailBytes: reader.boolean('escapeTrailBytes') ?? false,
    nfc: reader.boolean('nfc') ?? false,
  };
}

function readLines(reader: Reader, shape: Shape, job: Omit<CodingJob, keyof (Lines & Escapes)>): Lines {
  const byLine = job.parts !== undefined || job.fallbackCharset !== undefined;
  const convertsInRounds = job.kind === 'decode' && job.rounds > 1 && (job.units || job.charset !== UTF8);
  const wholeLines = byLine || convertsInRounds || job.charset === STATEFUL_CHARSET;
  if (wholeLines && spansLines(job.region)) {
    const cause = job.fallbackCharset ? 'fallbackCharset' : reader.get('charset') ? 'charset' : 'set';
    reader.rejectPair('region', 'with a line end in a delimiter does not go with this', cause);
  }
  return { wholeLines, lines: (reader.boolean('lines') ?? shape === 'text') && (byLine || !job.raw) };
}

function encodingEscapes(wishes: Wishes, job: Omit<CodingJob, keyof Escapes>): Escapes {
  const { set, keep, escape, plus, keepEscapes, lower } = wishes;
  const escaped = escape + (plus ? '+' : '') + (keepEscapes ? '%' : '');
  return {
    kept: asciiSet(set.kept + keep + (job.lines ? LINE_ENDS : ''), escaped),
    plus: plus && job.rounds === 1 && !(keep + escape).includes(' ') && job.parts?.separator !== '+',
    keepEscapes: keepEscapes && !escape.includes('%'),
    lower,
  };
}

function decodingEscapes(wishes: Wishes, job: Omit<CodingJob, keyof Escapes>): Escapes {
  const { set, keep, keepControls, plus } = wishes;
  const controls = keepControls ? String.fromCharCode(...Array(0x20).keys(), 0x7f) : '';
  return {
    kept: asciiSet(keep + (set.reserved ?? '') + controls),
    plus: plus && job.parts?.separator !== ' ',
    keepEscapes: false,
    lower: false,
  };
}

export function readCodingJob(kind: Direction, reader: Reader, shape: Shape, plugins: Plugins): CodingJob {
  const wishes = readWishes(reader);
  const work = {
    kind,
    ...readInputJob(reader, plugins),
    ...readRounds(kind, reader),
    ...readSelection(reader),
    ...readConversion(kind, reader, wishes.set, plugins),
  };
  const job = { ...work, ...readLines(reader, shape, work) };
  return { ...job, ...(kind === 'encode' ? encodingEscapes : decodingEscapes)(wishes, job) };
}
