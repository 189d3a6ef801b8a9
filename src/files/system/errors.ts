import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { getSystemErrorMap } from './built-ins.js';

/** The system's name for what went wrong, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A file could not be read or written. The code is the system's. */
export class IoError extends UrlmillError {
  constructor(
    readonly action: 'read' | 'write',
    code: string,
    message: string,
  ) {
    super(code, message);
  }
}

/** A system error as one line that names the file. Other errors pass as they are. */
export function ioError(error: unknown, action: IoError['action'], name: string): unknown {
  const { errno, code } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined || code === undefined) return error;
  const cause = code === 'EISDIR' ? 'is a directory' : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return new IoError(action, code, `cannot ${action} ${visible(name)}: ${cause}`);
}

/** A fault in the data, with the name of its input in front. */
export function inInput<Problem>(name: string, error: Problem): Problem | UrlmillError {
  if (!(error instanceof UrlmillError) || error.offset === undefined) return error;
  return new UrlmillError(error.code, `${visible(name)}: ${error.message}`, { offset: error.offset, line: error.line });
}

/** An error as plain data, which can pass between threads. */
export type Failure = Pick<UrlmillError, 'code' | 'message' | 'offset' | 'line'> & { action?: IoError['action'] };

export function failureOf(error: UrlmillError): Failure {
  const { code, message, offset, line } = error;
  return { code, message, offset, line, ...(error instanceof IoError && { action: error.action }) };
}

export function errorFor(failure: Failure): UrlmillError {
  const { action, code, message } = failure;
  return action ? new IoError(action, code, message) : new UrlmillError(code, message, failure);
}
