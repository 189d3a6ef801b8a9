// The options that say which bytes a job works on.

import { FRAGMENT, INSIDE, LONGEST_DELIMITER, PATH, QUERY, VALUE } from '../../assembly/contract.js';
import type { Parts } from '../kernel/kernel.js';
import { type CodingJob, LINE_ENDS, type Region } from './job.js';
import { OptionReader } from './option-reader.js';
import type { Options, Part } from './options.js';

type Reader = OptionReader<keyof Options>;

const MOST_FIELDS = 1_000_000_000;
const DEFAULT_DELIMITER = ';;;';
const PART_MARKS: Record<Part, number> = { path: PATH, query: QUERY, values: VALUE, fragment: FRAGMENT };

function readRegion(reader: Reader): Region | undefined {
  const value = reader.get('region') ?? false;
  if (value === false) return undefined;
  if (value !== true && typeof value !== 'object') reader.reject('region', 'true, false or {left, right, keep}');
  const region = new OptionReader(value === true ? {} : value, ['left', 'right', 'keep'], reader.spelling);
  const fits = (text: string): boolean => text !== '' && new TextEncoder().encode(text).length <= LONGEST_DELIMITER;
  const delimiter = (side: 'left' | 'right'): string =>
    region.string(side, `a delimiter of 1 to ${LONGEST_DELIMITER} bytes`, fits) ?? DEFAULT_DELIMITER;
  return { left: delimiter('left'), right: delimiter('right'), keep: region.boolean('keep') ?? false };
}

function readPartMarks(reader: Reader): number[] | undefined {
  const value = reader.get('part');
  if (value === undefined) return undefined;
  const names: unknown = typeof value === 'string' ? value.split(',').map((name) => name.trim()) : value;
  const expected = `one or more of ${Object.keys(PART_MARKS).join(', ')}`;
  if (!Array.isArray(names) || names.length === 0) return reader.reject('part', expected);
  const marks = new Set(
    names.map((name: Part) =>
      Object.hasOwn(PART_MARKS, name) ? PART_MARKS[name] : reader.reject('part', expected, name),
    ),
  );
  // The query holds the values.
  if (marks.has(QUERY)) marks.delete(VALUE);
  return [...marks];
}

function readParts(reader: Reader): Parts | undefined {
  const marks = readPartMarks(reader);
  const field = reader.count('field', MOST_FIELDS);
  const isSeparator = (text: string): boolean => /^\p{ASCII}$/u.test(text) && !LINE_ENDS.includes(text);
  const separator = reader.string('separator', 'one ASCII character other than CR and LF', isSeparator);
  if (field !== undefined) return { marks: marks ?? [INSIDE], field, separator: separator ?? '\t' };
  if (separator !== undefined) reader.rejectPair('separator', 'needs', 'field');
  return marks && { marks, field: 1, separator: '' };
}

export function readSelection(reader: Reader): Pick<CodingJob, 'region' | 'parts'> {
  const region = readRegion(reader);
  const parts = readParts(reader);
  if (region && parts) reader.rejectPair(parts.separator ? 'field' : 'part', 'does not go with', 'region');
  return { region, parts };
}
