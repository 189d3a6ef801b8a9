// Turns a text file into UTF-8, once it is known how the file was saved.

import type { Plugins } from '../engine/codec.js';
import { ToUtf8 } from '../engine/to-utf8.js';
import type { Fault } from '../errors/faults.js';
import { UTF8 } from '../options/charsets.js';
import type { InputJob } from '../options/input.js';
import { type Saved, unreadable } from './sniff.js';

/** Converts the next bytes, which follow any byte-order mark. Each text lasts until the next is asked for. */
export type Converter = (bytes: Uint8Array, last: boolean) => Iterable<Uint8Array>;

/** The offset that messages give for the text's first byte. Text that is converted counts from 0. */
export function textStart({ encoding, bomLength }: Saved): number {
  return encoding === UTF8 ? bomLength : 0;
}

/** `raise` gets the first place at which the input is not valid in its encoding. */
export function utf8Converter(
  { compression, encoding }: Saved,
  job: InputJob,
  plugins: Plugins,
  raise: (fault: Fault) => void,
): Converter {
  if (compression) {
    const remedy = compression === 'gzip' ? 'with gunzip or a DecompressionStream' : `with ${compression} -d`;
    throw unreadable(
      `the input is ${compression} twice over, within another compression, or in a web stream; unpack it ${remedy}`,
    );
  }
  if (encoding === UTF8) return (bytes) => [bytes];
  const converter = new ToUtf8(encoding, job, plugins, raise);
  return (bytes, last) => converter.write(bytes, last);
}
