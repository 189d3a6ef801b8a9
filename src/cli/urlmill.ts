// The command `urlmill`.

import { fileURLToPath } from 'node:url';
import { quote } from '../errors/quote.js';
import { codeOf } from '../io/system-errors.js';
import { commandHelp, type CommandName, COMMANDS, generalHelp } from './commands.js';
import { doubtfulNames } from './doubtful-names.js';
import { execute } from './execute.js';
import { parseFlags, usageError } from './flags.js';
import { inspectionReport, setsReport } from './reports.js';
import { requestFor } from './request.js';
import { EXIT, main, print, printError } from './terminal.js';
import { VERSION } from './version.js';

async function show(text: string): Promise<number> {
  await print(text);
  return EXIT.success;
}

function commandNamed(name: string | undefined): CommandName {
  if (name !== undefined && Object.hasOwn(COMMANDS, name)) return name as CommandName;
  if (name === undefined) throw usageError('a command is needed');
  throw usageError(`unknown command ${quote(name)}; expected ${Object.keys(COMMANDS).join(', ')}, or --help`);
}

/** What was given as a file's name, and is none, may have been meant as the text. */
function suggestText(error: unknown): never {
  const isNoFile = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(codeOf(error) ?? '');
  if (isNoFile && error instanceof Error && error.message.startsWith('cannot read'))
    error.message += '; to give the text itself, use -t';
  throw error;
}

main('urlmill', async ([first, ...args]) => {
  if (first === '--version' || first === '-V') return show(`${VERSION}\n`);
  if (first === '--help' || first === '-h' || first === 'help') {
    return show(args[0] === undefined ? generalHelp() : commandHelp(commandNamed(args[0])));
  }
  if (first === undefined) await print(generalHelp());
  const name = commandNamed(first);
  const { values, operands } = parseFlags(args, COMMANDS[name].flags, `urlmill ${name}`);
  const { help, progress, stats, ...flags } = values;
  if (help) return show(commandHelp(name));

  if (name === 'inspect') {
    const [text, extra] = operands;
    if (text === undefined) throw usageError('inspect needs a text');
    if (extra !== undefined)
      throw usageError(`inspect takes one text, but ${quote(extra)} follows it; put it in quotes`);
    return show(inspectionReport(text, flags.json === true));
  }
  if (name === 'sets' || name === 'page') {
    if (operands[0] !== undefined) throw usageError(`${name} takes no argument, but got ${quote(operands[0])}`);
    return show(name === 'sets' ? setsReport() : `${fileURLToPath(new URL('urlmill.html', import.meta.url))}\n`);
  }
  const display = { program: 'urlmill', progress: progress as boolean | undefined, stats: stats === true };
  if (name === 'get') {
    flags.items = operands.shift();
    if (flags.items === undefined) throw usageError(`get needs its items. ${COMMANDS.get.details}`);
  }
  for (const warning of doubtfulNames(flags)) printError(`urlmill: warning: ${warning}\n`);
  return execute(await requestFor(name, flags, operands), display).catch(suggestText);
});
