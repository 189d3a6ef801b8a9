// Parses a command line against a table of flags, from which the help is made too.

import { parseArgs } from 'node:util';
import { UrlmillError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';

export interface Flag {
  name: string;
  short?: string;
  /** What its value is called in the help. Without it the flag is a switch. */
  value?: string;
  /** The switch has a `--no-` form. */
  negatable?: true;
  repeats?: true;
  help: string;
}

export type FlagValues = Record<string, string | boolean | string[] | undefined>;

export const HELP_FLAG: Flag = { name: 'help', short: 'h', help: 'Show this help' };

export function usageError(message: string): UrlmillError {
  return new UrlmillError('invalid-option', message);
}

/** `goStyle` also takes `-r=2` for `-r 2`, and `--switch=false`. */
export function parseFlags(
  args: string[],
  flags: Flag[],
  command: string,
  goStyle = false,
): { values: FlagValues; operands: string[] } {
  const options = Object.fromEntries(
    flags.map(({ name, short, value }) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  // Not strict: a value may start with a dash, and the messages are our own.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, allowPositionals: true, tokens: true });
  const values: FlagValues = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = flags.find(({ name, negatable }) => token.name === name || (negatable && token.name === `no-${name}`));
    if (!flag) throw usageError(`unknown option ${quote(token.rawName)}; see ${command} --help`);
    let { value } = token;
    if (!flag.value) {
      if (value !== undefined && !(goStyle && /^(true|false)$/.test(value))) {
        throw usageError(`${token.rawName} takes no value, but got ${quote(value)}`);
      }
      values[flag.name] = token.name === flag.name && value !== 'false';
      continue;
    }
    if (value === undefined) throw usageError(`${token.rawName} needs a value: ${flag.value}`);
    if (goStyle && token.inlineValue && !token.rawName.startsWith('--')) value = value.replace(/^=(?=.)/s, '');
    values[flag.name] = flag.repeats ? [...((values[flag.name] ?? []) as string[]), value] : value;
  }
  return { values, operands: positionals };
}

/** Two columns, the first as wide as it needs to be. */
export function columns(rows: (readonly [string, string])[], indent = '  '): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `${`${indent}${left.padEnd(width)}  ${right}`.trimEnd()}\n`).join('');
}

export function describeFlags(flags: Flag[]): string {
  return columns(
    flags.map(({ name, short, value, negatable, help }) => [
      `${short ? `-${short}, ` : '    '}--${negatable ? '[no-]' : ''}${name}${value ? ` ${value}` : ''}`,
      help,
    ]),
  );
}
