// A job: checked options, resolved into plain data that any thread can work from.

import { NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { AsciiSet } from '../kernel/ascii-set.js';
import type { Ends } from '../kernel/boundaries.js';
import type { Parts } from '../kernel/kernel.js';
import type { Spelling } from './option-reader.js';
import type { Command, Options } from './options.js';

export type Direction = 'encode' | 'decode';

export const MOST_ROUNDS = 100;

export const UTF8 = 'utf-8';
/** Bytes taken as U+0000 to U+00FF. The Encoding Standard has no label for it. */
export const LATIN1 = 'isomorphic';
/** The one charset in which a byte's meaning depends on the bytes before it. */
export const STATEFUL_CHARSET = 'iso-2022-jp';

export const FORMATS = ['lines', 'csv', 'jsonl', 'log', 'text'] as const;

/** A column's number, from 1, or a name. */
export type Field = number | string;

/** How the input falls into records, and which of their fields a job is for. */
export interface Records {
  /** Nothing stands for `lines` where the user has not said so. */
  format: (typeof FORMATS)[number] | undefined;
  /** None for the whole line. */
  fields: Field[];
  separator: string | undefined;
  header: boolean;
}

/** How the input is read: what every job has. */
export interface InputJob {
  kind: Command;
  strict: boolean;
  raw: boolean;
  inputEncoding: string | undefined;
  spelling: Spelling;
  records: Records;
  /** The output replaces an input, so what would else be a warning of lost text is an error. */
  inPlace?: boolean;
  /** What divides the input into lines. */
  ends: Ends;
}

export interface Region {
  left: string;
  right: string;
  keep: boolean;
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
  escapeTrailBytes: boolean;
  nfc: boolean;
  /** Decode only what is safe to read. */
  iri: boolean;
  /** Decoding may make a CSV cell start as a spreadsheet's formula does. */
  formulas: boolean;
  /** Escapes that do not decode to UTF-8 stay as they are written. */
  keepsInvalid: boolean;
  /** A line can be coded only once all of it is there. */
  wholeLines: boolean;
}

/** Whether the job works on text, where others work on bytes as they are. */
export function converts(job: CodingJob): boolean {
  return (
    job.iri ||
    job.charset !== UTF8 ||
    job.units ||
    (job.kind === 'encode' ? job.nfc : job.fallbackCharset !== undefined)
  );
}

/** Whether it converts so few lines that it pays to tell them from the others first. */
export function hasShortcut(job: CodingJob): boolean {
  if (job.region || job.units || job.charset !== UTF8) return false;
  if (job.kind === 'encode') return job.nfc;
  // A strict job checks each round for malformed escapes.
  const checksRounds = job.strict && job.rounds > 1 && !job.untilStable;
  return job.fallbackCharset !== undefined && job.ends === TEXT_ENDS && !job.parts && !checksRounds;
}

/** Whether a job's values are parts of records, and not whole lines. */
export function hasCells({ fields, format }: Records): boolean {
  return fields.length > 0 || format === 'text';
}

export function hasRecords({ records }: InputJob): boolean {
  return hasCells(records) || records.header;
}

/** Whether a format has to find the job's fields. One numbered field of a line is quicker done with marks. */
export function takesCells({ records, parts }: Pick<CodingJob, 'records' | 'parts'>): boolean {
  return hasCells(records) && !parts?.separator;
}

/** A job that writes rows takes this in place of an empty value, and gives a blank line's row for it. */
export function blankValue({ ends }: InputJob): string {
  return ends === NO_ENDS ? ' ' : '\n';
}

export function spansLines(region: Region | undefined): boolean {
  return region !== undefined && /[\r\n\0]/.test(region.left + region.right);
}
