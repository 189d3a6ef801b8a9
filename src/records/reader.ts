// Takes a format through an input: opens it, finds each piece's cells, and tells of fields that no record had.

import { BAD_RECORD, LF, LOSSY, PRESENT, TEXT_ENDS } from '../../assembly/contract.js';
import type { Codec, Context, Layout } from '../codec/codec.js';
import type { Field, InputJob } from '../job/job.js';
import { afterLineEnd, lineEnd } from '../kernel/boundaries.js';
import type { CellKernel, Search } from '../kernel/cell-kernel.js';
import type { Format } from './format.js';
import { describeFields } from './header.js';
import { forEachCell } from './task.js';

export class RecordReader {
  readonly cellsARecord: number;

  constructor(
    private readonly job: InputJob,
    private readonly format: Format,
  ) {
    this.cellsARecord = Math.max(1, job.records.fields.length);
  }

  readonly open: NonNullable<Codec['open']> = (bytes, ended, context) => {
    const opening = this.format.open({ bytes, ended, context });
    if (opening) context.state = { ...context.state, layout: opening.layout };
    return opening?.length;
  };

  readonly finish: NonNullable<Codec['finish']> = (context) => {
    const { fields } = this.job.records;
    const missing = (context.state.layout?.unseen ?? []).map((slot) => fields[slot] as Field);
    if (missing.length === 0) return;
    const reason = `no record has the ${missing.length === 1 ? 'field' : 'fields'} ${describeFields(missing)}`;
    context.report('missing-field', 0, `${reason}; ${this.format.adviceOnMissing()}`);
  };

  /** Whether a record of this piece could still be the first to have a field. */
  awaitsFields(context: Context): boolean {
    return (
      this.job.records.fields.length > 0 && context.state.layout?.unseen?.length !== 0 && context.wants('missing-field')
    );
  }

  /** Finds the piece's cells some at a time. `copy` gets the comments between, and a first LF that is half a CRLF. */
  read(
    piece: Uint8Array,
    context: Context,
    cells: CellKernel,
    take: () => void,
    copy: (bytes: Uint8Array) => void,
  ): void {
    const { format, job } = this;
    let layout = context.state.layout as Layout;
    let search = this.searchFor(cells, layout);
    let at = job.ends === TEXT_ENDS && context.afterReturn && piece[0] === LF ? 1 : 0;
    copy(piece.subarray(0, at));
    while (at < piece.length) {
      cells.find(search, at);
      if (cells.count > 0) {
        this.noteFound(cells, context);
        take();
        at = cells.to;
        continue;
      }
      const end = lineEnd(piece, at);
      layout = context.state.layout as Layout;
      const next = format.afterComment?.(piece.subarray(at, end), layout) ?? layout;
      if (JSON.stringify(next) !== JSON.stringify(layout)) {
        context.state = { ...context.state, layout: next };
        search = this.searchFor(cells, next);
      }
      copy(piece.subarray(at, (at = afterLineEnd(piece, end))));
    }
  }

  private searchFor(cells: CellKernel, layout: Layout): Search {
    const { format, cellsARecord, job } = this;
    return {
      format: format.id,
      fields: format.storeFields(cells, layout),
      cellsARecord,
      separator: layout.separator,
      ends: job.ends,
    };
  }

  private noteFound(cells: CellKernel, context: Context): void {
    const { reportBad } = this.format;
    if (reportBad)
      forEachCell(cells, BAD_RECORD | LOSSY, (cell) => {
        if (cells.flags(cell) & BAD_RECORD) return reportBad(cells.start(cell), context);
        context.report(
          'invalid-text',
          cells.start(cell),
          'the string has half of a surrogate pair, which is taken as U+FFFD',
        );
      });
    if (!this.awaitsFields(context)) return;
    const layout = context.state.layout as Layout;
    const { columns } = layout;
    const unseen = new Set(layout.unseen ?? columns.keys());
    forEachCell(cells, PRESENT, (cell) => unseen.delete(cell % this.cellsARecord));
    // A column that is chosen twice has one cell.
    for (const [slot, column] of columns.entries())
      if (column !== 0 && columns.indexOf(column) < slot) unseen.delete(slot);
    if (unseen.size !== layout.unseen?.length)
      context.state = { ...context.state, layout: { ...layout, unseen: [...unseen] } };
  }
}
