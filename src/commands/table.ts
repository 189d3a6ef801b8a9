// The commands that read files. A new one is a row here, a pipeline, and a page of docs.

import type { FileCommand } from '../engine/command.js';
import { usageError, wrongArgument } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { BUILD } from './build/command.js';
import { chainCommand, expectChainable } from './chain.js';
import { CHECK } from './check/command.js';
import { COUNT } from './count/command.js';
import { asStep } from './encode-decode/as-step.js';
import { codingCommand, DECODE_FILES, ENCODE_FILES, isCoding } from './encode-decode/command.js';
import { FILTER } from './filter/command.js';
import { GET } from './get/command.js';
import { MASK } from './mask/command.js';
import { NORMALIZE } from './normalize/command.js';
import type { CommandName } from './options.js';
import { PARSE } from './parse/command.js';
import { QUERY_COMMAND } from './query/command.js';
import { REWRITE } from './rewrite/command.js';
import { UNIQUE } from './unique/command.js';
import type { StepCommand } from './url-command.js';

export const COMMANDS: Record<CommandName, FileCommand> = {
  encode: ENCODE_FILES,
  decode: DECODE_FILES,
  build: BUILD,
  mask: MASK,
  query: QUERY_COMMAND,
  rewrite: REWRITE,
  get: GET,
  filter: FILTER,
  count: COUNT,
  unique: UNIQUE,
  normalize: NORMALIZE,
  parse: PARSE,
  check: CHECK,
};

function nameOf(name: unknown): CommandName {
  if (typeof name === 'string' && Object.hasOwn(COMMANDS, name)) return name as CommandName;
  throw usageError(`unknown command ${quote(name)}; expected ${Object.keys(COMMANDS).join(', ')}`);
}

function chainOf(given: unknown[]): FileCommand {
  const pairs = given.map((step): [CommandName, unknown] => {
    if (!Array.isArray(step) || step.length > 2)
      throw wrongArgument('each step of a chain', 'an array of a command and its options', step);
    return [nameOf(step[0]), step[1]];
  });
  if (pairs.length === 0) throw usageError('a chain needs at least one step');
  expectChainable(pairs.map(([name]) => name));
  return chainCommand(
    pairs.map(([name, options]) => ({
      name,
      options,
      command: isCoding(name) ? asStep(codingCommand(name), name) : (COMMANDS[name] as StepCommand),
    })),
  );
}

/** For a name, or the steps of a chain, that may come from untyped code. */
export function commandNamed(name: unknown): FileCommand {
  return Array.isArray(name) ? chainOf(name) : COMMANDS[nameOf(name)];
}
