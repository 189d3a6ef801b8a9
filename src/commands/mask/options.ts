// The options, flags and help of `mask`.
import { DEEPEST_NESTING, IN_URLS_ONLY, KEEP, REMOVE } from '../../../assembly/urls/contract.js';
import { codersFor, pairEncoder } from '../../coding/coders.js';
import type { Plugins } from '../../engine/codec.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, InputOptions } from '../../options/input.js';
import { readPatterns } from '../../options/patterns.js';
import type { OptionReader } from '../../options/reader.js';
import { LOOKS } from './looks.js';
import { looksWithout, type Masking } from './rules.js';
import { NAMES_ANYWHERE, NAMES_IN_URLS, spellingsOf } from './secret-names.js';

/** The options of `mask`. */
export interface MaskOptions extends InputOptions {
  /** Patterns of the only names to mask, in which `*` is any text. No built-in name or token format counts then. */
  only?: string | readonly string[] | undefined;
  /** Patterns of further names to mask. They win over `except`. */
  name?: string | readonly string[] | undefined;
  /** What a masked value becomes. Default `REDACTED`. */
  maskWith?: string | undefined;
  /** Patterns of names that are not to be masked. */
  except?: string | readonly string[] | undefined;
  /** Change nothing, and give `file:line:column: NAME` for each value that would be masked. */
  list?: boolean | undefined;
}

/** @internal */
export function readMasking(
  reader: OptionReader<string>,
  plugins: Plugins,
): Masking & Pick<InputJob, 'output' | 'masks'> {
  const [only, more = [], spared = []] = ['only', 'name', 'except'].map((option) => readPatterns(reader, option));
  const lists = reader.boolean('list') ?? false;
  const encode = pairEncoder(codersFor(plugins), '&');
  const texts = [encode(reader.string('maskWith') ?? 'REDACTED')];
  while (texts.length <= DEEPEST_NESTING) texts.push(encode(texts.at(-1) as string));
  if (only?.length === 0) reader.reject('only', 'at least one pattern');
  return {
    rules: [
      [REMOVE, more],
      [KEEP, spared],
      [REMOVE, only ?? spellingsOf(NAMES_ANYWHERE)],
      [IN_URLS_ONLY, only ? [] : spellingsOf(NAMES_IN_URLS)],
    ],
    looks: only ? [] : looksWithout(spared),
    maskTexts: texts,
    lists,
    masks: 'only',
    output: lists ? 'findings' : undefined,
  };
}

const LINE_WIDTH = 110;

function indented(names: readonly (readonly string[])[]): string {
  return names
    .flat()
    .join(' ')
    .replace(new RegExp(`(.{1,${LINE_WIDTH}})(?: |$)`, 'g'), '  $1\n');
}

export const maskUsage = (): Usage => ({
  summary: 'Replace tokens, keys and passwords with REDACTED, in URLs, headers, settings and JSON',
  operands: FILE_OPERANDS,
  details: [
    'It knows names and token formats, and any other secret stays. Letter case does not count, * is any text, and _',
    'also stands for -, for . or for nothing. The password of every URL is masked, and so is what follows these names:',
    `${indented(NAMES_ANYWHERE)}These ordinary words are masked only in the parameters of a URL:`,
    `${indented(NAMES_IN_URLS)}These token formats need no name:`,
    `${indented([[...new Set(LOOKS.map(({ name }) => name))]])}With --field, only the chosen fields are masked, and records that cannot be read.`,
  ].join('\n'),
  flags: [
    flag('--list', 'Change nothing: print the place and name of each value that would be masked, and exit 1 if any'),
    flag('--only PATTERNS...', 'Mask only the names that match, and the passwords of URLs; commas separate patterns'),
    flag('--name PATTERNS...', 'Also mask the names that match, whatever --except says'),
    flag('--except PATTERNS...', 'Do not mask the names and token formats that match'),
    flag('--mask-with TEXT', 'Mask with this text instead of REDACTED'),
    ...commonFlags('invalid text, a skipped file, or a doubtful edit'),
  ],
  examples: [
    'urlmill mask --list bundle/',
    'urlmill mask bundle/ --output-dir safe/',
    'urlmill mask --only "*token,sig" access.log',
    'urlmill mask --name email --except code app.log.gz -o safe.log.gz',
  ],
});
