// The field that a command on items means where its options name none.
import type { Field } from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import { CONDITION_OPTIONS, entriesOf } from './condition-options.js';
import { FIELD } from './items.js';

/** Items that are all fields need no URL, so the first of them stands for it. */
export function usualField(reader: OptionReader<string>): Field | undefined {
  const format = reader.get('format');
  const listed = reader.get('items') ?? reader.get('by') ?? [];
  const names: unknown[] = [
    ...[typeof listed === 'string' ? listed.split(',') : listed].flat(),
    ...CONDITION_OPTIONS.flatMap((option) => entriesOf(reader, option).map(([name]) => name)),
  ];
  const fields = names.flatMap((name) =>
    typeof name === 'string' && name.trim().startsWith(FIELD) ? name.trim().slice(FIELD.length) : [],
  );
  return format !== 'text' && fields.length === names.length ? fields[0] : undefined;
}
