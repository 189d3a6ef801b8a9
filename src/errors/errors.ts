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
  | 'malformed-escape'
  | 'invalid-utf8'
  | 'invalid-text'
  | 'unmappable'
  | 'unclosed-region'
  | 'too-long'
  | 'invalid-url'
  | 'byte-order-mark';

/** Other faults stop a strict job, and are warnings otherwise. */
export const ALWAYS_FATAL: readonly FaultCode[] = ['unmappable'];
export const NEVER_FATAL: readonly FaultCode[] = ['byte-order-mark'];

/** A fault as plain data, so that it can pass between threads. */
export interface Fault extends Position {
  code: FaultCode;
  reason: string;
  /** For faults that are counted: how many lines have it. */
  count?: number;
}

/** Every error that urlmill throws, and every warning that it gives. */
export class UrlmillError extends Error {
  override readonly name: string = 'UrlmillError';
  /**
   * Bad use: `invalid-option`, `invalid-argument`, `target-too-small`.
   * Bad data: `malformed-escape`, `invalid-utf8`, `invalid-text`, `unmappable`, `unclosed-region`,
   * `too-long`, `invalid-url`, `unreadable-input`.
   * Otherwise `worker-failed`, or the system's code, such as `ENOENT`.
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
  const others = fault.count === undefined ? '' : ` (${fault.count} such ${fault.count === 1 ? 'line' : 'lines'})`;
  const message = `line ${fault.line}, byte offset ${fault.offset}: ${fault.reason}${others}`;
  return new UrlmillError(fault.code, message, fault);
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
