// The options that say how the input is read, and how it falls into records and fields.

import { NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Severity } from '../errors/faults.js';
import { quote } from '../errors/quote.js';
import { bytesOfEscapes, type Ends } from '../kernel/boundaries.js';
import { fromUtf8 } from '../kernel/bytes.js';
import { type CharsetPlugin, readEncoding } from './charsets.js';
import { optionName, type OptionReader, type Spelling } from './reader.js';

/** How the input is read. Every command takes these. */
export interface InputOptions {
  /** How the input falls into records and fields. A file or a stream gets one by its name and first line. Default `lines`. */
  format?: 'lines' | 'csv' | 'jsonl' | 'log' | 'text' | undefined;
  /** Work only on these fields: numbers from 1 or names, in a list or joined by commas. */
  field?: number | string | readonly (number | string)[] | undefined;
  /** The ASCII character between fields. Default tab, or in `csv` the one that the first records use. */
  separator?: string | undefined;
  /** Copy the first record. Names in `field` find their header without this. */
  header?: boolean | undefined;
  /** Throw on bad data, such as a malformed escape, text that is not valid, or a record that would be passed over. */
  strict?: boolean | undefined;
  /** The input is bytes, not text: line ends are data, and nothing is detected, dropped or checked. */
  raw?: boolean | undefined;
  /** The encoding in which input bytes were saved. Default UTF-8. */
  inputEncoding?: string | undefined;
}

export const FORMATS = ['lines', 'csv', 'jsonl', 'log', 'text'] as const;

/** Whether the input is one value or, as files and streams are, a text of lines. */
export type Shape = 'value' | 'text';

/** A column's number, from 1, or a name. */
export type Field = number | string;

/** In place of a field that is not given: a log's request, or else the one field that has URLs. */
export const URL_FIELD = 0;

/** How the input falls into records, and which of their fields a job is for. */
export interface Records {
  /** Nothing stands for `lines` where the user has not said so. */
  format: (typeof FORMATS)[number] | undefined;
  /** None for every field, or in a list for the whole line. */
  fields: Field[];
  /** The other fields that its items read. */
  others?: Field[];
  /** A name that no field has as it is written counts as it is once percent-decoded. */
  hasEncodedNames?: boolean;
  separator: string | undefined;
  header: boolean;
  /** What has chosen the format. After the first line, a record that does not fit it is a line of `lines`. */
  chosenBy?: 'name' | 'first line';
  /** It is decoded into a file that a spreadsheet will open. */
  isSheet?: boolean;
}

/** What is chosen for each input. */
export type Choice = Partial<Pick<Records, 'format' | 'separator' | 'chosenBy' | 'isSheet'>>;

/** How the input is read: what every job has. */
export interface InputJob extends Severity {
  /** The command's name. */
  command: string;
  /** For a chain: the job of each step. */
  steps?: InputJob[];
  raw: boolean;
  inputEncoding: string | undefined;
  spelling: Spelling;
  records: Records;
  shape: Shape;
  /** Each input gets a format of its own, unless one is given. */
  choosesFormat: boolean;
  /** What it works on where no field is given. Without this, that is every field. */
  takes?: 'whole lines' | 'one field' | 'whole records' | undefined;
  /** It cannot work on the format `text`. */
  needsRecords?: boolean | undefined;
  /** Its result is bytes, and not text, so every escape is decoded. */
  isExact: boolean;
  /** The name of its one output. */
  outputName?: string;
  /** The state is to say whether any text has changed. */
  notesChange?: boolean;
  /**
   * What divides the input into lines.
   * @internal
   */
  ends: Ends;
  /** The command writes lines of its own, each ending in LF. Without this, it writes its input with the edits made. */
  output?: 'rows' | 'findings' | undefined;
}

export const INPUT_OPTIONS = ['strict', 'raw', 'inputEncoding', 'format', 'field', 'separator', 'header'] as const;

/** A job that `masks` reads all but tables as text, unless fields are given. */
export function readInputJob(
  reader: Reader,
  plugins: CharsetPlugin,
  shape: Shape,
  masks = false,
): Omit<InputJob, 'command'> {
  const raw = reader.boolean('raw') ?? false;
  const inputEncoding = readEncoding(reader, 'inputEncoding', plugins);
  if (raw && inputEncoding !== undefined) reader.rejectPair('inputEncoding', 'does not go with', 'raw');
  const choosesFormat = shape === 'text' && !raw;
  return {
    strict: reader.boolean('strict') ?? false,
    raw,
    inputEncoding,
    spelling: reader.spelling,
    records: readRecords(reader, masks && readsAsText(reader, choosesFormat)),
    shape,
    choosesFormat,
    // The next value of a coder may well have the field.
    hasOtherInputs: shape === 'value' && reader.spelling !== 'flags',
    isExact: raw,
    ends: TEXT_ENDS,
  };
}

type Reader = OptionReader<(typeof INPUT_OPTIONS)[number]>;

