// Runs a text through a stream, and gives all that a user could observe.

import { charsets } from '../../src/charset/tables.ts';
import { ChunkStream } from '../../src/stream/chunks.ts';
import { binaryOf } from './reference.js';

export const summary = ({ code, offset, line }) => ({ code, offset, line });

export function streamOutcome(direction, chunks, options) {
  const warnings = [];
  const stream = new ChunkStream(
    direction,
    { ...options, onWarning: (warning) => warnings.push(summary(warning)) },
    { charsets },
  );
  let output = '';
  try {
    for (const chunk of chunks) for (const bytes of stream.write(chunk, false)) output += binaryOf(bytes);
    for (const bytes of stream.write(new Uint8Array(), true)) output += binaryOf(bytes);
  } catch (error) {
    if (error.offset === undefined) throw error;
    return { error: summary(error) };
  }
  return { output, warnings };
}
