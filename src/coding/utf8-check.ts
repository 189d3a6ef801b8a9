import type { Context, Plugins } from '../engine/codec.js';
import type { Kernel } from '../kernel/kernel.js';
import { type InputJob, rawAdvice } from '../options/input.js';
import { optionName } from '../options/reader.js';

/** The index of the first byte that is not UTF-8, or the text's length. */
export function validUtf8Length(text: Uint8Array, kernel: Kernel, plugins: Plugins): number {
  return plugins.isUtf8?.(text) ? text.length : kernel.validUtf8Length(text);
}

export function isUtf8(text: Uint8Array, kernel: Kernel, plugins: Plugins): boolean {
  return plugins.isUtf8?.(text) ?? kernel.validUtf8Length(text) === text.length;
}

export function inputNotUtf8(job: InputJob): string {
  return `the input is not UTF-8; name its encoding with ${optionName(job.spelling, 'inputEncoding')}${rawAdvice(job)}`;
}

export function escapesNotUtf8(job: InputJob): string {
  const [charset, fallback] = [optionName(job.spelling, 'charset'), optionName(job.spelling, 'fallbackCharset')];
  const outcome = job.isExact || job.strict ? '' : ', so their escapes stay';
  return `the decoded bytes are not UTF-8${outcome}; name their charset with ${charset} or ${fallback}${job.command === 'decode' ? rawAdvice(job) : ''}`;
}

/** Reports the first byte of the piece that is not UTF-8. */
export function checkInput(piece: Uint8Array, context: Context, job: InputJob, kernel: Kernel, plugins: Plugins): void {
  if (context.isUtf8 || !context.wants('invalid-utf8')) return;
  const valid = validUtf8Length(piece, kernel, plugins);
  if (valid < piece.length) context.report('invalid-utf8', valid, inputNotUtf8(job));
}
