// Rows of items as a table of tabs, of CSV or of JSON Lines. The kernel writes them, in assembly/items/table.ts.

import { CellFlag } from '../../assembly/contract.js';
import { CSV, JSONL, LINES } from '../../assembly/formats/contract.js';
import { Column, ItemKind, Rows } from '../../assembly/items/contract.js';
import { type Plugins, settledWith } from '../engine/codec.js';
import { FORMULA_LEADS } from '../formats/csv.js';
import type { PieceWork, Pipeline, Sink } from '../formats/step.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { copyOf, toUtf8 } from '../kernel/bytes.js';
import { type CellKernel, withCells } from '../kernel/cell-kernel.js';
import type { CellJob } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import { type Fields, placesIn } from '../kernel/struct.js';
import { byteOf } from '../kernel/wasm.js';
import { UTF8 } from '../options/charsets.js';
import { isTableName, kindOfFile } from '../options/file-names.js';
import type { InputJob } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { asItem, isOfPairs } from './items.js';
import { ItemReader } from './reader.js';
import { expectDistinct, TABLE_FORMATS, type TableJob } from './table-options.js';

const ROWS = /* @__PURE__ */ placesIn(Rows);
const FORMATS = { tsv: LINES, csv: CSV, jsonl: JSONL };

/** What a table's columns are made of. */
export type Tabled = InputJob & Pick<TableJob, 'items' | 'formulas'>;

export interface TableShape {
  to: keyof typeof FORMATS;
  labels: string[];
  /** An item may not start as a spreadsheet's formula does. */
  guardsFormulas: boolean;
  /** Without it, that which the format usually has. */
  separator?: string | undefined;
}

/** With several fields, each item is named after its own. */
export function labelsOf({ items, records: { fields } }: Tabled): string[] {
  const labels = items.map(({ label }) => label);
  return fields.length > 1 ? fields.flatMap((field) => labels.map((label) => `${field}.${label}`)) : labels;
}

/** Spreadsheets open CSV, and whatever is named as a table. `fileName` is that of the output. */
export function shapeOf(job: Tabled, to: TableShape['to'] = 'tsv', fileName = job.outputName ?? ''): TableShape {
  return { to, labels: labelsOf(job), guardsFormulas: !job.formulas && (to === 'csv' || isTableName(fileName)) };
}

/** Returns the address of a `Rows`. `kinds` has that of each column. */
function storeTable(cells: CellKernel, shape: TableShape, kinds: number[], more: Fields<Rows>): number {
  const { to, labels, guardsFormulas, separator = to === 'tsv' ? '\t' : ',' } = shape;
  const columns = kinds.map((kind, index) => {
    const label = labels[index] ?? '';
    return { kind, names: to === 'jsonl' ? cells.storeSpans([label, `${JSON.stringify(label)}:`]) : 0 };
  });
  const leads = cells.storeWords(asciiSet(guardsFormulas ? FORMULA_LEADS : ''));
  const table = { format: FORMATS[to], separator: byteOf(separator), leads, columnCount: kinds.length };
  return cells.storeStructs(Rows, [{ ...table, columns: cells.storeStructs(Column, columns), ...more }]);
}

export function formulaReason({ spelling }: InputJob): string {
  return `a cell would start as a formula, so its first character is escaped; ${optionName(spelling, 'formulas')} leaves it`;
}

/** A record that a step has dropped has no row. */
function cellOfRow(cells: CellKernel, cellsARecord: number, row: number): number {
  let cell = 0;
  while (cells.flags(cell) & CellFlag.DROPPED || row-- > 0) cell += cellsARecord;
  return cell;
}

