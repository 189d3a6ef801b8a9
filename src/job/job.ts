// A job: checked options, resolved into plain data that any thread can work from.

import type { AsciiSet } from '../kernel/ascii-set.js';
import type { Parts } from '../kernel/kernel.js';
import type { Spelling } from './option-reader.js';
import type { Options } from './options.js';

export type Direction = 'encode' | 'decode';

export const MOST_ROUNDS = 100;
export const LINE_ENDS = '\r\n';

export const UTF8 = 'utf-8';
/** Bytes taken as U+0000 to U+00FF. The Encoding Standard has no label for it. */
export const LATIN1 = 'isomorphic';
/** The one charset in which a byte's meaning depends on the bytes before it. */
export const STATEFUL_CHARSET = 'iso-2022-jp';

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
  /** CR and LF divide the input into lines. */
  lines: boolean;
  /** A line can be coded only once all of it is there. */
  wholeLines: boolean;
}

/** Whether the job works on text, where others work on bytes as they are. */
export function converts(job: CodingJob): boolean {
  return job.charset !== UTF8 || job.units || (job.kind === 'encode' ? job.nfc : job.fallbackCharset !== undefined);
}

export function spansLines(region: Region | undefined): boolean {
  return region !== undefined && /[\r\n]/.test(region.left + region.right);
}
