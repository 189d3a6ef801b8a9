// The commands of `urlmill`, and their help.

import { buildUsage } from '../commands/build/options.js';
import { checkUsage } from '../commands/check/command.js';
import { countUsage } from '../commands/count/options.js';
import { decodeUsage, encodeUsage } from '../commands/encode-decode/usage.js';
import { filterUsage } from '../commands/filter/usage.js';
import { getUsage } from '../commands/get/options.js';
import { maskUsage } from '../commands/mask/options.js';
import { normalizeUsage } from '../commands/normalize/options.js';
import { parseUsage } from '../commands/parse/options.js';
import { queryUsage } from '../commands/query/options.js';
import { rewriteUsage } from '../commands/rewrite/options.js';
import { uniqueUsage } from '../commands/unique/options.js';
import { platform } from '../files/platform/platform.js';
import { FILE_OPERANDS, flag, type Flag, HELP_FLAG, type Usage } from '../options/flags.js';

/** Each is made only when it is needed. */
export const USAGES = {
  encode: encodeUsage,
  decode: decodeUsage,
  build: buildUsage,
  mask: maskUsage,
  query: queryUsage,
  rewrite: rewriteUsage,
  get: getUsage,
  filter: filterUsage,
  count: countUsage,
  unique: uniqueUsage,
  normalize: normalizeUsage,
  parse: parseUsage,
  check: checkUsage,
  inspect: (): Usage => ({
    summary: 'Show one text decoded, taken apart, and in every encoding',
    operands: '[--json] TEXT',
    flags: [flag('--json', 'Print one JSON object'), HELP_FLAG],
    examples: ['urlmill inspect "caf%25C3%25A9"'],
  }),
  sets: (): Usage => plainUsage('List the sets of characters that encode can leave unescaped', 'urlmill sets'),
  page: (): Usage => plainUsage('Print the path of a page that does what inspect does, offline', platform.pageCommand),
  spark: (): Usage =>
    plainUsage(
      'Print the path of the folder with the module for PySpark',
      'PYTHONPATH="$(urlmill spark)" python job.py',
    ),
  completion: (): Usage => ({
    ...plainUsage(
      'Print a script that completes commands and flags in bash, zsh or fish',
      'source <(urlmill completion bash)',
    ),
    operands: 'SHELL',
  }),
};

export type UsageName = keyof typeof USAGES;

function plainUsage(summary: string, example: string): Usage {
  return { summary, operands: '', flags: [HELP_FLAG], examples: [example] };
}

/** Two columns, the first as wide as it needs to be. */
export function columns(rows: (readonly [string, string])[], indent = '  '): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `${`${indent}${left.padEnd(width)}  ${right}`.trimEnd()}\n`).join('');
}

export function describeFlags(flags: Flag[]): string {
  const lines = columns(flags.map(({ spelling, short, help }) => [short ? spelling : `    ${spelling}`, help])).split(
    '\n',
  );
  return flags.map(({ heading }, i) => `${heading ? `\n${heading}:\n` : ''}${lines[i]}\n`).join('');
}

export function describeExamples(examples: string[]): string {
  return `Examples:\n${examples.map((example) => `  ${example}\n`).join('')}`;
}

export function commandHelp(name: UsageName): string {
  const { summary, operands, details, flags, examples } = USAGES[name]();
  const files = operands.endsWith(FILE_OPERANDS) ? 'With no file, or with -, it reads standard input.' : '';
  const about = [`${summary}.`, details, files].filter(Boolean).join('\n');
  return `Usage: ${`urlmill ${name} ${operands}`.trim()}\n\n${about}\n\nOptions:\n${describeFlags(flags)}\n${describeExamples(examples)}`;
}

export function generalHelp(): string {
  const { encode, decode, mask, query, get, filter, count } = USAGES;
  return [
    'Usage: urlmill COMMAND [options] [then COMMAND [options]]... [file or folder...]\n',
    'Percent-encode, decode, edit and mask URLs in bulk.\n',
    `Commands:\n${columns(Object.entries(USAGES).map(([name, usage]) => [name, usage().summary]))}`,
    'then joins commands into one pass. Any step may be encode, decode, normalize, query, rewrite, mask or filter. The last\nmay also be get, count, unique, parse or check. Options for input, output and running hold for all steps.\n',
    describeExamples(
      [encode, decode, mask, query, get, filter, count]
        .flatMap((usage) => usage().examples.slice(0, 1))
        .concat('urlmill query --remove-tracking then filter --not site=ads.example then unique crawl.txt'),
    ),
    'urlmill COMMAND --help lists the options; urlmill --version gives the version.\n',
  ].join('\n');
}
