// Whether the output starts with a byte-order mark. Without one, Excel reads UTF-8 as a legacy code page.

import type { Fault } from '../errors/errors.js';
import { optionName } from '../job/option-reader.js';
import { TABLE_NAME } from '../records/table.js';
import type { Request } from './request.js';

export class ByteOrder {
  private readonly keepsMark: boolean;
  private hasMark: boolean | undefined;

  constructor(private readonly request: Request) {
    const { job, output = '', bom } = request;
    const { format = 'lines', fields } = job.records;
    const isTable = format === 'csv' || (format === 'lines' && fields.length > 0) || TABLE_NAME.test(output);
    // The format `text` promises to change no byte outside a URL.
    this.keepsMark = isTable || format === 'text';
    this.hasMark = bom;
  }

  /** The first input decides. */
  startsWithMark(wasMarked: boolean, isReplaced: boolean): boolean {
    return (this.hasMark ??= wasMarked && isReplaced && this.keepsMark);
  }

  /** The warning for an input that had a mark, if it is lost on the way to a table. */
  loss(): Fault | undefined {
    const { job, output = '', bom } = this.request;
    if (this.hasMark || bom === false || !TABLE_NAME.test(output)) return undefined;
    const reason = `the byte-order mark is dropped, and Excel needs one to read UTF-8; ${optionName(job.spelling, 'bom')} writes it`;
    return { code: 'dropped-mark', reason, offset: 0, line: 1 };
  }
}
