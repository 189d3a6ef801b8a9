// Gives a thread the command of a job. The plain job is most often a short one, so it loads no other command's code.
import type { FileCommand } from '../engine/command.js';
import type { InputJob } from '../options/input.js';
import { codingCommand, isCoding } from './encode-decode/command.js';

/** For a name, or the steps of a chain. */
export async function loadCommand(name: unknown): Promise<FileCommand> {
  return isCoding(name) ? codingCommand(name) : (await import('./table.js')).commandNamed(name);
}

export function loadCommandOf({ command, steps }: InputJob): Promise<FileCommand> {
  return loadCommand(steps?.map((step) => [step.command]) ?? command);
}
