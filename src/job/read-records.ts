// The options that say how the input falls into records and fields.

import { type Field, FORMATS, type Records } from './job.js';
import type { OptionReader } from './option-reader.js';

export const RECORD_OPTIONS = ['format', 'field', 'separator', 'header'] as const;

type Reader = OptionReader<(typeof RECORD_OPTIONS)[number]>;

const LAST_COLUMN = 1_000_000_000;
const MOST_FIELDS = 256;
const LONGEST_NAME = 1024;

function readField(reader: Reader, given: unknown, format: Records['format']): Field {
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
  if (separator !== undefined && (format === 'jsonl' || format === 'log'))
    reader.rejectPair('separator', 'does not go with this', 'format');
  return separator;
}

export function readRecords(reader: Reader): Records {
  const format = reader.choice('format', FORMATS);
  const fields = readFields(reader, format);
  const separator = readSeparator(reader, format);
  if (format === 'text' && fields.length > 0) reader.rejectPair('format', 'text does not go with', 'field');
  if (fields.length === 0 && format !== undefined && format !== 'lines' && format !== 'text')
    reader.rejectPair('format', `${format} needs`, 'field');
  if (fields.length === 0 && separator !== undefined) reader.rejectPair('separator', 'needs', 'field');
  return { format, fields, separator, header: reader.boolean('header') ?? false };
}

export function isLines({ format = 'lines' }: Records): boolean {
  return format === 'lines';
}

/** Whether the options mean nothing for one value whose line ends are data. */
export function needsLines(records: Records): boolean {
  return !isLines(records) || records.header || records.fields.some((field) => typeof field === 'string');
}
