// Any command line of `urlmill`.

import { fileURLToPath } from 'node:url';
import { expectChainable } from '../commands/chain.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { didYouMean, nearest } from '../errors/suggest.js';
import { platform } from '../files/platform/platform.js';
import { describeItems } from '../items/items.js';
import { runRequest } from './execute.js';
import { commandHelp, generalHelp, type UsageName, USAGES } from './help.js';
import { inspectionReport, setsReport } from './reports.js';
import { restoreCommas } from './spaced-lists.js';
import { type CommandLine, stepsOf, takeSharedFlags } from './steps.js';
import { type Invocation, show, VERSION } from './terminal.js';

/** What other tools call the commands. */
const OTHER_WORDS = new Map(
  Object.entries({
    mask: ['redact', 'scrub', 'sanitize'],
    unique: ['dedupe', 'dedup', 'uniq', 'distinct'],
    filter: ['grep'],
    encode: ['escape', 'quote'],
    decode: ['unescape', 'unquote'],
    get: ['extract', 'cut'],
    build: ['template', 'expand'],
    rewrite: ['move', 'replace'],
  }).flatMap(([name, words]) => words.map((word) => [word, name])),
);

function usageNamed(name: string | undefined): UsageName {
  if (name !== undefined && Object.hasOwn(USAGES, name)) return name as UsageName;
  if (name === undefined) throw usageError('a command is needed');
  const names = Object.keys(USAGES);
  const meant = OTHER_WORDS.get(name) ?? nearest(name, names);
  throw usageError(`unknown command ${quote(name)}${didYouMean(meant)}; expected ${names.join(', ')}, or --help`);
}

export async function runCommandLine(invocation: Invocation): Promise<number> {
  const [first, ...args] = invocation.args;
  if (first === '--version' || first === '-V') return show(invocation, `${VERSION}\n`);
  if (first === '--help' || first === '-h' || first === 'help') {
    return show(invocation, args[0] === undefined ? generalHelp() : commandHelp(usageNamed(args[0])));
  }
  if (first === undefined) await show(invocation, generalHelp());
  const name = usageNamed(first);
  const steps = stepsOf(name, args);
  const { flags, operands } = steps[0] as CommandLine;
  const asking = steps.find((step) => step.flags.help);
  if (asking) return show(invocation, commandHelp(asking.name));

  if (name === 'inspect') {
    const [text, extra] = operands;
    if (text === undefined) throw usageError('inspect needs a text');
    if (extra !== undefined)
      throw usageError(`inspect takes one text, but ${quote(extra)} follows it; put it in quotes`);
    return show(invocation, inspectionReport(text, flags.json === true));
  }
  if (name === 'completion') {
    const { completionScript, SHELLS } = await import('./completion.js');
    const shell = SHELLS.find((known) => known === operands.join(' '));
    if (!shell) throw usageError(`completion takes one of ${SHELLS.join(', ')}`);
    return show(invocation, completionScript(shell, USAGES));
  }
  if (name === 'sets' || name === 'page' || name === 'spark') {
    if (operands[0] !== undefined) throw usageError(`${name} takes no argument, but got ${quote(operands[0])}`);
    return show(
      invocation,
      name === 'sets'
        ? setsReport()
        : `${fileURLToPath(new URL(name === 'page' ? 'urlmill.html' : 'spark', import.meta.url))}\n`,
    );
  }
  return runSteps(invocation, steps);
}

async function runSteps(invocation: Invocation, steps: CommandLine[]): Promise<number> {
  const last = steps.at(-1) as CommandLine;
  if (steps.length > 1) expectChainable(steps.map(({ name }) => name));
  for (const { name, flags, operands } of steps) {
    if (name === 'get' || name === 'count') {
      flags.items = operands.shift();
      if (flags.items === undefined)
        throw usageError(`${name} needs one or more items between commas: ${describeItems()}`);
    }
    if (name === 'build' && (flags.template = operands.shift()) === undefined)
      throw usageError('build needs a template, such as "https://example.com/search?q={}"');
    if (operands !== last.operands && operands[0] !== undefined)
      throw usageError(`files follow the last step of a chain, but ${quote(operands[0])} stands before then`);
    if (platform.spacesLists) restoreCommas(flags);
  }
  const shared = takeSharedFlags(steps);
  return runRequest(invocation, steps, shared, last.operands.flatMap(platform.filesMatching));
}
