import { quote } from './quote.js';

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
  /** From `many` and `column`: which value, from 0. */
  declare readonly index?: number;
  /** From a job on files: the path of the input or the output, as it was given. */
  declare readonly file?: string;

  constructor(code: string, message: string, position?: { offset?: number | undefined; line?: number | undefined }) {
    super(message);
    this.code = code;
    this.offset = position?.offset;
    this.line = position?.line;
    // Until its trace has been read, V8 holds on to the objects of every call in it, and so to the buffers of a run.
    Reflect.get(this, 'stack');
  }
}

/** Adds to one of our errors where it arose, unless it says so already. */
export function locatedAt<Problem>(place: { index: number } | { file: string }, error: Problem): Problem {
  return error instanceof UrlmillError && !('index' in error || 'file' in error) ? Object.assign(error, place) : error;
}

export function usageError(message: string): UrlmillError {
  return new UrlmillError('invalid-option', message);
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
