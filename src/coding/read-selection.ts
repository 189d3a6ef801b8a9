// The options that say which bytes a job works on.

import { FRAGMENT, INSIDE, LONGEST_DELIMITER, PATH, QUERY, VALUE } from '../../assembly/coding/contract.js';
import { hasCells, isLines, type Records } from '../options/input.js';
import { OptionReader } from '../options/reader.js';
import type { CodingJob, Region } from './job.js';
import type { Options, Part } from './options.js';

type Reader = OptionReader<keyof Options>;

export const DEFAULT_DELIMITER = ';;;';
export const PART_MARKS: Record<Part, number> = { path: PATH, query: QUERY, values: VALUE, fragment: FRAGMENT };

function readRegion(reader: Reader): Region | undefined {
  const value = reader.get('region') ?? false;
  if (value === false) return undefined;
  if (value !== true && typeof value !== 'object') reader.reject('region', 'true, false or {left, right, keep}');
  const region = new OptionReader(value === true ? {} : value, ['left', 'right', 'keep'], reader.spelling);
  const fits = (text: string): boolean => text !== '' && new TextEncoder().encode(text).length <= LONGEST_DELIMITER;
  const [left, right] = (['left', 'right'] as const).map((side) =>
    region.string(side, `a delimiter of 1 to ${LONGEST_DELIMITER} bytes`, fits),
  );
  const both = left ?? right ?? DEFAULT_DELIMITER;
  return { left: both, right: right ?? both, keep: region.boolean('keep') ?? false };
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
  return [...marks].sort((a, b) => a - b);
}

/** The one numbered field of a line, where that is all that is chosen, and no record is a header. */
function onlyField(records: Records): number | undefined {
  const [field, another] = records.fields;
  return isLines(records) && !records.header && typeof field === 'number' && another === undefined ? field : undefined;
}

export function readSelection(
  reader: Reader,
  records: Records,
  isInCells: boolean,
): Pick<CodingJob, 'region' | 'parts'> {
  const region = readRegion(reader);
  const marks = readPartMarks(reader);
  if (region && hasCells(records))
    reader.rejectPair(records.format === 'text' ? 'format' : 'field', 'does not go with', 'region');
  if (region && marks) reader.rejectPair('part', 'does not go with', 'region');
  const field = isInCells ? undefined : onlyField(records);
  if (field === undefined) return { region, parts: marks && { marks, field: 1, separator: '' } };
  return { region, parts: { marks: marks ?? [INSIDE], field, separator: records.separator ?? '\t' } };
}
