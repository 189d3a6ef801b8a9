import { locatedAt, UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { getSystemErrorMap } from './built-ins.js';

/** The system's name for what went wrong, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** We may not make a change, by the system's rules or the runtime's, or the file system has no such thing. */
const DENIALS = ['EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'ERR_ACCESS_DENIED', 'ERR_NOT_IMPLEMENTED'];

export function rethrowUnlessDenied(error: unknown): void {
  if (!DENIALS.includes(codeOf(error) ?? '')) throw error;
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

export function cannot(action: IoError['action'], file: string, code: string, cause: string): IoError {
  return locatedAt({ file }, new IoError(action, code, `cannot ${action} ${visible(file)}: ${cause}`));
}

/** A system error as one line that names the file. Other errors pass as they are. */
export function ioError(error: unknown, action: IoError['action'], name: string): unknown {
  const { errno, code } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined || code === undefined) return error;
  const cause = code === 'EISDIR' ? 'is a directory' : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return cannot(action, name, code, cause);
}

/** An error or a warning about a file as a whole. */
export function aboutFile(file: string, code: string, reason: string): UrlmillError {
  return locatedAt({ file }, new UrlmillError(code, `${visible(file)}: ${reason}`));
}

/** An error that came up at an input. A fault in the data gets the input's name in front. */
export function inInput<Problem>(file: string, error: Problem): Problem | UrlmillError {
  if (file === '') return error;
  const isFault = error instanceof UrlmillError && error.offset !== undefined;
  return locatedAt(
    { file },
    isFault ? new UrlmillError(error.code, `${visible(file)}: ${error.message}`, error) : error,
  );
}

/** An error as plain data, which can pass between threads. */
export type Failure = Pick<UrlmillError, 'code' | 'message' | 'offset' | 'line'> & {
  action?: IoError['action'];
  file?: string | undefined;
};

export function failureOf(error: UrlmillError): Failure {
  const { code, message, offset, line, file } = error;
  return { code, message, offset, line, file, ...(error instanceof IoError && { action: error.action }) };
}

export function errorFor(failure: Failure): UrlmillError {
  const { action, code, message, file } = failure;
  const error = action ? new IoError(action, code, message) : new UrlmillError(code, message, failure);
  return file === undefined ? error : locatedAt({ file }, error);
}
