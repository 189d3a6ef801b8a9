// Decodes a piece for reading. The rule is assembly/coding/iri.ts.

import { NOT_FOUND } from '../../assembly/contract.js';
import type { Codec, Context, Plugins } from '../engine/codec.js';
import { asciiSet, has } from '../kernel/ascii-set.js';
import type { Kernel } from '../kernel/kernel.js';
import { MALFORMED } from './decoder.js';
import type { CodingJob } from './job.js';
import { Selection } from './selection.js';
import { UNRESERVED } from './sets.js';
import { checkInput } from './utf8-check.js';

export function createIriCodec(job: CodingJob, window: Kernel, plugins: Plugins): Codec {
  const selection = new Selection(job);
  const unkept = Array.from(UNRESERVED).filter((char) => !has(job.kept, char.charCodeAt(0)));
  const decoded = asciiSet(unkept.join(''), job.parts?.separator);

  function code(piece: Uint8Array, context: Context): Uint8Array {
    checkInput(piece, context, job, window, plugins);
    const kernel = window.fitting(piece.length);
    const marks = selection.marks(kernel, piece, context.state.inRegion, context);
    const malformed = context.wants('malformed-escape') ? kernel.findMalformed(piece, marks) : NOT_FOUND;
    if (malformed !== NOT_FOUND) context.report('malformed-escape', malformed, MALFORMED);
    return kernel.convert('decodeIri', piece, marks, ...decoded);
  }

  // The job takes whole lines, so no run is ever asked how much of it is settled.
  return { growth: 1, cutting: selection.cuts(window, () => 0), code };
}