const LAST_COLUMN = 1_000_000_000;
const MOST_FIELDS = 256;
const LONGEST_NAME = 1024;

export function readField(reader: Reader, given: unknown, format: Records['format']): Field {
  const expected = `a whole number from 1 to ${LAST_COLUMN}, or a name`;
  if (typeof given !== 'number' && typeof given !== 'string') return reader.reject('field', expected, given);
  // JSON has no columns, but its keys can be digits.
  const isName = format === 'jsonl' || (typeof given === 'string' && !/^\s*[-+]?\d[\d.]*\s*$/.test(given));
  const name = String(given);
  if (isName) return name.trim() !== '' && name.length <= LONGEST_NAME ? name : reader.reject('field', expected, given);
  const number = Number(given);
  return Number.isInteger(number) && number >= 1 && number <= LAST_COLUMN
    ? number
    : reader.reject('field', expected, number);
}

function readFields(reader: Reader, format: Records['format']): Field[] {
  const value = reader.get('field');
  if (value === undefined) return [];
  const given: unknown[] = typeof value === 'string' ? value.split(',').map((item) => item.trim()) : [value].flat();
  if (given.length === 0 || given.length > MOST_FIELDS) reader.reject('field', `1 to ${MOST_FIELDS} numbers or names`);
  return [...new Set(given.map((item) => readField(reader, item, format)))];
}

function readSeparator(reader: Reader, format: Records['format']): string | undefined {
  const others = format === 'csv' ? '\r\n"' : '\r\n';
  const expected = `one ASCII character other than ${format === 'csv' ? 'a quote, ' : ''}CR and LF`;
  const separator = reader.string('separator', expected, (text) => /^\p{ASCII}$/u.test(text) && !others.includes(text));
  if (separator !== undefined && (format === 'jsonl' || format === 'log' || format === 'text'))
    reader.rejectPair('separator', 'does not go with this', 'format');
  return separator;
}

export function readsAsText(reader: Reader, choosesFormat: boolean): boolean {
  const [format, field, separator] = [reader.get('format'), reader.get('field'), reader.get('separator')];
  return !field && (format === 'jsonl' || format === 'log' || (!format && !separator && !choosesFormat));
}

function readRecords(reader: Reader, isText: boolean): Records {
  const format = isText ? 'text' : reader.choice('format', FORMATS);
  const fields = readFields(reader, format);
  const separator = readSeparator(reader, format);
  if (format === 'text' && fields.length > 0) reader.rejectPair('format', 'text does not go with', 'field');
  return { format, fields, separator, header: reader.boolean('header') ?? false };
}

/** The second spelling of a field's name. */
export function decodedName(name: string, { hasEncodedNames }: Records): string {
  return hasEncodedNames ? name.replace(/(?:%[\da-f]{2})+/gi, (escapes) => fromUtf8(bytesOfEscapes(escapes))) : name;
}

/** A format finds a record's other fields as it does its URLs. */
export function withAllFields(job: InputJob): InputJob {
  const { fields, others } = job.records;
  return others ? { ...job, records: { ...job.records, fields: [...fields, ...others] } } : job;
}

/** The end of a message about input that is no text. A job that masks would find nothing in such bytes. */
export function rawAdvice({ masks, spelling }: InputJob, joint = ', or'): string {
  return masks ? '' : `${joint} use ${optionName(spelling, 'raw')} for its bytes`;
}

export function isLines({ format = 'lines' }: Records): boolean {
  return format === 'lines';
}

/** Whether the options mean nothing for one value whose line ends are data. */
export function needsLines(records: Records): boolean {
  return !isLines(records) || records.header || records.fields.some((field) => typeof field === 'string');
}

/** Whether a job's values are parts of records, and not whole lines. */
export function hasCells(records: Records): boolean {
  return records.fields.length > 0 || !isLines(records) || records.separator !== undefined;
}

export function isTable(records: Records): boolean {
  return records.format === 'csv' || (isLines(records) && hasCells(records));
}

export function takesEveryField(records: Records): boolean {
  return records.fields.length === 0 && records.format !== 'text' && hasCells(records);
}

export function hasGivenFields({ fields }: Records): boolean {
  return fields.length > 0 && fields[0] !== URL_FIELD;
}

const MOST_LISTED = 40;

export function describeFields(fields: readonly Field[]): string {
  const more = fields.length > MOST_LISTED ? ` and ${fields.length - MOST_LISTED} more` : '';
  return fields.slice(0, MOST_LISTED).map(quote).join(', ') + more;
}

/** A number that was given may be a key of JSON. */
export function indexOfField({ fields }: Records, field: Field): number {
  return fields.findIndex((other) => String(other) === String(field));
}

export function hasRecords({ records }: InputJob): boolean {
  return hasCells(records) || records.header;
}

/** A job that writes rows takes this in place of an empty value, and gives a blank line's row for it. */
export function blankValue(job: InputJob): string {
  return job.ends === NO_ENDS ? ' ' : '\n';
}
