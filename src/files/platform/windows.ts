// Windows, and the ways of cmd.exe and PowerShell.

import { basename, delimiter, isAbsolute, join } from 'node:path';
import { isTerminal, terminalStream } from '../system/standard-streams.js';
import { fileStatus } from '../system/status.js';
import type { BorrowedInput, Platform } from './types.js';
import { StreamInput } from './stream-input.js';
import { expandWildcards } from './wildcards.js';

/** STATUS_CONTROL_C_EXIT, with which Windows ends a process on Ctrl+C or Ctrl+Break. */
const INTERRUPTED = 0xc000013a | 0;

const INSTALL_COMMANDS = {
  zstd: 'winget install Meta.Zstandard',
  xz: 'winget install TukaaniProject.XZUtils',
  bzip2: 'scoop install bzip2',
};

/** These names stand for devices in every folder. Node.js would make a file of one, which few programs could delete. */
function deviceNamed(path: string): string | undefined {
  const [, device] = /^(nul|con|prn|aux|com[1-9]|lpt[1-9]):?$/i.exec(basename(path)) ?? [];
  return device && `\\\\.\\${device}`;
}

let standardInput: StreamInput | undefined;

/** A read of the descriptor would block until there is input, and a console would give its own code page. */
function borrowInput(fd: number): BorrowedInput {
  const stream = (standardInput ??= new StreamInput(process.stdin));
  return { fd, stream, close: () => stream.close() };
}

/** libuv would look in the current folder first, where anyone who has sent us files may have put a program. */
function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder.replaceAll('"', ''), `${name}.exe`))
    .find((path) => isAbsolute(path) && fileStatus(path));
}

export const WINDOWS: Platform = {
  filesMatching: expandWildcards,
  // PowerShell reads a,b as an array, and the script that npm installs for a command passes that on as "a b".
  spacesLists: true,
  deviceNamed,
  borrowInput,
  reopenPipe: () => undefined,
  // A console shows bytes in its code page, unless they go through a terminal stream (nodejs/node#24550).
  console: (fd) => (isTerminal(fd) ? terminalStream(fd) : undefined),
  // The libuv of Node.js 20 reports a broken pipe as the end of a file, even to a writer.
  closedReaderCodes: ['EPIPE', 'EOF'],
  heldOpenCodes: ['EPERM', 'EBUSY', 'EACCES'],
  copyAcl: () => false,
  haveAcls: () => undefined,
  writersOfFiles: () => new Map(),
  ignoresCase: true,
  // Node.js gives SIGHUP when the console's window is closed.
  signals: ['SIGINT', 'SIGBREAK', 'SIGHUP'],
  endBy: () => process.exit(INTERRUPTED),
  findProgram,
  installCommand: (program) => INSTALL_COMMANDS[program],
  pageCommand: 'powershell -Command "start (urlmill page)"',
};
