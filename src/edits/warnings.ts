// What the steps that change a URL say of an edit that is in doubt.
import { CellFault, CellFlag } from '../../assembly/formats/contract.js';
import type { CellWarning, PieceWork } from '../formats/step.js';
import type { InputJob } from '../options/input.js';
import { optionNames } from '../options/reader.js';

export function editWarnings({ records, spelling }: InputJob): CellWarning[] {
  const [format, field] = optionNames(spelling, 'format', 'field');
  const hasFields = records.fields.length > 0;

  function whyDoubtful(cell: number, { cells }: PieceWork): string {
    const advice =
      !hasFields && /[,;|]/.test(cells.text(cell)) ? `; if the input is a table, use ${format} csv and ${field}` : '';
    return `it is not clear where the last value ends, so other text may have gone with it${advice}`;
  }

  const asText =
    hasFields && records.format !== 'jsonl' && records.format !== 'log' ? '' : `; ${format} text ends a URL there`;
  return [
    {
      fault: CellFault.LOST_TAIL,
      code: 'text-in-pair',
      unit: 'value',
      reason: () => `the last pair had a space, a line end, " or < in it, so other text may have gone with it${asText}`,
    },
    {
      fault: CellFault.HOST_CHANGED,
      code: 'host-changed',
      unit: 'value',
      reason: () => 'without what stood before its @, the URL leads a browser to another host',
    },
    {
      fault: CellFault.DOUBTFUL_END,
      code: 'doubtful-end',
      unit: 'value',
      // A field has a known end.
      applies: (cell, { cells }) => !hasFields || (cells.flags(cell) & CellFlag.IN_TEXT) !== 0,
      reason: whyDoubtful,
    },
  ];
}
