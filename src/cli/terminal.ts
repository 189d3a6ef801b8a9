// Messages, and the one place where an error becomes an exit code.

import { constants, writeSync } from 'node:fs';
import { visible } from '../errors/quote.js';
import { reopenPipe, writeAll } from '../io/descriptor.js';
import { openOutput } from '../io/output.js';
import { Pacer } from '../io/pacer.js';
import { shieldStandardStreams, windowsConsole } from '../io/standard-streams.js';
import { codeOf } from '../io/system-errors.js';
import { toUtf8 } from '../kernel/bytes.js';

export const EXIT = { success: 0, badData: 1, badUsage: 2 } as const;

export function print(text: string): Promise<void> {
  const pacer = new Pacer(() => undefined);
  return openOutput(undefined, pacer).then((output) => writeAll(output, toUtf8(text), pacer, output.writeSome));
}

/** How often a full standard error is tried again. */
const RETRY_MS = 10;

let errorFd: number | undefined;
/** What a full standard error has not taken yet. */
const backlog: Uint8Array[] = [];

function writeBacklog(): void {
  errorFd ??= reopenPipe(2, constants.O_WRONLY) ?? 2;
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
  const console = windowsConsole(2);
  if (console) console.write(text);
  else if (backlog.push(toUtf8(text)) === 1) writeBacklog();
}

/** A reader that has seen enough, as `head` does. A socket reports it as a reset. */
function isClosedPipe(error: unknown): boolean {
  const writing = error instanceof Error && error.message.startsWith('cannot write');
  return codeOf(error) === 'EPIPE' || (writing && codeOf(error) === 'ECONNRESET');
}

export function main(program: string, run: (args: string[]) => Promise<number>): void {
  // No trace is ever shown, and each poll of a pipe that is not ready would pay for one.
  Error.stackTraceLimit = 0;
  shieldStandardStreams();
  const exitCodeFor = (error: unknown): number => {
    if (isClosedPipe(error)) return EXIT.success;
    printError(`${program}: ${visible(error instanceof Error ? error.message : String(error))}\n`);
    return codeOf(error) === 'invalid-option' ? EXIT.badUsage : EXIT.badData;
  };
  void run(process.argv.slice(2))
    .catch(exitCodeFor)
    .then((code) => (process.exitCode = code));
}
