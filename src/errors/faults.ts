// What can be wrong with data, and how the warnings of an input are gathered.

import { UrlmillError } from './errors.js';

/** Where something is in an input. */
export interface Position {
  /** Bytes before it. */
  offset: number;
  /** Its line, from 1. */
  line: number;
}

/** What each fault does to a job. A `warning` never stops it, and an `error` always does. The others are warnings unless their condition holds. */
export const OUTCOMES = {
  'line-end': 'warning',
  'no-url': 'warning',
  'quoted-field': 'warning',
  formula: 'warning',
  'text-in-pair': 'warning',
  'needs-base': 'warning',
  'json-number': 'warning',
  'malformed-escape': 'error if strict',
  'invalid-utf8': 'error if strict',
  'invalid-text': 'error if strict',
  'still-encoded': 'error if strict',
  'invalid-json': 'error if strict',
  'chosen-object': 'error if strict',
  'duplicate-key': 'error if strict',
  'field-not-found': 'error if strict',
  'extra-columns': 'error if strict',
  'invalid-url': 'error if strict',
  'text-around-url': 'error if strict',
  'no-query': 'error if strict',
  'no-segment': 'error if strict',
  'declared-encoding': 'error if strict',
  'host-changed': 'error if strict',
  'host-left': 'error if strict',
  'doubtful-end': 'error if strict, or masking in place',
  'quoted-printable': 'error if strict, masking or in place',
  'serialized-length': 'error if strict, or in a chain with mask in place',
  'missing-field': 'error, unless other inputs may have it',
  'unclosed-region': 'error, except in urlenc',
  'unclear-separator': 'error',
  'url-as-form': 'error',
  'serialized-string': 'error',
  'converted-xml': 'error',
  unmappable: 'error',
  'too-long': 'error',
  'unclosed-quote': 'error',
  'missing-header': 'error',
  'other-header': 'error',
  'needs-format': 'error',
  'needs-field': 'error',
  'mixed-encodings': 'error',
  'existing-key': 'error',
  'prefix-of-list': 'error',
} as const;

export type FaultCode = keyof typeof OUTCOMES;

/** What of a job decides whether a fault stops it. */
export interface Severity {
  strict: boolean;
  /** The output replaces an input, so what would else be a warning of lost text is an error. */
  inPlace?: boolean;
  /** It masks secrets, and so must not take bytes that hide them for text. Masking may be its `only` edit. */
  masks?: 'only' | 'too' | undefined;
  /** Other inputs or slices may have the fields that this one lacks. */
  hasOtherInputs?: boolean;
  /** As in the Go tool urlenc, a region that never closes is no error. */
  allowsOpenRegion?: boolean;
}

export function isFatal(code: FaultCode, job: Severity): boolean {
  const { strict, inPlace = false, masks } = job;
  return {
    warning: false,
    'error if strict': strict,
    'error if strict, or masking in place': strict || (inPlace && !!masks),
    'error if strict, masking or in place': strict || inPlace || !!masks,
    'error if strict, or in a chain with mask in place': strict || (inPlace && masks === 'too'),
    'error, unless other inputs may have it': !job.hasOtherInputs,
    'error, except in urlenc': !job.allowsOpenRegion,
    error: true,
  }[OUTCOMES[code]];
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

/** In place of the offset of a fault that concerns the input as a whole. Its message gives no position. */
export const WHOLE_INPUT = -1;

/** A slice does not count the lines before it. No number of further lines brings this up to 1. */
export const UNKNOWN_LINE = Number.MIN_SAFE_INTEGER;

/** What ends the message of a counted warning. */
export function suchCount(count: number, unit: Unit): string {
  return ` (${count} such ${unit}${count === 1 ? '' : 's'})`;
}

export function errorOf(fault: Fault): UrlmillError {
  const { code, offset, reason, count, unit = 'line' } = fault;
  const line = fault.line >= 1 ? fault.line : undefined;
  const place = offset === WHOLE_INPUT ? '' : `${line ? `line ${line}, ` : ''}byte offset ${offset}: `;
  return new UrlmillError(code, place + reason + (count === undefined ? '' : suchCount(count, unit)), {
    offset: Math.max(0, offset),
    line,
  });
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
