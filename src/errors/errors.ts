import { quote } from './quote.js';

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
] as const;
const NEVER_FATAL = [
  'byte-order-mark',
  'missing-field',
  'quoted-field',
  'unclear-separator',
  'formula',
  'dropped-mark',
  'text-in-pair',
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
];

export function isFatal(code: FaultCode, { strict, inPlace }: { strict: boolean; inPlace?: boolean }): boolean {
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

/** Every error that urlmill throws, and every warning that it gives. */
export class UrlmillError extends Error {
  override readonly name: string = 'UrlmillError';
  /**
   * Such as `invalid-option` for bad use, `malformed-escape` for bad data, or the system's code, such as `ENOENT`.
   * docs/library.md lists them all.
   */
  readonly code: string;
  /** For bad data: the number of input bytes before the fault. A string counts as its UTF-8. */
  readonly offset: number | undefined;
  /** For bad data: the fault's line, from 1. */
  readonly line: number | undefined;

  constructor(code: string, message: string, position?: { offset?: number | undefined; line?: number | undefined }) {
    super(message);
    this.code = code;
    this.offset = position?.offset;
    this.line = position?.line;
  }
}

export function errorOf(fault: Fault): UrlmillError {
  const { code, line, offset, reason, count, unit = 'line' } = fault;
  const place = UNPLACED.includes(code) ? '' : `line ${line}, byte offset ${offset}: `;
  const others = count === undefined ? '' : ` (${count} such ${unit}${count === 1 ? '' : 's'})`;
  return new UrlmillError(code, place + reason + others, fault);
}

export function wrongArgument(name: string, expected: string, value: unknown): UrlmillError {
  return new UrlmillError('invalid-argument', `${name} must be ${expected}, not ${quote(value)}`);
}

export function expectString(name: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw wrongArgument(name, 'a string', value);
}

/** What making a string or an array threw, as `too-long` if the runtime has none so long. */
function asTooLong(error: unknown): unknown {
  const { code, name, message = '' } = (error ?? {}) as { code?: string; name?: string; message?: string };
  // Engines have no code for it, and each has its own words.
  const tooLong = code === 'ERR_STRING_TOO_LONG' || (name === 'RangeError' && /length|alloc|memory/i.test(message));
  return tooLong
    ? new UrlmillError('too-long', 'the result is longer than this runtime can hold; use a stream')
    : error;
}

/** For whatever makes a result that can be longer than its input. */
export function withinLimits<Result>(make: () => Result): Result {
  try {
    return make();
  } catch (error) {
    throw asTooLong(error);
  }
}
