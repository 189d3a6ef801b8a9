// The options, flags and help of `mask`.
import { A_PATTERN, type EditOptions, noEdits, type QueryEdits, withListItems } from '../../edits/options.js';
import { LOOKS } from '../../edits/secrets/looks.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputJob, InputOptions, Shape } from '../../options/input.js';
import type { OptionReader } from '../../options/reader.js';
import { entersText, MASK_WITH_FLAG, noticesOfEmpty, type QueryJob } from '../query/options.js';
import { NAMES_ANYWHERE, NAMES_IN_URLS, spellingsOf } from './secret-names.js';

export interface MaskOptions extends InputOptions, Pick<EditOptions, 'maskWith'> {
  /** Patterns of further names to mask. `*` is any text, and commas separate patterns. */
  name?: string | readonly string[] | undefined;
  /** Patterns of names that are not to be masked. */
  except?: string | readonly string[] | undefined;
  /** Change nothing, and give `file:line:column: NAME` for each value that would be masked. */
  list?: boolean | undefined;
}

/** @internal */
export function readMasking(
  reader: OptionReader<string>,
  _plugins: unknown,
  shape: Shape,
  { records }: Pick<InputJob, 'records'>,
): QueryJob & Pick<InputJob, 'output'> {
  const more = reader.strings('name', A_PATTERN) ?? [];
  const spared = (reader.strings('except', A_PATTERN) ?? []).flatMap(withListItems);
  const lists = reader.boolean('list') ?? false;
  const isText = records.format === 'text';
  const mask = [...spellingsOf(NAMES_ANYWHERE), ...more.flatMap(withListItems)];
  const inUrlsOnly = spellingsOf(NAMES_IN_URLS);
  const edits: QueryEdits = {
    ...noEdits(),
    mask,
    scope: { spared, inUrlsOnly, anywhere: isText, findsSecrets: isText, lists },
  };
  return {
    edits: { ...edits, maskWith: reader.string('maskWith') ?? edits.maskWith },
    form: false,
    masks: 'only',
    entersText: !lists && entersText(reader, shape),
    notices: noticesOfEmpty(reader, 'name', more),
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
    'It goes by names and looks, so any other secret stays. Letter case does not count, * is any text, and _ also',
    'stands for -, for . or for nothing. The password of every URL is masked, and so is what follows these names:',
    `${indented(NAMES_ANYWHERE)}These ordinary words are masked only in the parameters of a URL:`,
    `${indented(NAMES_IN_URLS)}These need no name:`,
    `${indented([[...new Set(LOOKS.map(({ name }) => name))]])}The default --format is text. With another, only the URLs of the chosen fields are masked.`,
  ].join('\n'),
  flags: [
    flag('--list', 'Change nothing: print the place and name of each value that would be masked, and exit 1 if any'),
    flag('--name PATTERN...', 'Also mask the names that match; commas separate patterns'),
    flag('--except PATTERN...', 'Do not mask the names and looks that match; commas separate patterns'),
    MASK_WITH_FLAG,
    ...commonFlags('invalid text, a skipped file or record, or a doubtful edit'),
  ],
  examples: [
    'urlmill mask --list bundle/',
    'urlmill mask bundle/ --output-dir safe/',
    'urlmill mask --name email --except code app.log.gz -o safe.log.gz',
  ],
});
