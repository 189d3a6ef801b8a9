// Takes a format through an input: opens it, finds each piece's cells, and tells of fields that no record had.

import { Byte, CellFlag, TEXT_ENDS } from '../../assembly/contract.js';
import { Reading, REQUEST, STATUS } from '../../assembly/formats/contract.js';
import type { Between, Codec, Context, Layout } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { quote } from '../errors/quote.js';
import { afterLineEnd, lineEnd } from '../kernel/boundaries.js';
import { fromUtf8, NO_DATA, toLatin1 } from '../kernel/bytes.js';
import type { CellKernel } from '../kernel/cell-kernel.js';
import {
  describeFields,
  hasGivenFields,
  type InputJob,
  isTable,
  takesEveryField,
  withAllFields,
} from '../options/input.js';
import type { Format } from './format.js';
import { hasNames } from './header.js';
import { forEachCell } from './step.js';

/** If a fast path has come this far, it gets another try after one record. If not, after four times as many as before. */
const WORTHWHILE_SKIP_BYTES = 1024;

interface Visitor {
  /** Works on the cells that have been found. */
  take: () => void;
  /** Gets the comments between records, a header that is repeated, and a first LF that is half a CRLF. */
  copy: (bytes: Uint8Array, role: 'comment' | 'repeated' | 'rest') => void;
  /** Takes the records from an index on that need no cells, and returns where they end. */
  skip?: ((at: number) => number) | undefined;
  /** Those that the first step lets pass. */
  statuses?: Uint8Array | undefined;
}

/** Exports of one table differ in their quotes and spaces. */
const bare = (header: string): string => header.replace(/[" ]/g, '');

export class RecordReader {
  readonly cellsARecord: number;
  private readonly urlsARecord: number;
  private readonly job: InputJob;
  private readonly keepsBom: boolean;

  constructor(
    job: InputJob,
    private readonly format: Format,
    private readonly reading = 0,
    makesCsv = false,
  ) {
    const { records } = job;
    if (takesEveryField(records)) this.reading |= Reading.EVERY_FIELD;
    if (records.chosenBy === 'first line' && !hasGivenFields(records)) this.reading |= Reading.FALLS_BACK;
    this.keepsBom = (isTable(records) || records.format === 'text') && (!job.output || makesCsv);
    this.job = withAllFields(job);
    this.urlsARecord = Math.max(1, job.records.fields.length);
    this.cellsARecord = Math.max(1, this.job.records.fields.length);
  }

  readonly open: NonNullable<Codec['open']> = (bytes, ended, context) => {
    const opening = this.format.open({ bytes, ended, context, reading: this.reading });
    if (!opening) return undefined;
    const [earlier, { header }] = [context.state.earlier?.header, opening.layout];
    if (earlier !== undefined && header !== undefined && !this.job.output && bare(header) !== bare(earlier)) {
      const [own, first] = [header, earlier].map((text) => quote(fromUtf8(toLatin1(text))));
      context.report(
        'other-header',
        WHOLE_INPUT,
        `its header ${own} is not the output's, ${first}, so its columns would stand under other names`,
      );
    }
    context.state = { ...context.state, layout: { ...opening.layout, keepsBom: this.keepsBom } };
    return opening.length;
  };

  /** Tables that go to one output give one header. */
  readonly between: Between = (bytes, role, { earlier, layout }) =>
    role === 'header' && earlier?.header !== undefined && layout?.header !== undefined ? NO_DATA : bytes;

  readonly finish: NonNullable<Codec['finish']> = (context) => {
    const { fields } = this.job.records;
    const missing = (context.state.layout?.unseen ?? []).map(
      (slot) => fields[slot] || (context.state.layout?.urlField ?? 'request'),
    );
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
  read(piece: Uint8Array, context: Context, cells: CellKernel, { take, copy, skip, statuses }: Visitor): void {
    const { format, job } = this;
    let layout = context.state.layout as Layout;
    // A line may be passed over only if nothing else could be learnt from it, such as that it lacks a field.
    const { columns, request } = layout;
    const isPlainLog =
      !request && columns.includes(STATUS) && columns.every((one) => one === STATUS || one === REQUEST);
    this.search(cells, layout, statuses && isPlainLog && !this.awaitsFields(context) ? cells.store(statuses) : 0);
    let at = job.ends === TEXT_ENDS && context.afterReturn && piece[0] === Byte.LF ? 1 : 0;
    copy(piece.subarray(0, at), 'rest');
    for (let most = skip ? 1 : Infinity; at < piece.length;) {
      const skipped = skip ? skip(at) - at : 0;
      if ((at += skipped) === piece.length) break;
      most = skipped >= WORTHWHILE_SKIP_BYTES ? 1 : 4 * most;
      cells.find(at, most);
      if (cells.search.to > at) {
        if (this.awaitsFields(context) && this.hasRecord(cells, piece.subarray(at, cells.search.to), layout))
          this.noteFields(cells, context);
        take();
        at = cells.search.to;
        continue;
      }
      layout = context.state.layout as Layout;
      const end = lineEnd(piece, at + (layout.header?.length ?? 0));
      const next = format.afterComment?.(piece.subarray(at, end), layout) ?? layout;
      if (JSON.stringify(next) !== JSON.stringify(layout)) {
        context.state = { ...context.state, layout: next };
        this.search(cells, next);
      }
      if (context.state.isDropping) context.state = { ...context.state, isDropping: undefined };
      copy(piece.subarray(at, (at = afterLineEnd(piece, end))), layout.header === undefined ? 'comment' : 'repeated');
    }
  }

  search(cells: CellKernel, layout: Layout, statuses = 0): void {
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
      // With fields by number, nothing has shown that the first record's cells are names.
      header:
        layout.header && (!hasGivenFields(job.records) || hasNames(job.records))
          ? cells.storeSpans([toLatin1(layout.header)])
          : 0,
      request: layout.request,
      statuses,
      finder: format.finder?.(cells),
    });
  }

  /** A line that is blank says nothing about which fields there are. Nor does one that is no JSON, if it is masked as text. */
  private hasRecord(cells: CellKernel, text: Uint8Array, { separator }: Layout): boolean {
    if (text.every((byte) => byte <= Byte.SPACE && byte !== separator.charCodeAt(0))) return false;
    const silent = CellFlag.BLANK | (this.job.masks ? CellFlag.BAD_RECORD | CellFlag.UNREAD : 0);
    for (let cell = 0; cell < cells.count; cell += this.cellsARecord)
      if (cells.flags(cell) & ~silent || !cells.flags(cell)) return true;
    return false;
  }

  private noteFields(cells: CellKernel, context: Context): void {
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
