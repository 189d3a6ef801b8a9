// Whether the output starts with a byte-order mark. Without one, Excel reads UTF-8 as a legacy code page.

import { type Fault, WHOLE_INPUT } from '../../errors/faults.js';
import { isTableName } from '../../options/file-names.js';
import { optionName } from '../../options/reader.js';
import type { Request } from '../request.js';

type BomRequest = Pick<Request, 'job' | 'output' | 'bom' | 'slice'>;

export class BomPolicy {
  readonly isAskedFor: boolean;
  private hasBom: boolean | undefined;

  constructor(private readonly request: BomRequest) {
    const isLaterSlice = request.slice !== undefined && request.slice[0] > 1;
    // Only the first slice has the output's start.
    this.hasBom = isLaterSlice ? false : request.bom;
    this.isAskedFor = this.hasBom === true;
  }

  /** The first input decides. A file that is replaced, or gets an output of its own, keeps its mark. */
  startsWithBom(hadBom: boolean): boolean {
    const { inPlace, notesChange } = this.request.job;
    return (this.hasBom ??= hadBom && (inPlace === true || notesChange === true));
  }

  /** The warning for an input that had a mark, if it is lost on the way to a table. */
  loss(): Fault | undefined {
    const { job, output, bom } = this.request;
    if (this.hasBom || bom !== undefined || !isTableName(String(output))) return undefined;
    const reason = `the byte-order mark is dropped, and Excel needs one to read UTF-8; ${optionName(job.spelling, 'bom')} writes it`;
    return { code: 'dropped-mark', reason, offset: WHOLE_INPUT, line: 1 };
  }
}
