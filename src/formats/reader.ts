// Takes a format through an input: opens it, finds each piece's cells, and tells of fields that no record had.

import { Byte, TEXT_ENDS } from '../../assembly/contract.js';
import { CellFlag } from '../../assembly/formats/contract.js';
import type { Codec, Context, Layout } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { afterLineEnd, lineEnd } from '../kernel/boundaries.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import { type Field, type InputJob, withAllFields } from '../options/input.js';
import type { Format } from './format.js';
import { describeFields } from './header.js';
import { forEachCell } from './step.js';

/** If a fast path has come this far, it gets another try after one record. If not, after four times as many as before. */
const WORTHWHILE_SKIP_BYTES = 1024;

interface Visitor {
  /** Works on the cells that have been found. */
  take: () => void;
  /** Gets the comments between records, and a first LF that is half a CRLF. */
  copy: (bytes: Uint8Array, role: 'comment' | 'rest') => void;
  /** Takes the records from an index on that need no cells, and returns where they end. */
  skip?: ((at: number) => number) | undefined;
}

export class RecordReader {
  readonly cellsARecord: number;
  private readonly urlsARecord: number;
  private readonly job: InputJob;

  constructor(
    job: InputJob,
    private readonly format: Format,
    private readonly reading = 0,
  ) {
    this.job = withAllFields(job);
    this.urlsARecord = Math.max(1, job.records.fields.length);
    this.cellsARecord = Math.max(1, this.job.records.fields.length);
  }

  readonly open: NonNullable<Codec['open']> = (bytes, ended, context) => {
    const opening = this.format.open({ bytes, ended, context, reading: this.reading });
    if (!opening) return undefined;
    const text = bytes.subarray(0, opening.length).filter((byte) => byte > Byte.SPACE);
    const headerSum = text.length > 0 ? text.reduce((sum, byte) => (31 * sum + byte) | 0, 0) : undefined;
    context.state = { ...context.state, layout: { ...opening.layout, headerSum } };
    return opening.length;
  };

  readonly finish: NonNullable<Codec['finish']> = (context) => {
    const { fields } = this.job.records;
    const missing = (context.state.layout?.unseen ?? []).map((slot) => fields[slot] as Field);
    if (missing.length === 0) return;
    const reason = `no record has the ${missing.length === 1 ? 'field' : 'fields'} ${describeFields(missing)}`;
    context.report('missing-field', WHOLE_INPUT, `${reason}; ${this.format.adviceOnMissing()}`);
  };

  /** Whether a record of this piece could still be the first to have a field. */
  awaitsFields(context: Context): boolean {
    return (
      this.job.records.fields.length > 0 && context.state.layout?.unseen?.length !== 0 && context.wants('missing-field')
    );
  }

  /** Finds the piece's cells some at a time. */
  read(piece: Uint8Array, context: Context, cells: CellKernel, { take, copy, skip }: Visitor): void {
    const { format, job } = this;
    let layout = context.state.layout as Layout;
    this.search(cells, layout);
    let at = job.ends === TEXT_ENDS && context.afterReturn && piece[0] === Byte.LF ? 1 : 0;
    copy(piece.subarray(0, at), 'rest');
    for (let most = skip ? 1 : Infinity; at < piece.length;) {
      const skipped = skip ? skip(at) - at : 0;
      if ((at += skipped) === piece.length) break;
      most = skipped >= WORTHWHILE_SKIP_BYTES ? 1 : 4 * most;
      cells.find(at, most);
      if (cells.search.to > at) {
        if (this.awaitsFields(context)) this.noteFields(cells, context);
        take();
        at = cells.search.to;
        continue;
      }
      const end = lineEnd(piece, at);
      layout = context.state.layout as Layout;
      const next = format.afterComment?.(piece.subarray(at, end), layout) ?? layout;
      if (JSON.stringify(next) !== JSON.stringify(layout)) {
        context.state = { ...context.state, layout: next };
        this.search(cells, next);
      }
      if (context.state.isDropping) context.state = { ...context.state, isDropping: undefined };
      copy(piece.subarray(at, (at = afterLineEnd(piece, end))), 'comment');
    }
  }

  search(cells: CellKernel, layout: Layout): void {
    const { format, cellsARecord, job } = this;
    cells.search.start({
      format: format.id,
      fields: format.storeFields(cells, layout),
      cellsARecord,
      urlsARecord: this.urlsARecord,
      separator: layout.separator,
      ends: job.ends,
      reading: this.reading | (format.readingFor?.(layout) ?? 0),
      width: layout.width,
      finder: format.finder?.(cells),
    });
  }

  /** A line that is blank, or no JSON, says nothing about which fields there are. */
  private hasRecord(cells: CellKernel): boolean {
    for (let cell = 0; cell < cells.count; cell += this.cellsARecord)
      if (cells.flags(cell) & ~(CellFlag.BLANK | CellFlag.BAD_RECORD | CellFlag.UNREAD) || !cells.flags(cell))
        return true;
    return false;
  }

  private noteFields(cells: CellKernel, context: Context): void {
    if (!this.hasRecord(cells)) return;
    const layout = context.state.layout as Layout;
    const { columns } = layout;
    const unseen = new Set(layout.unseen ?? columns.keys());
    forEachCell(cells, CellFlag.PRESENT, (cell) => unseen.delete(cell % this.cellsARecord));
    // A column that is chosen twice has one cell.
    for (const [slot, column] of columns.entries())
      if (column !== 0 && columns.indexOf(column) < slot) unseen.delete(slot);
    if (unseen.size !== layout.unseen?.length)
      context.state = { ...context.state, layout: { ...layout, unseen: [...unseen] } };
  }
}
