// What can be wrong with data, and how the warnings of an input are gathered.

import { UrlmillError } from './errors.js';

/** Where something is in an input. */
export interface Position {
  /** Bytes before it. */
  offset: number;
  /** Its line, from 1. */
  line: number;
}

/** What can be wrong with data. */
export type FaultCode =
  | (typeof ALWAYS_FATAL)[number]
  | (typeof NEVER_FATAL)[number]
  | (typeof FATAL_IN_PLACE)[number]
  | 'serialized-length'
  | 'host-changed'
  | 'value-cut'
  | 'host-left'
  | 'pair-outside-url'
  | 'malformed-escape'
  | 'invalid-utf8'
  | 'invalid-text'
  | 'unclosed-region'
  | 'invalid-url'
  | 'invalid-json'
  | 'tab-in-line'
  | 'text-around-url'
  | 'url-as-form'
  | 'field-not-found'
  | 'chosen-object'
  | 'duplicate-key'
  | 'extra-columns'
  | 'still-encoded';

// Other faults stop a strict job, and are warnings otherwise.
const ALWAYS_FATAL = [
  'unmappable',
  'too-long',
  'unclosed-quote',
  'missing-header',
  'needs-format',
  'mixed-encodings',
  'existing-key',
  'prefix-of-list',
] as const;
const NEVER_FATAL = [
  'byte-order-mark',
  'missing-field',
  'quoted-field',
  'unclear-separator',
  'formula',
  'dropped-mark',
  'text-in-pair',
  'second-header',
  'har-file',
  'needs-base',
  'json-number',
  'missing-scheme',
] as const;
/** Where the output replaces the input, what these tell of would be lost for good. */
const FATAL_IN_PLACE = ['doubtful-end', 'quoted-printable', 'declared-encoding'] as const;
/** Those of an input as a whole, whose messages give no position. */
const UNPLACED: readonly FaultCode[] = [
  'missing-header',
  'needs-format',
  'missing-field',
  'unclear-separator',
  'dropped-mark',
  'second-header',
  'har-file',
];

/** What of a job decides whether a fault stops it. */
interface Severity {
  strict: boolean;
  inPlace?: boolean;
  masks?: 'only' | 'too' | undefined;
}

export function isFatal(code: FaultCode, { strict, inPlace, masks }: Severity): boolean {
  // Data that no longer loads is a lesser harm than a secret that stays.
  if (code === 'serialized-length' && inPlace && masks !== 'only') return true;
  const isAmong = (codes: readonly FaultCode[]): boolean => codes.includes(code);
  return isAmong(ALWAYS_FATAL) || (strict && !isAmong(NEVER_FATAL)) || (inPlace === true && isAmong(FATAL_IN_PLACE));
}

export type Unit = 'line' | 'record' | 'cell' | 'value' | 'escape';

/** A fault as plain data, so that it can pass between threads. */
export interface Fault extends Position {
  code: FaultCode;
  reason: string;
  /** For faults that are counted: how many there are, and of what. */
  count?: number | undefined;
  unit?: Unit | undefined;
}

/** A slice does not count the lines before it. No number of further lines brings this up to 1. */
export const UNKNOWN_LINE = Number.MIN_SAFE_INTEGER;

/** What ends the message of a counted warning. */
export function suchCount(count: number, unit: Unit): string {
  return ` (${count} such ${unit}${count === 1 ? '' : 's'})`;
}

export function errorOf(fault: Fault): UrlmillError {
  const { code, offset, reason, count, unit = 'line' } = fault;
  const line = fault.line >= 1 ? fault.line : undefined;
  const place = UNPLACED.includes(code) ? '' : `${line ? `line ${line}, ` : ''}byte offset ${offset}: `;
  return new UrlmillError(code, place + reason + (count === undefined ? '' : suchCount(count, unit)), { offset, line });
}

/** Where the faults go that do not stop the job. */
export interface Warnings {
  wants(code: FaultCode): boolean;
  add(fault: Fault): void;
}

export function isWanted(code: FaultCode, known: readonly Fault[]): boolean {
  return known.every((fault) => fault.code !== code || fault.count !== undefined);
}

/** One warning of each kind for an input: the first. A counted kind is told at the end, with its total. */
export class WarningLog implements Warnings {
  constructor(
    private readonly tell: (fault: Fault) => void = () => undefined,
    readonly faults: Fault[] = [],
  ) {}

  wants(code: FaultCode): boolean {
    return isWanted(code, this.faults);
  }

  add(fault: Fault): void {
    const known = this.faults.find(({ code }) => code === fault.code);
    if (known?.count !== undefined) known.count += fault.count ?? 0;
    if (known) return;
    this.faults.push({ ...fault });
    if (fault.count === undefined) this.tell(fault);
  }

  finish(): void {
    for (const fault of this.faults) if (fault.count !== undefined) this.tell(fault);
  }
}
