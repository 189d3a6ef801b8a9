// Few lines need NFC, or a fallback charset. The whole kernel codes the others, and a job's own codec gets the rest.

import { NOT_FOUND } from '../../../assembly/contract.js';
import { type Codec, type Context, contextWithin, type Plugins } from '../../engine/codec.js';
import { afterLastLineEnd, afterLineEnd, lineEnd } from '../../kernel/boundaries.js';
import { ByteList } from '../../kernel/bytes.js';
import type { DecodePass, Kernel } from '../../kernel/kernel.js';
import { decodePasses } from '../decoder.js';
import { createEncoderCodec } from '../encoder.js';
import { type CodingJob, hasShortcut } from '../job.js';
import type { CodingPlugins } from '../plugins.js';

/** The most that is deferred at a time. Its string stays in the young heap. */
const MOST_DEFERRED = 32 * 1024;
/** A shortcut that ends sooner has not paid for itself. */
const WORTHWHILE = 256;

/** Codes the first lines of a text, and says how much of it those are. */
type Shortcut = (text: Uint8Array, context: Context) => { output: Uint8Array; length: number };

function pastComposed(job: CodingJob, window: Kernel, plugins: Plugins): Shortcut {
  const plain = createEncoderCodec(job, window, plugins);
  return (text, context) => {
    const composed = window.scan('composedLength', text);
    const length = composed < text.length ? afterLastLineEnd(text.subarray(0, composed), job.ends) : composed;
    return { output: plain.code(text.subarray(0, length), context), length };
  };
}

function pastUtf8(job: CodingJob, window: Kernel): Shortcut {
  const { kept, flags } = decodePasses(job, 'first')[0] as DecodePass;
  return (text) => {
    const kernel = window.fitting(text.length);
    const output = kernel.convert('decodeUtf8Lines', text, undefined, ...kept, flags, job.rounds, +job.untilStable);
    return { output, length: kernel.wasm.decodedLength() };
  };
}

const contextFrom = (start: number, context: Context): Context => contextWithin(context, (index) => start + index);

export const withShortcut: NonNullable<CodingPlugins['shortcut']> = (codec, job, window, plugins): Codec => {
  if (!hasShortcut(job)) return codec;
  const shortcut = (job.command === 'encode' ? pastComposed : pastUtf8)(job, window, plugins);
  const out = new ByteList();

  function code(piece: Uint8Array, context: Context): Uint8Array {
    // A piece that is not in the kernel would be copied there again after each line that is deferred.
    if (piece.length > window.inbox.length || isFaulty(piece, context)) return codec.code(piece, context);
    out.length = 0;
    for (let start = 0, deferred = 0; start < piece.length;) {
      const { output, length } = shortcut(piece.subarray(start), contextFrom(start, context));
      if (length === piece.length) return output;
      out.append(output);
      start += length;
      deferred = length < WORTHWHILE ? Math.min(2 * deferred + 1, MOST_DEFERRED) : 0;
      const end = afterLineEnd(piece, lineEnd(piece, Math.min(start + deferred, piece.length), job.ends));
      out.append(codec.code(piece.subarray(start, end), contextFrom(start, context)));
      start = end;
    }
    return out.bytes;
  }

  function isFaulty(piece: Uint8Array, context: Context): boolean {
    return job.command === 'decode' && context.wants('malformed-escape') && window.findMalformed(piece) !== NOT_FOUND;
  }

  return { ...codec, code };
};
