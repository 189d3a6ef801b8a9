// Splits a command line into the steps of a chain.
import { existsSync } from 'node:fs';
import { agreed } from '../commands/chain.js';
import { COMMANDS } from '../commands/table.js';
import { commonFlags, type Flag, type FlagValues } from '../options/flags.js';
import { operandIndexes, parseFlags, THEN } from './flags.js';
import { type UsageName, USAGES } from './help.js';

export interface CommandLine {
  name: UsageName;
  flags: FlagValues;
  operands: string[];
}

/** A command that does not take the common flags still knows them, so that it can say why not. */
function flagsOf(name: UsageName): Flag[] {
  return [...USAGES[name]().flags, ...(Object.hasOwn(COMMANDS, name) ? commonFlags('') : [])];
}

/** `then` joins two steps where it is no flag's value, a command's name follows it, and no file has that name. */
export function stepsOf(name: UsageName, args: string[]): CommandLine[] {
  const known = flagsOf(name);
  const joins = (index: number): boolean => args[index] === THEN && Object.hasOwn(COMMANDS, args[index + 1] ?? '');
  const joint =
    Object.hasOwn(COMMANDS, name) && args.includes(THEN) && !existsSync(THEN)
      ? operandIndexes(args, known).find(joins)
      : undefined;
  const { values, operands } = parseFlags(args.slice(0, joint), known, `urlmill ${name}`);
  const rest = joint === undefined ? [] : stepsOf(args[joint + 1] as UsageName, args.slice(joint + 2));
  return [{ name, flags: values, operands }, ...rest];
}

/** Takes the flags for input, output and running out of the steps, since they hold for all. */
export function takeSharedFlags(steps: CommandLine[]): FlagValues {
  const shared: FlagValues = {};
  for (const { name, repeats } of commonFlags('')) {
    const values = steps.map(({ flags }) => flags[name]);
    const value =
      repeats && name !== 'field' ? values.flatMap((list) => (list ?? []) as string[]) : agreed(`--${name}`, values);
    if (values.some((given) => given !== undefined)) shared[name] = value as FlagValues[string];
    for (const { flags } of steps) Reflect.deleteProperty(flags, name);
  }
  return shared;
}
