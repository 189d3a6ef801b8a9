// Codes values, strings or bytes, on the shared kernel.

import { ByteList, copyOf, expectBytes, isBytes } from './bytes.js';
import type { Host } from './codec.js';
import { Coder } from './coder.js';
import { createCodec } from './create-codec.js';
import { expectString, UrlmillError, wrongArgument } from './errors.js';
import { type CodingJob, UTF8 } from './job.js';
import { sharedKernel } from './kernel.js';
import { StringCoder } from './string-coder.js';
import { Transcoder } from './transcoder.js';

/** An encoder or a decoder whose options are checked and whose tables are built. */
export interface ValueCoder {
  /** Codes one string. */
  run(value: string): string;
  /** Codes bytes into a new array. */
  run(value: Uint8Array): Uint8Array<ArrayBuffer>;
  /** Codes a string to a string, or bytes to bytes. */
  run(value: string | Uint8Array): string | Uint8Array<ArrayBuffer>;
  /** Codes each string alone, faster than a call for each. Results may share a buffer of a few MiB. */
  many(strings: readonly string[]): string[];
  /**
   * Codes `source` into the start of `target`, and returns the number of bytes written.
   * Throws if they do not fit; `target` may then have been written to.
   */
  into(source: Uint8Array, target: Uint8Array): number;
}

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function createValueCoder(job: CodingJob, host: Host): ValueCoder {
  const kernel = sharedKernel();
  const codec = createCodec(job, kernel, host);
  const stringCoder = new StringCoder(job, codec, kernel, host);

  function runBytes(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    const coder = new Coder(codec, kernel, job);
    const { inputEncoding = UTF8 } = job;
    const reader = inputEncoding === UTF8 ? coder : new Transcoder(inputEncoding, coder, job, host);
    for (const output of reader.write(bytes, true)) take(output);
    coder.finish();
  }

  function run(value: unknown): string | Uint8Array {
    if (typeof value === 'string') return stringCoder.run(value);
    if (!isBytes(value)) throw wrongArgument('the value', 'a string or a Uint8Array', value);
    const result = new ByteList();
    runBytes(value, (output) => result.append(output));
    const { bytes } = result;
    return bytes.length > 0 && bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
  }

  function many(strings: unknown): string[] {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    const wrong = strings.findIndex((text) => typeof text !== 'string');
    if (wrong >= 0) expectString(`strings[${wrong}]`, strings[wrong]);
    return stringCoder.many(strings as string[]);
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectBytes('source', source);
    expectBytes('target', target);
    let length = 0;
    runBytes(overlap(source, target) ? copyOf(source) : source, (output) => {
      if (length + output.length <= target.length) target.set(output, length);
      length += output.length;
    });
    if (length <= target.length) return length;
    throw new UrlmillError(
      'target-too-small',
      `target is too small: it must hold ${length} bytes, not ${target.length}`,
    );
  }

  return { run: run as ValueCoder['run'], many, into };
}
