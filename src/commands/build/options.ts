// The options, flags and help of `build`.
import type { CodingJob } from '../../coding/job.js';
import type { Options } from '../../coding/options.js';
import { CODING_OPTIONS, readCodingJob } from '../../coding/read-options.js';
import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { Field, InputJob, InputOptions, Shape } from '../../options/input.js';
import { optionNames, OptionReader } from '../../options/reader.js';
import { encodeUsage } from '../encode-decode/usage.js';
import { type ParsedTemplate, parseTemplate, segmentKinds, type Variable } from './template.js';

export const ENCODING_OPTIONS = [
  'set',
  'keep',
  'escape',
  'plus',
  'lower',
  'nfc',
  'rounds',
  'charset',
  'unmappable',
] as const;
const RESERVED = ":/?#[]@!$&'()*+,;=";

/** The options of `build`. */
export interface BuildOptions extends Omit<InputOptions, 'field'>, Pick<Options, (typeof ENCODING_OPTIONS)[number]> {
  /** A URI template of RFC 6570. Its variables are fields, and `{}` is the whole line. */
  template: string;
  /** Write each record whole, with the result as a new last column or member named `url`. */
  append?: boolean | undefined;
  /** With `append`, let a cell of CSV start as a formula. */
  formulas?: boolean | undefined;
}

/** @internal */
export interface BuildJob
  extends Pick<InputJob, 'output' | 'records' | 'takes' | 'needsRecords'>, Pick<CodingJob, 'charset' | 'formulas'> {
  template: ParsedTemplate;
  /** For each variable: the `Segment` that it is, or 0. */
  segments: number[];
  /** How values are encoded: in most expressions, and in those that keep reserved characters. */
  codings: [simple: CodingJob, reserved: CodingJob];
}

type Reader = OptionReader<string>;

function readTemplate(reader: Reader): ParsedTemplate {
  return parseTemplate(
    reader.string('template') ?? reader.reject('template', 'a URI template, such as "/search?q={}"'),
  );
}

/** Nothing for the whole line. @internal */
export function fieldOf({ name }: Variable, format: unknown): Field | undefined {
  if (name !== '' && format === 'jsonl') return name;
  return /^0*$/.test(name) ? undefined : /^\d+$/.test(name) ? Number(name) : name;
}

/** The fields that the template names. @internal */
export function templateFields(reader: Reader): Field[] | undefined {
  const format = reader.get('format') ?? 'lines';
  const fields = readTemplate(reader).variables.map((variable) => fieldOf(variable, format));
  const option = optionNames(reader.spelling, 'format')[0];
  if (format === 'text') throw usageError(`build works on records, and ${option} text has none`);
  if (format !== 'lines' && fields.includes(undefined))
    throw usageError(`{} and {0} are the whole line, and are for ${option} lines; name a field, as in {1} or {sku}`);
  const named = fields.filter((field) => field !== undefined);
  return named.length > 0 ? named : undefined;
}

/** @internal */
export function readBuildJob(
  reader: Reader,
  plugins: Plugins,
  _shape: Shape,
  { records }: Pick<InputJob, 'records'>,
): BuildJob {
  const append = reader.boolean('append') ?? false;
  const options = Object.fromEntries(ENCODING_OPTIONS.map((name) => [name, reader.get(name)]));
  const coding = (more: Options): CodingJob =>
    readCodingJob(
      'encode',
      new OptionReader({ ...options, ...more }, CODING_OPTIONS, reader.spelling),
      'value',
      plugins,
      true,
    );
  const [simple, template] = [coding({}), readTemplate(reader)];
  if (template.variables.length === 0)
    throw usageError(
      'the template has no variable, so each record would give the same URL; {} is the whole line, and {name} a field',
    );
  return {
    template,
    segments: segmentKinds(template),
    records: { ...records, hasEncodedNames: true },
    codings: [simple, coding({ set: undefined, escape: undefined, keep: RESERVED, keepEscapes: true })],
    charset: simple.charset,
    formulas: reader.boolean('formulas') ?? false,
    output: append ? undefined : 'rows',
    takes:
      records.fields.length === 0 ||
      template.variables.some((variable) => fieldOf(variable, records.format) === undefined)
        ? 'whole lines'
        : undefined,
    needsRecords: true,
  };
}

export const buildUsage = (): Usage => ({
  summary: 'Make a URL of each record, by a URI template whose values are encoded',
  operands: `TEMPLATE ${FILE_OPERANDS}`,
  details: 'TEMPLATE is as in RFC 6570. {name} and {2} are fields, {} is the whole line, and {?a,b} gives ?a=1&b=2.',
  flags: [
    flag('--append', 'Write each record whole, with the result as a new last column or member named url'),
    flag('--formulas', 'With --append, let a cell of CSV start with = + - or @, which spreadsheets run'),
    ...encodeUsage().flags.filter(({ name }) => (ENCODING_OPTIONS as readonly string[]).includes(name)),
    ...commonFlags('invalid text or a skipped record').filter(({ name }) => name !== 'field'),
  ],
  examples: [
    'urlmill build "https://example.com/search?q={}" words.txt',
    'urlmill build "https://example.com/{lang}/p/{sku}{?utm_source,q}" products.csv',
  ],
});
