// The command `urlmill`. Plain encoding and decoding start from here, and all else is loaded only if it is asked for.
import { isCoding } from '../commands/encode-decode/command.js';
import { decodeUsage, encodeUsage } from '../commands/encode-decode/usage.js';
import { platform } from '../files/platform/platform.js';
import { runRequest } from './execute.js';
import { parseFlags, THEN } from './flags.js';
import type { Invocation } from './terminal.js';

export async function urlmill(invocation: Invocation): Promise<number> {
  const [name, ...args] = invocation.args;
  if (isCoding(name) && !args.includes(THEN) && !platform.spacesLists) {
    const { values, operands } = parseFlags(
      args,
      (name === 'encode' ? encodeUsage : decodeUsage)().flags,
      `urlmill ${name}`,
    );
    if (!values.help)
      return runRequest(invocation, [{ name, flags: {}, operands }], values, operands.flatMap(platform.filesMatching));
  }
  return (await import('./commands.js')).runCommandLine(invocation);
}
