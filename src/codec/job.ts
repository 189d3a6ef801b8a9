// Checks options and resolves them into a job: plain data that any thread can code from.

import { FRAGMENT, INSIDE, LONGEST_DELIMITER, PATH, QUERY, VALUE } from '../../assembly/contract.js';
import { type AsciiSet, asciiSet } from './ascii-set.js';
import type { Host } from './codec.js';
import { OptionReader, type Spelling } from './option-reader.js';
import type { Options, Part } from './options.js';
import { setNames, SETS } from './sets.js';

export type Direction = 'encode' | 'decode';

export const MOST_ROUNDS = 100;
const MOST_FIELDS = 1_000_000_000;
const DEFAULT_DELIMITER = ';;;';
const LINE_ENDS = '\r\n';
const PART_MARKS: Record<Part, number> = { path: PATH, query: QUERY, values: VALUE, fragment: FRAGMENT };

export const UTF8 = 'utf-8';
/** Bytes taken as U+0000 to U+00FF. The Encoding Standard has no label for it. */
export const LATIN1 = 'isomorphic';
/** The one charset in which a byte's meaning depends on the bytes before it. */
export const STATEFUL_CHARSET = 'iso-2022-jp';

export const INPUT_OPTIONS = ['strict', 'raw', 'inputEncoding'] as const;
export const CODING_OPTIONS = [
  ...(['set', 'keep', 'escape', 'plus', 'keepEscapes', 'keepControls', 'lower', 'rounds'] as const),
  ...(['region', 'part', 'field', 'separator', 'charset', 'fallbackCharset', 'unmappable', 'nfc', 'lines'] as const),
  ...INPUT_OPTIONS,
] satisfies (keyof Options)[];

type Reader = OptionReader<keyof Options>;

/** How the input is read: what every job has. */
export interface InputJob {
  strict: boolean;
  raw: boolean;
  inputEncoding: string | undefined;
  spelling: Spelling;
}

export interface Region {
  left: string;
  right: string;
  keep: boolean;
}

export interface Parts {
  /** The marks of the wanted parts. */
  marks: number[];
  field: number;
  /** Empty if the whole line is the field. */
  separator: string;
}

export interface CodingJob extends InputJob {
  kind: Direction;
  /** Encode: the bytes left as they are. Decode: the bytes whose escapes are left. */
  kept: AsciiSet;
  plus: boolean;
  keepEscapes: boolean;
  lower: boolean;
  rounds: number;
  /** `rounds` is only a ceiling: running out of escapes is the aim, not a fault. */
  untilStable: boolean;
  /** `%uXXXX` is an escape. */
  units: boolean;
  region: Region | undefined;
  parts: Parts | undefined;
  charset: string;
  fallbackCharset: string | undefined;
  unmappable: NonNullable<Options['unmappable']>;
  nfc: boolean;
  /** CR and LF divide the input into lines. */
  lines: boolean;
  /** A line can be coded only once all of it is there. */
  wholeLines: boolean;
}

function readEncoding<Name extends string>(reader: OptionReader<Name>, name: Name, host: Host): string | undefined {
  const label = reader.string(name);
  if (label === undefined) return undefined;
  const expected = 'a label of the Encoding Standard, such as utf-8, windows-1252, gbk or shift_jis';
  return (isUtf8Label(label) ? UTF8 : host.charsets?.nameOf(label)) ?? reader.reject(name, expected);
}

export function isUtf8Label(label: string): boolean {
  return /^utf-?8$/i.test(label);
}

export function readCharset<Name extends string>(
  reader: OptionReader<Name>,
  name: Name,
  host: Host,
): string | undefined {
  const charset = readEncoding(reader, name, host);
  return charset?.startsWith('utf-16') ? reader.reject(name, 'a charset that has ASCII as single bytes') : charset;
}

export function readInputJob(reader: OptionReader<(typeof INPUT_OPTIONS)[number]>, host: Host): InputJob {
  const raw = reader.boolean('raw') ?? false;
  const inputEncoding = readEncoding(reader, 'inputEncoding', host);
  if (raw && inputEncoding !== undefined) reader.rejectPair('inputEncoding', 'does not go with', 'raw');
  return { strict: reader.boolean('strict') ?? false, raw, inputEncoding, spelling: reader.spelling };
}

function readRegion(reader: Reader): Region | undefined {
  const value = reader.get('region') ?? false;
  if (value === false) return undefined;
  if (value !== true && typeof value !== 'object') reader.reject('region', 'true, false or {left, right, keep}');
  const region = new OptionReader(value === true ? {} : value, ['left', 'right', 'keep'], reader.spelling);
  const fits = (text: string): boolean => text !== '' && new TextEncoder().encode(text).length <= LONGEST_DELIMITER;
  const delimiter = (side: 'left' | 'right'): string =>
    region.string(side, `a delimiter of 1 to ${LONGEST_DELIMITER} bytes`, fits) ?? DEFAULT_DELIMITER;
  return { left: delimiter('left'), right: delimiter('right'), keep: region.boolean('keep') ?? false };
}

