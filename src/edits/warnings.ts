// What the steps that change a URL do about an edit that is in doubt, and what they say of it.
import { CellFault, CellFlag } from '../../assembly/contract.js';
import type { CellWarning, PieceWork } from '../formats/step.js';
import { CellKernel } from '../kernel/cell-kernel.js';
import { hasCells, type InputJob } from '../options/input.js';
import { optionName, optionNames } from '../options/reader.js';

/** The faults of an edit that is taken back, wherever the URL stands. */
export const TAKEN_BACK = CellFault.DOUBTFUL_END | CellFault.HOST_CHANGED | CellFault.HAS_NO_QUERY;

function tableAdvice(job: InputJob, text: string): string {
  const [format, field] = optionNames(job.spelling, 'format', 'field');
  const mayBeTable = job.records.fields.length === 0 && /[,;|]/.test(text);
  return mayBeTable ? `; if the input is a table, use ${format} csv and ${field}` : '';
}

/** Only a line of a list may go on after its URL, and only if the user has not said that it is one URL. */
function isOpenLine({ records, shape }: InputJob, cells: CellKernel, cell: number): boolean {
  const flags = cells.flags(cell);
  const isList = shape === 'text' && !hasCells(records) && records.format === undefined;
  return (isList || !!(flags & CellFlag.AS_LINE)) && !(flags & CellFlag.TARGET) && !cells.isInRow(cell);
}

/** Such a URL stays as it was. */
export function editWarnings(job: InputJob): CellWarning[] {
  const format = optionName(job.spelling, 'format');
  const stays = { unit: 'value', reverts: true } as const;
  function whyDoubtful(cell: number, { cells }: PieceWork): string {
    const ofLines = `; ${format} lines takes each line for one URL, and ${format} text ends one at a space`;
    const advice = (cells.flags(cell) & CellFlag.IN_TEXT ? '' : ofLines) + tableAdvice(job, cells.text(cell));
    return `it is not clear where the last value ends, so the URL stays as it is${advice}`;
  }
  return [
    {
      ...stays,
      fault: CellFault.DOUBTFUL_END | CellFault.LOST_TAIL | CellFault.LOST_COLUMNS,
      code: 'doubtful-end',
      applies: (cell, { cells }) => !!(cells.flags(cell) & CellFlag.IN_TEXT) || isOpenLine(job, cells, cell),
      reason: whyDoubtful,
    },
    {
      ...stays,
      fault: CellFault.HOST_CHANGED,
      code: 'host-changed',
      reason: () =>
        'without what stands before its @, the URL would lead a browser to another host, so it stays as it is',
    },
    {
      ...stays,
      fault: CellFault.HAS_NO_QUERY,
      code: 'no-query',
      reason: () => 'a pair would become a part of the content of a data: or javascript: URL, so it stays as it is',
    },
  ];
}

/** In doubt, `mask` takes more, and says so. */
export function maskWarnings(job: InputJob): CellWarning[] {
  return [
    {
      fault: CellFault.LOST_TAIL,
      code: 'text-in-pair',
      unit: 'value',
      reason: () => 'the last pair had a space, a line end, " or < in it, so other text may have gone with it',
    },
    {
      fault: CellFault.DOUBTFUL_END,
      code: 'doubtful-end',
      unit: 'value',
      // A field has a known end.
      applies: (cell, { cells }) => job.records.fields.length === 0 || !!(cells.flags(cell) & CellFlag.IN_TEXT),
      reason: (cell, { cells }) =>
        `it is not clear where the last value ends, so other text may have gone with it${tableAdvice(job, cells.text(cell))}`,
    },
  ];
}
