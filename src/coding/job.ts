// The job of `encode` or `decode`: its checked options, as plain data that any thread can work from.

import { TEXT_ENDS } from '../../assembly/contract.js';
import type { AsciiSet } from '../kernel/ascii-set.js';
import type { Parts } from '../kernel/kernel.js';
import { UTF8 } from '../options/charsets.js';
import { hasCells, type InputJob } from '../options/input.js';

export type Direction = 'encode' | 'decode';

export const MOST_ROUNDS = 100;
export const UNMAPPABLE = ['error', 'html', 'replace'] as const;

export interface Region {
  left: string;
  right: string;
  keep: boolean;
}

export interface CodingJob extends InputJob {
  command: Direction;
  /** Encode: the bytes left as they are. Decode: the bytes whose escapes are left. */
  kept: AsciiSet;
  plus: boolean;
  keepEscapes: boolean;
  keepUnicode: boolean;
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
  unmappable: (typeof UNMAPPABLE)[number];
  escapeTrailBytes: boolean;
  nfc: boolean;
  /** Decode only what is safe to read. */
  iri: boolean;
  /** Decoding may make a CSV cell start as a spreadsheet's formula does. */
  formulas: boolean;
  /** Escaped line ends stay, though no option says so, and the user is told. */
  keepsLines: boolean;
  /** Escapes of U+0080 to U+009F stay, which a terminal may obey. */
  toTerminal: boolean;
  /** What differs for an input that is found to have fields, or to be a text. */
  inCells?: Record<'fields' | 'text', Pick<CodingJob, 'kept' | 'plus' | 'keepEscapes' | 'parts'>>;
  /** A line can be coded only once all of it is there. */
  wholeLines: boolean;
}

/** These formats can hold only text. */
export const holdsOnlyText = ({ records: { format } }: InputJob): boolean => format === 'jsonl' || format === 'text';

/** Whether escapes that do not decode to text stay as they are written. */
export function keepsInvalid(job: CodingJob): boolean {
  return job.command === 'decode' && (!job.isExact || holdsOnlyText(job));
}

/** Whether the job works on text, where others work on bytes as they are. */
export function converts(job: CodingJob): boolean {
  return (
    job.iri ||
    job.charset !== UTF8 ||
    job.units ||
    (job.command === 'encode' ? job.nfc : job.fallbackCharset !== undefined)
  );
}

/** Whether it converts so few lines that it pays to tell them from the others first. */
export function hasShortcut(job: CodingJob): boolean {
  if (job.region || job.units || job.toTerminal || job.charset !== UTF8) return false;
  if (job.command === 'encode') return job.nfc;
  // A strict job checks each round for malformed escapes.
  const checksRounds = job.strict && job.rounds > 1 && !job.untilStable;
  return job.fallbackCharset !== undefined && job.ends === TEXT_ENDS && !job.parts && !checksRounds;
}

/** Whether a format has to find the job's fields. One numbered field of a line is quicker done with marks. */
export function takesCells({ records, parts }: Pick<CodingJob, 'records' | 'parts'>): boolean {
  return hasCells(records) && !parts?.separator;
}

export function spansLines(region: Region | undefined): boolean {
  return region !== undefined && /[\r\n\0]/.test(region.left + region.right);
}