function readPartMarks(reader: Reader): number[] | undefined {
  const value = reader.get('part');
  if (value === undefined) return undefined;
  const names: unknown = typeof value === 'string' ? value.split(',').map((name) => name.trim()) : value;
  const expected = `one or more of ${Object.keys(PART_MARKS).join(', ')}`;
  if (!Array.isArray(names) || names.length === 0) return reader.reject('part', expected);
  const marks = new Set(
    names.map((name: Part) =>
      Object.hasOwn(PART_MARKS, name) ? PART_MARKS[name] : reader.reject('part', expected, name),
    ),
  );
  // The query holds the values.
  if (marks.has(QUERY)) marks.delete(VALUE);
  return [...marks];
}

function readParts(reader: Reader): Parts | undefined {
  const marks = readPartMarks(reader);
  const field = reader.count('field', MOST_FIELDS);
  const isSeparator = (text: string): boolean => /^\p{ASCII}$/u.test(text) && !LINE_ENDS.includes(text);
  const separator = reader.string('separator', 'one ASCII character other than CR and LF', isSeparator);
  if (field !== undefined) return { marks: marks ?? [INSIDE], field, separator: separator ?? '\t' };
  if (separator !== undefined) reader.rejectPair('separator', 'needs', 'field');
  return marks && { marks, field: 1, separator: '' };
}

function readRounds(reader: Reader, kind: Direction): number {
  if (kind === 'encode') return reader.count('rounds', MOST_ROUNDS) ?? 1;
  return reader.get('rounds') === 'auto' ? MOST_ROUNDS : (reader.count('rounds', MOST_ROUNDS, ', or auto') ?? 1);
}

function controls(): string {
  return String.fromCharCode(...Array(0x20).keys(), 0x7f);
}

/** Whether the job works on text, where others work on bytes as they are. */
export function converts(job: CodingJob): boolean {
  return job.charset !== UTF8 || job.units || (job.kind === 'encode' ? job.nfc : job.fallbackCharset !== undefined);
}

export function spansLines(region: Region | undefined): boolean {
  return region !== undefined && /[\r\n]/.test(region.left + region.right);
}

/** `shape` is whether the input is one value or, as files and streams are, a text of lines. */
export function readCodingJob(kind: Direction, reader: Reader, shape: 'value' | 'text', host: Host): CodingJob {
  const input = readInputJob(reader, host);
  const set = SETS[reader.choice('set', setNames()) ?? 'rfc3986'];
  const keep = reader.ascii('keep');
  const escape = reader.ascii('escape');
  const keepControls = reader.boolean('keepControls');
  const rounds = readRounds(reader, kind);
  const region = readRegion(reader);
  const parts = readParts(reader);
  if (region && parts) reader.rejectPair(parts.separator ? 'field' : 'part', 'does not go with', 'region');

  const named = readCharset(reader, 'charset', host);
  const fallback = readCharset(reader, 'fallbackCharset', host);
  const fallbackCharset = kind === 'decode' && fallback !== UTF8 ? fallback : undefined;
  const charset = named ?? (set.units && !fallbackCharset ? LATIN1 : UTF8);
  if (fallbackCharset && charset !== UTF8) reader.rejectPair('fallbackCharset', 'does not go with', 'charset');
  const units = set.units === true && (kind === 'decode' || charset === LATIN1);

  const byLine = parts !== undefined || fallbackCharset !== undefined;
  const lines = (reader.boolean('lines') ?? shape === 'text') && (byLine || !input.raw);
  const convertsInRounds = kind === 'decode' && rounds > 1 && (units || charset !== UTF8);
  const wholeLines = byLine || convertsInRounds || charset === STATEFUL_CHARSET;
  if (wholeLines && spansLines(region)) {
    const cause = fallbackCharset ? 'fallbackCharset' : named ? 'charset' : 'set';
    reader.rejectPair('region', 'with a line end in a delimiter does not go with this', cause);
  }

  let plus = reader.boolean('plus') ?? set.plus === true;
  let keepEscapes = reader.boolean('keepEscapes') ?? (set.keepEscapes === true && !keep.includes('%'));
  let kept: AsciiSet;
  if (kind === 'encode') {
    const escaped = escape + (plus ? '+' : '') + (keepEscapes ? '%' : '');
    kept = asciiSet(set.kept + keep + (lines ? LINE_ENDS : ''), escaped);
    plus &&= rounds === 1 && !(keep + escape).includes(' ') && parts?.separator !== '+';
    keepEscapes &&= !escape.includes('%');
  } else {
    kept = asciiSet(keep + (set.reserved ?? '') + (keepControls ? controls() : ''));
    plus &&= parts?.separator !== ' ';
  }
  return {
    ...input,
    kind,
    kept,
    plus,
    keepEscapes,
    lower: reader.boolean('lower') ?? false,
    rounds,
    untilStable: reader.get('rounds') === 'auto',
    units,
    region,
    parts,
    charset,
    fallbackCharset,
    unmappable: reader.choice('unmappable', ['error', 'html', 'replace'] as const) ?? 'error',
    nfc: reader.boolean('nfc') ?? false,
    lines,
    wholeLines,
  };
}
