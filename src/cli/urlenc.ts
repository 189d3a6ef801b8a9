// The command `urlenc`: the flags of the Go tool of that name, mapped onto urlmill's job.

import { DEFAULT_DELIMITER } from '../coding/read-selection.js';
import { REGION_FLAGS } from '../commands/encode-decode/usage.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { isFolder } from '../files/input/folders.js';
import { platform } from '../files/platform/platform.js';
import { cannot } from '../files/system/errors.js';
import { flag, type Flag, type FlagValues, HELP_FLAG } from '../options/flags.js';
import { execute } from './execute.js';
import { parseFlags } from './flags.js';
import { describeExamples, describeFlags } from './help.js';
import { requestFor } from './request.js';
import { type Invocation, show, VERSION, warn } from './terminal.js';

/** The original has no limit, so this one is far above urlmill's own. */
const MOST_ROUNDS = 10_000;

const FLAGS: Flag[] = [
  flag('-d, --decode', 'Decode instead of encoding'),
  flag('-l, --line', 'Leave LF as it is'),
  flag('-r, --rounds N', 'Encode or decode N times; default 1'),
  flag('-o, --output FILE', 'Write here, only on success; default standard output'),
  ...REGION_FLAGS,
  flag('--bufsize N', 'Accepted, and without effect'),
  flag('--version', 'Show the version'),
  HELP_FLAG,
];

function help(): string {
  return [
    'Usage: urlenc [flags] [input_file]\n',
    'Escape every byte of a file or of standard input, or decode it.\n',
    `Flags:\n${describeFlags(FLAGS)}`,
    describeExamples([
      'urlenc -l list.txt',
      'urlenc -d -r 2 -o plain.bin encoded.txt',
      "echo 'q=;;;a b;;;' | urlenc --region",
    ]),
  ].join('\n');
}

/** As Go writes integers, except that a leading zero does not mean octal. */
const INTEGER = /^([-+]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|\d(?:_?\d)*)$/i;

function integerOf(values: FlagValues, flag: string): number {
  const text = String(values[flag] ?? 1);
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits === undefined) throw usageError(`--${flag} must be a whole number, not ${quote(text)}`);
  return (sign === '-' ? -1 : 1) * Number(digits.replaceAll('_', ''));
}

export async function urlenc(invocation: Invocation): Promise<number> {
  const { values, operands } = parseFlags(invocation.args, FLAGS, 'urlenc', true);
  if (values.help || values.version) return show(invocation, values.help ? help() : `urlenc ${VERSION}\n`);
  integerOf(values, 'bufsize');
  const rounds = Math.max(1, integerOf(values, 'rounds'));
  if (rounds > MOST_ROUNDS) throw usageError(`--rounds must be ${MOST_ROUNDS} at most, not ${rounds}`);
  const files = operands.flatMap(platform.filesMatching);
  if (files[1] !== undefined) warn(invocation, `only the first file is read, not ${quote(files[1])}`);

  const { decode, line, output, region, ldelim = DEFAULT_DELIMITER, rdelim = DEFAULT_DELIMITER, keepdelim } = values;
  const flags = {
    set: 'all',
    raw: true,
    keep: line && !decode ? '\n' : undefined,
    output: output === '' ? undefined : output,
    ...(region && { region, ldelim, rdelim, keepdelim }),
  };
  if (files[0] !== undefined && isFolder({ path: files[0] }))
    throw cannot('read', files[0], 'EISDIR', 'is a directory');
  const request = await requestFor(
    invocation,
    [{ name: decode ? 'decode' : 'encode', flags: {}, operands: [] }],
    flags,
    files.slice(0, 1),
  );
  return execute(
    invocation,
    { ...request, job: Object.assign(request.job, { rounds, allowsOpenRegion: true }) },
    { progress: false },
  );
}
