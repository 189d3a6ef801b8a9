// Whether the output starts with a byte-order mark. Without one, Excel reads UTF-8 as a legacy code page.

import type { Fault } from '../../errors/faults.js';
import { TABLE_NAME } from '../../formats/table.js';
import { optionName } from '../../options/reader.js';
import type { Request } from '../request.js';

export class BomPolicy {
  private readonly keepsBom: boolean;
  private hasBom: boolean | undefined;

  constructor(private readonly request: Request) {
    const { job, output, bom } = request;
    const isLaterSlice = request.slice !== undefined && request.slice[0] > 1;
    const { format = 'lines', fields } = job.records;
    const isTable = format === 'csv' || (format === 'lines' && fields.length > 0) || TABLE_NAME.test(String(output));
    // The format `text` promises to change no byte outside a URL.
    this.keepsBom = isTable || format === 'text';
    // Only the first slice has the output's start.
    this.hasBom = isLaterSlice ? false : bom;
  }

  /** The first input decides. */
  startsWithBom(hadBom: boolean, isReplaced: boolean): boolean {
    return (this.hasBom ??= hadBom && isReplaced && this.keepsBom);
  }

  /** The warning for an input that had a mark, if it is lost on the way to a table. */
  loss(): Fault | undefined {
    const { job, output, bom } = this.request;
    if (this.hasBom || bom !== undefined || !TABLE_NAME.test(String(output))) return undefined;
    const reason = `the byte-order mark is dropped, and Excel needs one to read UTF-8; ${optionName(job.spelling, 'bom')} writes it`;
    return { code: 'dropped-mark', reason, offset: 0, line: 1 };
  }
}
