// All that differs between Windows and the other systems.

import type { WriteStream } from 'node:tty';
import type { Compression } from '../../streams/sniff.js';
import type { StreamInput } from './stream-input.js';

/** A standard input that is no regular file, opened so that a wait for it can be given up. */
export interface BorrowedInput {
  fd: number;
  /** If it is there, the input is read through it, on the main thread, and not by its descriptor. */
  stream?: StreamInput;
  close(): void;
}

export interface Platform {
  /** The files that an argument of a command stands for, where the shell has not seen to that. */
  filesMatching: (argument: string) => string[];
  /** A list between commas may reach a command with spaces in their place. */
  spacesLists: boolean;
  /** The path that opens a device, for a name of one that Node.js would take for a file's. */
  deviceNamed(path: string): string | undefined;

  borrowInput(fd: number): BorrowedInput;
  /**
   * A non-blocking descriptor of our own for a pipe that we inherited. Making the inherited one so would change it for
   * every program that shares it. Nothing where the system has no way to do this.
   */
  reopenPipe(fd: number, access: number): number | undefined;
  /** The stream through which a terminal has to be written, if its descriptor will not do. */
  console(fd: number): WriteStream | undefined;
  /** What a write fails with once its reader has gone. */
  closedReaderCodes: readonly string[];

  /** What a rename fails with while another program holds the file open. */
  heldOpenCodes: readonly string[];
  /** Gives a file the access control list of another, or none if that has none. False if this may have failed. */
  copyAcl(from: { path: string; mode: number }, to: string): boolean;

  /** Whether each file or folder has such a list. Nothing if that cannot be told. */
  haveAcls(paths: string[]): boolean[] | undefined;
  /** For the id of each file that another process has open for writing, that process. Empty where the system does not tell. */
  writersOfFiles(): Map<string, string>;
  /** Two names that differ only in letter case are one. */
  ignoresCase: boolean;
  /** The signals that ask a command to end. */
  signals: readonly NodeJS.Signals[];
  /** Ends the process as that signal would have. */
  endBy(signal: NodeJS.Signals): void;

  /** What to start for a program on the PATH. Nothing if it is known to be missing. */
  findProgram(name: string): string | undefined;
  /** For hints: the commands that install a program, and that show a page in the browser. */
  installCommand(program: Exclude<Compression, 'gzip'>): string;
  pageCommand: string;
}
