// Codes a string of any length, for any job, a step at a time.

import type { Codec } from '../codec/codec.js';
import { errorOf, type UrlmillError } from '../errors/errors.js';
import { toUtf8 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { Feeder } from '../stream/feeder.js';
import { STEP_UNITS } from './short-strings.js';
import { TextBuilder } from './text-builder.js';

function loneSurrogate(text: string): UrlmillError {
  const before = text.slice(0, text.search(/\p{Surrogate}/u));
  const line = before.split(/\r\n?|\n/).length;
  const reason = 'the string has half of a surrogate pair, which UTF-8 cannot hold';
  return errorOf({ code: 'invalid-utf8', reason, offset: toUtf8(before).length, line });
}

export function codeLong(text: string, codec: Codec, kernel: Kernel, strict: boolean): string {
  if (strict && !text.isWellFormed()) throw loneSurrogate(text);
  // A string is text even under `raw`.
  const feeder = new Feeder(codec, kernel, { strict, raw: false });
  const result = new TextBuilder(kernel);
  let start = 0;
  do {
    let end = start + STEP_UNITS;
    if (end < text.length && (text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    const step = text.slice(start, end);
    // A job that writes rows may put strings of its own into the inbox.
    const bytes = codec.endsLines ? toUtf8(step) : kernel.inbox.subarray(0, kernel.writeText(step));
    for (const output of feeder.write(bytes, end >= text.length)) result.add(output);
    start = end;
  } while (start < text.length);
  feeder.finish();
  return result.finish();
}
