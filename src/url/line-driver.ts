// The codec of the commands for whole URLs: it hands a piece to a handler, line by line.

import { LF, SPACE } from '../../assembly/contract.js';
import type { Codec, Context } from '../codec/codec.js';
import { inputNotUtf8, validUtf8Length } from '../codec/utf8-check.js';
import type { InputJob } from '../job/job.js';
import type { Plugins } from '../job/plugins.js';
import { ByteList, NO_DATA } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { NOT_A_URL } from './parse.js';
import { appendWithStrays, readWithStrays } from './stray-bytes.js';

export interface LineHandler {
  /**
   * `edits`: a line's result takes its place, and blank lines and line ends stay.
   * `reports`: the results, which end their own lines, are all the output.
   */
  style: 'edits' | 'reports';
  /** The handler itself deals with bytes that are not UTF-8. */
  takesAnyBytes?: boolean;
  /** A quick way to know that a piece gives no output. */
  isQuiet?(piece: Uint8Array): boolean;
  /** Nothing if the line is no URL: it is then copied and counted. */
  handle(line: string, number: number, source: string): string | undefined;
}

/** Output is turned into bytes this often, before its many small strings outlive the young heap. */
const FLUSH_UNITS = 16 * 1024;

function isBlank(line: string): boolean {
  return line === '' || (line.charCodeAt(0) <= SPACE && /^[ \t]*$/.test(line));
}

export function createLineCodec(handler: LineHandler, job: InputJob, kernel: Kernel, plugins: Plugins): Codec {
  const out = new ByteList();
  const edits = handler.style === 'edits';

  function read(piece: Uint8Array, context: Context): string {
    const valid = validUtf8Length(piece, kernel, plugins);
    if (valid === piece.length) return kernel.readText(piece);
    if (!handler.takesAnyBytes && context.wants('invalid-utf8'))
      context.report('invalid-utf8', valid, inputNotUtf8(job));
    return readWithStrays(piece, kernel);
  }

  function byteIndex(text: string, index: number): number {
    const before = new ByteList();
    appendWithStrays(before, text.slice(0, index));
    return before.length;
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    if (handler.isQuiet?.(piece)) return NO_DATA;
    const text = read(piece, context);
    const next = (char: string, from: number): number => (text.indexOf(char, from) + 1 || text.length + 1) - 1;
    let number = context.afterReturn && piece[0] === LF ? context.line - 1 : context.line;
    let [feed, ret, rejects, firstReject] = [-1, -1, 0, 0];
    out.length = 0;
    let output = '';
    /** Lines that an edit leaves alone are copied together, from here on. */
    let unchanged = 0;
    for (let start = 0, end; start < text.length; start = (feed === ret + 1 ? feed : end) + 1, number++) {
      if (feed < start) feed = next('\n', start);
      if (ret < start) ret = next('\r', start);
      end = Math.min(feed, ret);
      const line = text.slice(start, end);
      if (isBlank(line)) continue;
      const result = handler.handle(line, number, context.state.source);
      if (result === undefined && rejects++ === 0) firstReject = start;
      if (result === undefined || (edits && result === line)) continue;
      output += edits ? text.slice(unchanged, start) + result : result;
      unchanged = end;
      if (output.length < FLUSH_UNITS) continue;
      appendWithStrays(out, output);
      output = '';
    }
    appendWithStrays(out, edits ? output + text.slice(unchanged) : output);
    if (rejects > 0) {
      const [reason, count] = job.strict ? [NOT_A_URL] : [`${NOT_A_URL}, so copied as it is`, rejects];
      context.report('invalid-url', byteIndex(text, firstReject), reason, count);
    }
    return out.bytes;
  }

  return { growth: 1, cutsAtLines: true, settled: undefined, hasRegions: false, endsLines: !edits, code };
}
