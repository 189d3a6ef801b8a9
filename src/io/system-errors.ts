import { UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import { getSystemErrorMap } from './built-ins.js';

/** The system's name for what went wrong, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A system error as one line that names the file. Other errors pass as they are. */
export function ioError(error: unknown, action: 'read' | 'write', name: string): unknown {
  const { errno, code } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined || code === undefined) return error;
  const cause = code === 'EISDIR' ? 'is a directory' : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return new UrlmillError(code, `cannot ${action} ${visible(name)}: ${cause}`);
}

/** A fault in the data, with the name of its input in front. */
export function inInput<Problem>(name: string, error: Problem): Problem | UrlmillError {
  if (!(error instanceof UrlmillError) || error.offset === undefined) return error;
  return new UrlmillError(error.code, `${visible(name)}: ${error.message}`, { offset: error.offset, line: error.line });
}
