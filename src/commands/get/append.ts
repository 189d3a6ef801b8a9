// `--append`: each record whole, with the items as new last columns or members.

import { CellFault } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import type { Layout, Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import type { CellWarning, PieceWork, Sink } from '../../formats/step.js';
import { ItemReader } from '../../items/reader.js';
import { expectDistinct, type TableJob } from '../../items/table-options.js';
import { headerOf, labelsOf, shapeOf, type Tabled, type TableShape, tableWriter } from '../../items/table.js';
import { ByteList, fromLatin1 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import { describeFields, type InputJob } from '../../options/input.js';
import { optionName } from '../../options/reader.js';

/** What writes a row of text for each record. */
export interface RowSource extends Omit<Sink, 'begin'> {
  /** Gets ready for a piece. Gives what writes the rows of the cells that have been found, and returns their address. */
  rows(work: PieceWork): () => number;
}

export function itemRows(job: InputJob & TableJob, kernel: Kernel, plugins: Plugins): RowSource {
  const reader = new ItemReader(job, kernel, plugins);
  return {
    ...reader.step,
    rows(work) {
      const settings = reader.store(work);
      return () => work.cells.run(work.cells.wasm.writeRows, settings);
    },
  };
}

export function appendSink(job: Tabled, kernel: Kernel, source: RowSource): Sink {
  const { format } = job.records;
  if (format === 'log')
    throw usageError(`${optionName(job.spelling, 'append')} is for tables, lists and JSON Lines, and not for a log`);
  if (format === 'jsonl') expectDistinct(job.items);
  const labels = labelsOf(job);
  const to = format === 'csv' || format === 'jsonl' ? format : 'tsv';
  const shapeFor = ({ separator, csvSeparator }: Layout, source?: string): TableShape => ({
    // A file that gets an output of its own passes its name on to that.
    ...shapeOf(job, to, job.outputName ?? source),
    separator: to === 'csv' ? csvSeparator : separator || undefined,
  });
  const warnings: CellWarning[] = [
    {
      fault: CellFault.TOO_WIDE,
      code: 'extra-columns',
      unit: 'record',
      reason: () => 'the record has more columns than the header, so its items do not stand under their names',
    },
    {
      fault: CellFault.HAS_KEY,
      code: 'existing-key',
      reason: () => `the object already has a key for ${labels.length > 1 ? 'one of ' : ''}${describeFields(labels)}`,
    },
  ];

  /** The names go before the header's last line end. */
  function withNames(header: Uint8Array, layout: Layout): Uint8Array {
    const end = header.length - (/\r?\n?$/.exec(fromLatin1(header.subarray(-2)))?.[0].length ?? 0);
    const out = new ByteList();
    out.append(header.subarray(0, end));
    out.appendText(shapeFor(layout).separator ?? (to === 'csv' ? ',' : '\t'));
    out.append(headerOf(shapeFor(layout), kernel).subarray(0, -1));
    out.append(header.subarray(end));
    return out.bytes;
  }

  return {
    ...source,
    reading: source.reading | Reading.COPIES_RECORDS | Reading.FIRST_ONLY,
    warnings: [...warnings, ...source.warnings],
    between: (bytes, role, { layout }) => (role === 'header' && layout?.width ? withNames(bytes, layout) : bytes),
    begin(work) {
      const { cells, context } = work;
      const shape = shapeFor(context.state.layout as Layout, context.state.source);
      return tableWriter(job, work, shape, cells.wasm.appendRows, source.rows(work));
    },
  };
}
