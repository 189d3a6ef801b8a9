// Gives a job on URLs many values at once: as the lines of one text, whose output has a line for each.

import type { Codec, Context } from '../engine/codec.js';
import type { Batch, BatchPath } from '../engine/command.js';
import { PieceContext, startOfInput } from '../engine/place.js';
import { UrlmillError } from '../errors/errors.js';
import { isFatal } from '../errors/faults.js';
import { numberedLayout } from '../formats/format.js';
import type { Kernel } from '../kernel/kernel.js';
import type { InputJob } from '../options/input.js';

/** A batch and its copies stay in the cache. */
const BATCH_BYTES = 128 * 1024;

/** With `needsText`, a blank value gives no line, and so has to go alone. */
export function lineBatches(job: InputJob, codec: Codec, kernel: Kernel, needsText: boolean): BatchPath {
  const start = startOfInput();
  const place = { ...start, state: { ...start.state, layout: numberedLayout([]) } };
  const stopsJob: Context['wants'] = (code) =>
    (job.strict || isFatal(code, job)) && !(job.raw && code === 'invalid-utf8');

  /** Nothing if it is too long to hold. */
  function outputOf(text: Uint8Array, context: Context): Uint8Array | undefined {
    try {
      return codec.code(text, context);
    } catch (error) {
      if (error instanceof UrlmillError && error.code === 'too-long') return undefined;
      throw error;
    }
  }

  function code(batch: Batch): ReturnType<BatchPath['code']> {
    const { arena, dataAt, offsetsAt } = batch;
    const count = arena.wasm.countLines(dataAt, offsetsAt, batch.count, Number(needsText));
    const textAt = arena.allot(batch.bytes + count);
    const text = arena.view(textAt, arena.wasm.joinLines(dataAt, offsetsAt, count, textAt));
    const context = new PieceContext(place, false, stopsJob);
    const output = outputOf(text, context);
    if (!output) return code({ ...batch, count: count >> 1 });
    const fault = Math.min(...context.faults.filter(({ code }) => stopsJob(code)).map(({ index }) => index));
    if (fault < Infinity) return code({ ...batch, count: kernel.survey(text.subarray(0, fault), -1).lines });
    const [linesAt, at] = [arena.store(output), arena.allot(output.length)];
    arena.wasm.splitLines(linesAt, offsetsAt, count, at);
    return { at, count };
  }

  return { mostBytes: BATCH_BYTES, lengthTells: false, code };
}
