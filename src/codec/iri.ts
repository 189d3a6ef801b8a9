// Decodes a piece for reading, as RFC 3987 3.2 does: only what shows, and means the same unescaped.

import { DELIMITER, NOT_FOUND } from '../../assembly/contract.js';
import type { CodingJob } from '../job/job.js';
import { UNRESERVED } from '../job/sets.js';
import { has } from '../kernel/ascii-set.js';
import { bytesOfEscapes, hexValue } from '../kernel/boundaries.js';
import { ByteList, fromLatin1, fromUtf8, REPLACEMENT, toLatin1 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Codec, Context } from './codec.js';
import { MALFORMED } from './decoder.js';
import type { Plugins } from './plugins.js';
import { forEachRun, isSelected, Selection } from './selection.js';
import { checkInput } from './utf8-check.js';

/** An escape of ASCII, or as many as the first of them asks for in UTF-8. */
const CHARACTER =
  /%[0-7][0-9a-f]|%[cd][0-9a-f]%[89ab][0-9a-f]|%e[0-9a-f](?:%[89ab][0-9a-f]){2}|%f[0-4](?:%[89ab][0-9a-f]){3}/gi;
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Co}\p{Zs}\p{Zl}\p{Zp}]/u;
/** Characters whose result is remembered. Text in one language has few. */
const MOST_REMEMBERED = 20_000;

/** Whether the character, put at the index, could make an escape of a `%` that was none. */
export function completesEscape(text: string, index: number, char: string): boolean {
  if (hexValue(char.charCodeAt(0)) < 0) return false;
  return text[index - 1] === '%' || (text[index - 2] === '%' && hexValue(text.charCodeAt(index - 1)) >= 0);
}

export function createIriCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const selection = new Selection(job);
  const out = new ByteList();
  const remembered = new Map<string, string>();

  /** Its bytes as a character each, or the escapes as they are. */
  function readable(escapes: string): string {
    const bytes = bytesOfEscapes(escapes);
    const char = fromUtf8(bytes);
    const [first = 0] = bytes;
    if (first < 0x80)
      return UNRESERVED.includes(char) && !has(job.kept, first) && char !== job.parts?.separator ? char : escapes;
    const isValid = char !== REPLACEMENT ? !char.includes(REPLACEMENT) : /^%ef%bf%bd$/i.test(escapes);
    return isValid && !INVISIBLE.test(char) ? fromLatin1(bytes) : escapes;
  }

  function decodeRun(run: string): string {
    return run.replace(CHARACTER, (escapes: string, index: number) => {
      const known = remembered.get(escapes);
      const result = known ?? readable(escapes);
      if (known === undefined && remembered.size < MOST_REMEMBERED) remembered.set(escapes, result);
      return completesEscape(run, index, result) ? escapes : result;
    });
  }

  function code(piece: Uint8Array, context: Context): Uint8Array {
    checkInput(piece, context, job, window, plugins);
    const kernel = window.fitting(piece.length);
    const marks = selection.marks(kernel, piece, context.state.inRegion, context);
    const malformed = context.wants('malformed-escape') ? kernel.findMalformed(piece, marks) : NOT_FOUND;
    if (malformed !== NOT_FOUND) context.report('malformed-escape', malformed, MALFORMED);
    out.length = 0;
    forEachRun(marks, 0, piece.length, (start, end, mark) => {
      const run = piece.subarray(start, end);
      if (mark !== DELIMITER) out.append(isSelected(mark) ? toLatin1(decodeRun(fromLatin1(run))) : run);
    });
    return out.bytes;
  }

  // The job takes whole lines, so no run is ever asked how much of it is settled.
  return { growth: 1, ...selection.cuts(window, () => 0), code };
}
