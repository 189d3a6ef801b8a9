// Parses a command line against a table of flags.

import { parseArgs } from 'node:util';
import { type UrlmillError, usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { didYouMean, nearest } from '../errors/suggest.js';
import { type Flag, type FlagValues, longNames } from '../options/flags.js';

/** It joins the steps of a chain. */
export const THEN = 'then';

const GO_TRUE = /^(?:1|t|T|true|TRUE|True)$/;
const GO_FALSE = /^(?:0|f|F|false|FALSE|False)$/;

function switchValue(rawName: string, value: string | undefined, goStyle: boolean): boolean {
  if (value === undefined || (goStyle && GO_TRUE.test(value))) return true;
  if (goStyle && GO_FALSE.test(value)) return false;
  throw usageError(`${rawName} takes ${goStyle ? 'true or false' : 'no value'}, but got ${quote(value)}`);
}

function flagNamed(given: string, flags: Flag[]): Flag | undefined {
  return flags.find((flag) => longNames(flag).includes(given));
}

/** Where a variable is not set, as in `--mask $UNSET --strict`, the next flag would pass for a name. */
function expectNoFlag({ name, value: kind = '' }: Flag, value: string, flags: Flag[]): void {
  const [, other] = /^--([\w-]+)(?:=|$)/.exec(value) ?? [];
  if (other === undefined || !/NAME|PATTERN|LIST|ITEM/.test(kind) || !flagNamed(other, flags)) return;
  throw usageError(
    `--${name} needs a value, but the flag --${other} follows it; if that is the value, write --${name}=--${other}`,
  );
}

/** `argument` has the flag in it, and may be a long one that lacks a dash. */
function unknownFlag(given: string, argument: string, flags: Flag[], command: string): UrlmillError {
  const names = flags.flatMap(longNames);
  const meant = nearest(argument.replace(/^-+|=.*/gs, ''), names);
  return usageError(`unknown option ${quote(given)}${didYouMean(meant && `--${meant}`)}; see ${command} --help`);
}

type Tokens = Required<ReturnType<typeof parseArgs<{ strict: false; tokens: true }>>>;

function tokenize(args: string[], flags: Flag[]): Tokens {
  const options = Object.fromEntries(
    flags.map(({ name, short, value }) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  // Not strict: a value may start with a dash, and the messages are our own.
  return parseArgs({ args, options, strict: false, allowPositionals: true, tokens: true });
}

/** Those of the arguments before any `--` that are neither a flag nor its value. */
export function operandIndexes(args: string[], flags: Flag[]): number[] {
  const { tokens } = tokenize(args, flags);
  const end = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? Infinity;
  return tokens.filter(({ kind, index }) => kind === 'positional' && index < end).map(({ index }) => index);
}

/** `goStyle` also takes `-r=2` for `-r 2`, and a value after a switch, as in `-d=false` and `--line=0`. */
export function parseFlags(
  args: string[],
  flags: Flag[],
  command: string,
  goStyle = false,
): { values: FlagValues; operands: string[] } {
  const { tokens, positionals } = tokenize(args, flags);
  const values: FlagValues = {};
  /** An argument whose remaining letters were a switch's value. */
  let spent = -1;
  for (const [i, token] of tokens.entries()) {
    if (token.kind !== 'option' || token.index === spent) continue;
    const flag = flagNamed(token.name, flags);
    if (!flag) throw unknownFlag(token.rawName, args[token.index] ?? '', flags, command);
    let { value } = token;
    if (!flag.value) {
      const next = tokens[i + 1];
      if (goStyle && next?.index === token.index && next.kind === 'option' && next.name === '=') {
        value = args[(spent = token.index)]?.replace(/^[^=]*=/, '');
      }
      values[flag.name] = switchValue(token.rawName, value, goStyle) && token.name === flag.name;
      continue;
    }
    if (value === undefined) throw usageError(`${token.rawName} needs a value: ${flag.value}`);
    if (!token.inlineValue) expectNoFlag(flag, value, flags);
    if (goStyle && token.inlineValue && !token.rawName.startsWith('--')) value = value.replace(/^=(?=.)/s, '');
    if (flag.repeats) ((values[flag.name] ??= []) as string[]).push(value);
    else values[flag.name] = value;
  }
  return { values, operands: positionals };
}
