// Linux, macOS and their kin.

import { fs } from '../system/built-ins.js';
import { copyAcl, haveAcls } from './acl.js';
import type { BorrowedInput, Platform } from './types.js';
import { writersOfFiles } from './writers.js';

const IS_LINUX = process.platform === 'linux';
const IS_MAC = process.platform === 'darwin';

function reopenPipe(fd: number, access: number): number | undefined {
  try {
    if (!IS_LINUX || !fs.fstatSync(fd).isFIFO()) return undefined;
    return fs.openSync(`/proc/self/fd/${fd}`, access | fs.constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}

/** One that cannot be reopened is made non-blocking for the time being. */
function borrowInput(inherited: number): BorrowedInput {
  const fd = reopenPipe(inherited, fs.constants.O_RDONLY);
  if (fd !== undefined) return { fd, close: () => fs.closeSync(fd) };
  // The stream stays unread.
  const { _handle: handle } = process.stdin.pause() as { _handle?: { setBlocking?(blocking: boolean): void } };
  handle?.setBlocking?.(false);
  return { fd: inherited, close: () => handle?.setBlocking?.(true) };
}

export const UNIX: Platform = {
  filesMatching: (argument) => [argument],
  spacesLists: false,
  deviceNamed: () => undefined,
  borrowInput,
  reopenPipe,
  console: () => undefined,
  // A socket reports it as a reset.
  closedReaderCodes: ['EPIPE', 'ECONNRESET'],
  heldOpenCodes: [],
  // Elsewhere a list has no bearing on the mode.
  copyAcl: IS_LINUX ? copyAcl : () => true,
  haveAcls: IS_LINUX ? haveAcls : (paths) => paths.map(() => false),
  writersOfFiles: IS_LINUX ? writersOfFiles : () => new Map(),
  ignoresCase: IS_MAC,
  signals: ['SIGINT', 'SIGTERM', 'SIGHUP'],
  endBy: (signal) => void process.kill(process.pid, signal),
  findProgram: (name) => name,
  installCommand: (program) =>
    IS_MAC ? `brew install ${program}` : `apt install ${program === 'xz' ? 'xz-utils' : program}`,
  pageCommand: `${IS_MAC ? 'open' : 'xdg-open'} "$(urlmill page)"`,
};
