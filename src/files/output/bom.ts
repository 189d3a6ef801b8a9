// Whether the output starts with a byte-order mark. Without one, Excel reads UTF-8 as a legacy code page.

import { type Fault, WHOLE_INPUT } from '../../errors/faults.js';
import { isTableName } from '../../options/file-names.js';
import { optionName } from '../../options/reader.js';
import type { Request } from '../request.js';

type BomRequest = Pick<Request, 'job' | 'output' | 'bom' | 'slice'>;

/** Whether an output has the mark of its input. A list that `-o` replaces loses it, as it does on the way to any other file. */
function keepsBom({ job, output }: BomRequest): boolean {
  if (job.notesChange || !job.inPlace) return job.notesChange === true;
  const { format = 'lines', fields } = job.records;
  const isTable = format === 'csv' || (format === 'lines' && fields.length > 0) || isTableName(String(output));
  // The format `text` promises to change no byte outside a URL.
  return isTable || format === 'text';
}

export class BomPolicy {
  readonly isAskedFor: boolean;
  private hasBom: boolean | undefined;

  constructor(private readonly request: BomRequest) {
    const isLaterSlice = request.slice !== undefined && request.slice[0] > 1;
    // Only the first slice has the output's start.
    this.hasBom = isLaterSlice ? false : request.bom;
    this.isAskedFor = this.hasBom === true;
  }

  /** The first input decides. */
  startsWithBom(hadBom: boolean): boolean {
    return (this.hasBom ??= hadBom && keepsBom(this.request));
  }

  /** The warning for an input that had a mark, if it is lost on the way to a table. */
  loss(): Fault | undefined {
    const { job, output, bom } = this.request;
    if (this.hasBom || bom !== undefined || !isTableName(String(output))) return undefined;
    const reason = `the byte-order mark is dropped, and Excel needs one to read UTF-8; ${optionName(job.spelling, 'bom')} writes it`;
    return { code: 'dropped-mark', reason, offset: WHOLE_INPUT, line: 1 };
  }
}