/** Gives the function that has `write` turn the cells' rows into output. `rows` writes those, and returns their address. */
export function tableWriter(
  job: Tabled,
  work: PieceWork,
  shape: TableShape,
  write: CellJob,
  rows: () => number,
): () => void {
  const { cells, context, cellsARecord, out } = work;
  const kinds = Array.from({ length: Math.max(1, job.records.fields.length) }, () =>
    job.items.map(({ kind }) => kind),
  ).flat();
  const table = storeTable(cells, shape, kinds, { search: cells.search.at, width: context.state.layout?.width ?? 0 });
  return () => {
    const at = rows();
    cells.wordView(table, ROWS.end + 1).set([at, at + cells.writtenSince(at).length], ROWS.at);
    out.append(cells.writtenSince(cells.run(write, table)));
    const count = cells.wordAt(table + 4 * ROWS.formulas);
    if (count === 0) return;
    const cell = cellOfRow(cells, cellsARecord, cells.wordAt(table + 4 * ROWS.firstFormula));
    context.report('formula', cells.start(cell), formulaReason(job), count, 'cell');
  };
}

/** For rows that come from no cells. The first column is of the kind given, and the others are text. */
export function tableOf(
  rows: Uint8Array,
  shape: TableShape,
  { module }: Kernel,
  firstKind = ItemKind.URL,
): { bytes: Uint8Array; formulas: number } {
  return withCells(module, (cells) => {
    const at = cells.store(rows);
    const kinds = shape.labels.map((_, index) => (index === 0 ? firstKind : ItemKind.URL));
    const table = storeTable(cells, shape, kinds, { at, end: at + rows.length });
    const target = cells.free;
    const end = cells.wasm.writeTable(0, 0, target, table);
    return { bytes: copyOf(cells.view(target, end)), formulas: cells.wordAt(table + 4 * ROWS.formulas) };
  });
}

/** The labels as a line of the table. */
export function headerOf(shape: TableShape, kernel: Kernel): Uint8Array {
  return tableOf(toUtf8(`${shape.labels.map(asItem).join('\t')}\n`), shape, kernel).bytes;
}

/** Puts the lines of a piece's output in frames: see assembly/items/frames.ts. */
function frameRows({ cells, out }: PieceWork, hashKey: Uint8Array): void {
  const [key, at] = [cells.store(hashKey), cells.store(out.bytes)];
  const target = cells.free;
  const end = cells.wasm.frameRows(at, at + out.length, target, key);
  out.length = 0;
  out.append(cells.view(target, end));
}

/** Writes a row for each record, in a shape. With `skipsBlank`, a blank record gets none. With a `hashKey`, rows are in frames. */
export function tablePipeline(
  job: InputJob & TableJob & { hashKey?: Uint8Array },
  kernel: Kernel,
  plugins: Plugins,
  shape: TableShape,
  csv?: Sink['csv'],
  skipsBlank = false,
): Pipeline {
  const { hashKey } = job;
  const reader = new ItemReader(job, kernel, plugins);
  const isAsRead = shape.to === 'tsv' && !shape.guardsFormulas && !job.items.some(isOfPairs);
  const isOneParam =
    job.items.length === 1 && job.items[0]?.kind === ItemKind.PARAM && !job.ignoreCase && job.charset === UTF8;
  const framesAtOnce = hashKey && isAsRead && !isOneParam;
  const sink: Sink = {
    ...reader.step,
    csv,
    begin(work) {
      const { cells, out } = work;
      const settings = reader.store(work, { skipsBlank, hashKey: framesAtOnce ? cells.store(hashKey) : 0 });
      const rows = (): number => cells.run(cells.wasm.writeRows, settings);
      return isAsRead
        ? () => out.append(cells.writtenSince(rows()))
        : tableWriter(
            job,
            work,
            shape.to === 'csv' ? { ...shape, separator: settledWith(work.context.state).separator } : shape,
            cells.wasm.writeTable,
            rows,
          );
    },
    ...(hashKey && !framesAtOnce && { end: (work) => frameRows(work, hashKey) }),
  };
  if (!isAsRead || !isOneParam) return { steps: [], sink };
  return { steps: [], sink, plainLines: (work) => [work.cells.wasm.getFromLines, reader.store(work, { skipsBlank })] };
}

/** Where the user has not said so, the output's name does. */
export function tableFormatOf({ to, items, outputName = '' }: InputJob & TableJob): TableShape['to'] {
  const format = to ?? TABLE_FORMATS.find((named) => named === kindOfFile(outputName)) ?? 'tsv';
  if (format === 'jsonl') expectDistinct(items);
  return format;
}
