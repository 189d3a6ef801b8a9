// Rows of items as a table of tabs, of CSV or of JSON Lines. The kernel writes them, in assembly/commands/get/table.ts.

import { Column, CSV, GET_URL, JSONL, LINES, NOT_FOUND, Rows } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import { visible } from '../../errors/quote.js';
import { FORMULA_LEADS } from '../../formats/csv.js';
import { TABLE_NAME } from '../../formats/table.js';
import type { PieceWork, Task } from '../../formats/task.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { copyOf, toUtf8 } from '../../kernel/bytes.js';
import { type CellKernel, withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Fields } from '../../kernel/struct.js';
import { byteOf } from '../../kernel/wasm.js';
import type { InputJob, Notice } from '../../options/input.js';
import { optionName } from '../../options/reader.js';
import type { UrlJob } from '../url-command.js';
import { asItem, isOfPairs } from './items.js';
import type { Tabling } from './options.js';
import { RowMaker, ROWS } from './rows.js';

const FORMATS = { tsv: LINES, csv: CSV, jsonl: JSONL };
/** The kind of a column of counts. */
export const NUMBERS = NOT_FOUND;

export interface TableShape {
  to: keyof typeof FORMATS;
  labels: string[];
  /** An item may not start as a spreadsheet's formula does. */
  guardsFormulas: boolean;
  /** Without it, that which the format usually has. */
  separator?: string | undefined;
}

/** With several fields, each item is named after its own. */
export function labelsOf({ items, records: { fields } }: UrlJob & Tabling): string[] {
  const labels = items.map(({ label }) => label);
  return fields.length > 1 ? fields.flatMap((field) => labels.map((label) => `${field}.${label}`)) : labels;
}

/** Spreadsheets open CSV, and whatever is named as a table. `fileName` is that of the output. */
export function shapeOf(
  job: UrlJob & Tabling,
  to: TableShape['to'] = 'tsv',
  fileName = job.outputName ?? '',
): TableShape {
  return { to, labels: labelsOf(job), guardsFormulas: !job.formulas && (to === 'csv' || TABLE_NAME.test(fileName)) };
}

/** What the kernel needs to know of the table, and of each of its columns. */
export function tableSettings(cells: CellKernel, shape: TableShape): [Fields<Rows>, (index: number) => Fields<Column>] {
  const { to, labels, guardsFormulas, separator = to === 'tsv' ? '\t' : ',' } = shape;
  const leads = cells.storeWords(asciiSet(guardsFormulas ? FORMULA_LEADS : ''));
  const columnOf = (index: number): Fields<Column> => {
    const label = labels[index] ?? '';
    return to === 'jsonl' ? { names: cells.storeSpans([label, `${JSON.stringify(label)}:`]) } : {};
  };
  return [{ format: FORMATS[to], separator: byteOf(separator), leads }, columnOf];
}

export function formulaReason({ spelling }: InputJob): string {
  return `a cell would start as a formula, so its first character is escaped; ${optionName(spelling, 'formulas')} leaves it`;
}

/** Reports the formulas of the rows that were last written. */
export function reportFormulas(job: InputJob, { cells, context, cellsARecord }: PieceWork, rows: number): void {
  const count = cells.wordAt(rows + 4 * ROWS.formulas);
  if (count === 0) return;
  const cell = cellsARecord * cells.wordAt(rows + 4 * ROWS.firstFormula);
  context.report('formula', cells.start(cell), formulaReason(job), count, 'cell');
}

/** For rows that come from no cells. The first column is of the kind given, and the others are text. */
export function tableOf(
  rows: Uint8Array,
  shape: TableShape,
  { module }: Kernel,
  firstKind = GET_URL,
): { bytes: Uint8Array; formulas: number } {
  return withCells(module, (cells) => {
    const [settings, columnOf] = tableSettings(cells, shape);
    const columns = shape.labels.map((_, index) => ({ kind: index === 0 ? firstKind : GET_URL, ...columnOf(index) }));
    const at = cells.store(rows);
    const fields = {
      at,
      end: at + rows.length,
      columns: cells.storeStructs(Column, columns),
      columnCount: columns.length,
    };
    const table = cells.storeStructs(Rows, [{ ...settings, ...fields }]);
    const target = cells.free;
    const end = cells.wasm.writeTable(0, 0, target, table);
    return { bytes: copyOf(cells.view(target, end)), formulas: cells.wordAt(table + 4 * ROWS.formulas) };
  });
}

/** The labels as a line of the table. */
export function headerOf(shape: TableShape, kernel: Kernel): Uint8Array {
  return tableOf(toUtf8(`${shape.labels.map(asItem).join('\t')}\n`), shape, kernel).bytes;
}

/** A task that writes the rows in a shape. */
export function tableTask(job: UrlJob & Tabling, kernel: Kernel, plugins: Plugins, shape: TableShape): Task {
  const maker = new RowMaker(job, kernel, plugins);
  const isAsMade = shape.to === 'tsv' && !shape.guardsFormulas && !job.items.some(isOfPairs);
  return {
    ...maker.task,
    ...(isAsMade && { plainLines: maker.plainLines }),
    begin(work) {
      const { cells, out } = work;
      const { settings, make } = maker.begin(work, ...tableSettings(cells, shape));
      if (isAsMade) return () => out.append(make());
      return () => {
        make();
        out.append(cells.writtenSince(cells.run(cells.wasm.writeTable, settings)));
        reportFormulas(job, work, settings);
      };
    },
  };
}

/** The warning for tabs in a file whose name promises something else. */
export function tableNotices({ to, spelling }: UrlJob & Tabling, output: string): Notice[] {
  const kind = /\.(csv|jsonl)(?:\.(?:gz|zstd?|xz|bz2))?$/i.exec(output)?.[1]?.toLowerCase();
  if (to || !kind) return [];
  const message = `${visible(output)} gets items between tabs, whatever its name says; use ${optionName(spelling, 'to')} ${kind}`;
  return [{ code: 'table-format', message }];
}
