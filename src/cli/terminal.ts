// Messages, and the one place where an error becomes an exit code.

import { writeSync } from 'node:fs';
import { visible } from '../errors/quote.js';
import { writeAll } from '../io/descriptor.js';
import { Pacer } from '../io/pacer.js';
import { codeOf } from '../io/system-errors.js';
import { toUtf8 } from '../kernel/bytes.js';

export const EXIT = { success: 0, badData: 1, badUsage: 2 } as const;

export function print(text: string): Promise<void> {
  return writeAll({ fd: 1, name: 'standard output' }, toUtf8(text), new Pacer(() => undefined));
}

export function printError(text: string): void {
  for (let rest = toUtf8(text); rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      // With standard error closed, there is nowhere left to complain.
      if (codeOf(error) !== 'EAGAIN') return;
    }
  }
}

/** A reader that has seen enough, as `head` does. A socket reports it as a reset. */
function isClosedPipe(error: unknown): boolean {
  const writing = error instanceof Error && error.message.startsWith('cannot write');
  return codeOf(error) === 'EPIPE' || (writing && codeOf(error) === 'ECONNRESET');
}

export function main(program: string, run: (args: string[]) => Promise<number>): void {
  // No trace is ever shown, and each poll of a pipe that is not ready would pay for one.
  Error.stackTraceLimit = 0;
  const exitCodeFor = (error: unknown): number => {
    if (isClosedPipe(error)) return EXIT.success;
    printError(`${program}: ${visible(error instanceof Error ? error.message : String(error))}\n`);
    return codeOf(error) === 'invalid-option' ? EXIT.badUsage : EXIT.badData;
  };
  void run(process.argv.slice(2))
    .catch(exitCodeFor)
    .then((code) => (process.exitCode = code));
}
