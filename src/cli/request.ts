// Turns the flags of a command that reads and writes into a request for the engine.

import { loadCommand } from '../commands/load.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import type { Source } from '../files/input/source.js';
import {
  EACH_FILE_OPTIONS,
  type EachFileRequest,
  FILE_OPTIONS,
  readEachFileRequest,
  readRequest,
  type Request,
} from '../files/request.js';
import { isTerminal } from '../files/system/standard-streams.js';
import { loadPlugins } from '../files/threads/load-plugins.js';
import { fullModule } from '../kernel/full-module.js';
import type { FlagValues } from '../options/flags.js';
import { OptionReader } from '../options/reader.js';
import type { CommandLine } from './steps.js';
import type { Invocation } from './terminal.js';

/** Text that is no number stays text, so that the check can quote it. */
function numberOf(value: FlagValues[string]): unknown {
  return typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : value;
}

function pairsOf(flag: string, values: FlagValues[string]): [string, string][] | undefined {
  return (values as string[] | undefined)?.map((pair) => {
    const equals = pair.indexOf('=');
    if (equals < 0) throw usageError(`--${flag} must be NAME=VALUE, not ${quote(pair)}`);
    return [pair.slice(0, equals), pair.slice(equals + 1)];
  });
}

/** The library's options for the flags given. */
function optionsOf(values: FlagValues): Record<string, unknown> {
  const { region, ldelim, rdelim, keepdelim, ...rest } = values;
  const options: Record<string, unknown> = {};
  for (const [flag, value] of Object.entries(rest)) {
    const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    if (['rounds', 'jobs', 'level', 'top'].includes(flag)) options[name] = numberOf(value);
    else if (['field', 'part'].includes(flag)) options[name] = (value as string[]).join(',');
    else options[name] = ['add', 'replace', 'replace-matching'].includes(flag) ? pairsOf(flag, value) : value;
  }
  // A tab is hard to type.
  if (options.separator === '\\t') options.separator = '\t';
  if (region || ldelim !== undefined || rdelim !== undefined)
    options.region = { left: ldelim, right: rdelim, keep: keepdelim };
  else if (keepdelim) throw usageError('--keepdelim needs --region, --ldelim or --rdelim');
  return options;
}

function sourcesOf({ stdin }: Invocation, { text }: FlagValues, files: string[]): Source[] {
  if (typeof text === 'string') return [{ text }];
  return (files.length > 0 ? files : ['-']).map((path) => (path === '-' ? { stdin } : { path }));
}

async function stepOptions(invocation: Invocation, { flags }: CommandLine): Promise<Record<string, unknown>> {
  const hasConditions = Object.keys(flags).some((flag) => /^(?:where|not|if|unless)\b/.test(flag));
  const map = typeof flags.map === 'string' && {
    map: await (await import('./url-map.js')).readUrlMap(invocation, flags.map),
  };
  return {
    ...optionsOf(flags),
    ...map,
    ...(hasConditions && (await (await import('./conditions.js')).conditionsOf(invocation, flags))),
  };
}

/** `values` are the flags that hold for all steps. */
export async function requestFor(
  invocation: Invocation,
  steps: CommandLine[],
  values: FlagValues,
  operands: string[],
): Promise<Request | EachFileRequest> {
  const { text, output, ...flags } = values;
  if (text !== undefined && operands[0] !== undefined)
    throw usageError(`--text does not go with a file: ${quote(operands[0])}`);
  if (output === '') throw usageError('--output must be a file name, not ""');
  const own: Record<string, unknown>[] = [];
  for (const step of steps) own.push(await stepOptions(invocation, step));
  const isChain = steps.length > 1;
  const command = await loadCommand(isChain ? steps.map(({ name }, i) => [name, own[i]]) : steps[0]?.name);
  const options = { ...optionsOf(flags), ...(!isChain && own[0]) };
  const known = [...command.options, ...FILE_OPTIONS, ...EACH_FILE_OPTIONS];
  const toStdout = (output ?? '-') === '-' && !flags['in-place'] && flags['output-dir'] === undefined;
  const reader = new OptionReader(options, known, 'flags').with({
    // Only decoding heeds a terminal, and asking loads more of Node.js.
    terminal: toStdout && steps.some(({ name }) => name === 'decode') && isTerminal(invocation.stdout),
  });
  const plugins = await loadPlugins({ ...options, steps: own }, fullModule);
  const sources = sourcesOf(invocation, values, operands);
  const eachFile = EACH_FILE_OPTIONS.find((option) => reader.get(option) !== undefined);
  if (eachFile && output !== undefined) reader.rejectPair(eachFile, 'does not go with', 'output');
  if (eachFile) return readEachFileRequest(command, reader, plugins, sources);
  return readRequest(command, reader, plugins, sources, toStdout ? invocation.stdout : String(output));
}
