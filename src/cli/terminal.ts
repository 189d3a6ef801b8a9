// A command's standard streams, and the one place where an error becomes an exit code.

import { constants, writeSync } from 'node:fs';
import { visible } from '../errors/quote.js';
import { openOutput } from '../files/output/open.js';
import { platform } from '../files/platform/platform.js';
import { writeAll } from '../files/system/descriptor.js';
import { codeOf, IoError } from '../files/system/errors.js';
import { shieldStandardStreams } from '../files/system/standard-streams.js';
import { Waiter } from '../files/system/waiter.js';
import { toUtf8 } from '../kernel/bytes.js';

export const EXIT = { success: 0, badData: 1, badUsage: 2 } as const;

/** One start of a command. Tests make their own, so that they need no process. */
export interface Invocation {
  program: string;
  args: string[];
  stdin: number;
  stdout: number;
  printError: (text: string) => void;
}

/** Resolves to the exit code. */
export type CommandLine = (invocation: Invocation) => Promise<number>;

export async function show({ stdout }: Invocation, text: string): Promise<number> {
  const waiter = new Waiter(() => undefined);
  const output = await openOutput(stdout, waiter);
  await writeAll(output, toUtf8(text), waiter, output.writeSome);
  return EXIT.success;
}

export function warn({ program, printError }: Invocation, message: string): void {
  printError(`${program}: warning: ${message}\n`);
}

export function complain({ program, printError }: Invocation, message: string): void {
  printError(`${program}: ${visible(message)}\n`);
}

/** How often a full standard error is tried again. */
const RETRY_MS = 10;

let errorFd: number | undefined;
/** What a full standard error has not taken yet. */
const backlog: Uint8Array[] = [];

function writeBacklog(): void {
  errorFd ??= platform.reopenPipe(2, constants.O_WRONLY) ?? 2;
  for (let bytes; (bytes = backlog[0]);) {
    try {
      const written = writeSync(errorFd, bytes);
      if (written < bytes.length) backlog[0] = bytes.subarray(written);
      else backlog.shift();
    } catch (error) {
      if (codeOf(error) === 'EAGAIN') return void setTimeout(writeBacklog, RETRY_MS);
      // With standard error closed, there is nowhere left to complain.
      backlog.length = 0;
    }
  }
}

/** Does not wait for a reader, so that work goes on and signals are heard. The process ends when all is written. */
export function printError(text: string): void {
  const console = platform.console(2);
  if (console) console.write(text);
  else if (backlog.push(toUtf8(text)) === 1) writeBacklog();
}

/** A reader that has seen enough, as `head` does. */
export function isClosedPipe(error: unknown): boolean {
  return error instanceof IoError && error.action === 'write' && platform.closedReaderCodes.includes(error.code);
}

export function exitCodeOf(run: CommandLine, invocation: Invocation): Promise<number> {
  return run(invocation).catch((error: unknown) => {
    if (isClosedPipe(error)) return EXIT.success;
    complain(invocation, error instanceof Error ? error.message : String(error));
    return codeOf(error) === 'invalid-option' ? EXIT.badUsage : EXIT.badData;
  });
}

export function main(program: string, run: CommandLine): void {
  // No trace is ever shown, and each poll of a pipe that is not ready would pay for one.
  Error.stackTraceLimit = 0;
  shieldStandardStreams();
  const invocation = { program, args: process.argv.slice(2), stdin: 0, stdout: 1, printError };
  void exitCodeOf(run, invocation).then((code) => (process.exitCode = code));
}

/** Set by the build, from package.json. */
declare const URLMILL_VERSION: string;

export const VERSION = URLMILL_VERSION;
