// Codes values, strings or bytes, on the shared kernel.

import { ByteList, expectBytes, isBytes, toUtf8 } from './bytes.js';
import type { Host } from './codec.js';
import { Coder } from './coder.js';
import { createCodec } from './create-codec.js';
import { decodePasses } from './decoder.js';
import { encodePass } from './encoder.js';
import { errorOf, expectString, UrlmillError, wrongArgument } from './errors.js';
import { asciiSet } from './ascii-set.js';
import { type CodingJob, converts, UTF8 } from './job.js';
import { type DecodePass, type EncodePass, type Kernel, PIECE_BYTES, sharedKernel } from './kernel.js';
import { Transcoder } from './transcoder.js';

/** An encoder or a decoder whose options are checked and whose tables are built. */
export interface ValueCoder {
  /** Codes one string. */
  run(value: string): string;
  /** Codes bytes into a new array. */
  run(value: Uint8Array): Uint8Array<ArrayBuffer>;
  /** Codes a string to a string, or bytes to bytes. */
  run(value: string | Uint8Array): string | Uint8Array<ArrayBuffer>;
  /** Codes each string alone, faster than a call for each. */
  many(strings: readonly string[]): string[];
  /**
   * Codes `source` into the start of `target`, and returns the number of bytes written.
   * Throws if they do not fit; `target` may then have been written to.
   */
  into(source: Uint8Array, target: Uint8Array): number;
}

/** Code units of a string that are coded at a time. Their UTF-8 fits a piece. */
const STEP_UNITS = 32 * 1024;
/** Between the strings of a batch. It is no hex digit, so no escape reaches across it. */
const JOINT = '\0';

/** Codes a short string in one kernel call, or gives nothing where the coder has to see to it. */
type Shortcut = (text: string) => string | undefined;

function shortcutFor(job: CodingJob, kernel: Kernel): Shortcut {
  const { strict } = job;
  if (job.region || job.parts || converts(job)) return () => undefined;
  if (job.kind === 'decode') {
    const pass = decodePasses(job, 'first')[0] as DecodePass;
    if (job.rounds > 1) return () => undefined;
    return (text) =>
      text.length > STEP_UNITS || (strict && !text.isWellFormed()) ? undefined : kernel.decodeText(text, pass, strict);
  }
  const pass: EncodePass = encodePass(job);
  const longest = Math.min(STEP_UNITS, PIECE_BYTES / job.rounds);
  return (text) =>
    text.length > longest || (strict && !text.isWellFormed()) ? undefined : kernel.encodeText(text, pass);
}

function loneSurrogate(text: string): UrlmillError {
  const before = text.slice(0, text.search(/\p{Surrogate}/u));
  const line = before.split(/\r\n?|\n/).length;
  const reason = 'the string has half of a surrogate pair, which UTF-8 cannot hold';
  return errorOf({ code: 'invalid-utf8', reason, offset: toUtf8(before).length, line });
}

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

export function createValueCoder(job: CodingJob, host: Host): ValueCoder {
  const kernel = sharedKernel();
  const shortcut = shortcutFor(job, kernel);
  let batchShortcut: Shortcut | undefined;
  const codec = createCodec(job, kernel, host);
  const coderFor = (raw: boolean): Coder => new Coder(codec, kernel, { strict: job.strict, raw });

  function runText(text: string): string {
    const quick = shortcut(text);
    if (quick !== undefined) return quick;
    if (job.strict && !text.isWellFormed()) throw loneSurrogate(text);
    const coder = coderFor(false);
    let result = '';
    for (let start = 0, end; start < text.length; start = end) {
      end = start + STEP_UNITS;
      if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      const bytes = kernel.inbox.subarray(0, kernel.writeText(text.slice(start, end)));
      for (const output of coder.write(bytes, end >= text.length)) result += kernel.readText(output);
    }
    coder.finish();
    return result;
  }

  function runBytes(bytes: Uint8Array, take: (output: Uint8Array) => void): void {
    const coder = coderFor(job.raw);
    const { inputEncoding = UTF8 } = job;
    const reader = inputEncoding === UTF8 ? coder : new Transcoder(inputEncoding, coder, job, host);
    for (const output of reader.write(bytes, true)) take(output);
    coder.finish();
  }

  function run(value: unknown): string | Uint8Array {
    if (typeof value === 'string') return runText(value);
    if (!isBytes(value)) throw wrongArgument('the value', 'a string or a Uint8Array', value);
    const result = new ByteList();
    runBytes(value, (output) => result.append(output));
    const { bytes } = result;
    return bytes.length > 0 && bytes.length === bytes.buffer.byteLength ? bytes : bytes.slice();
  }

  /** Crossing into the kernel costs more than coding a URL, so strings cross together. */
  function many(strings: readonly string[]): string[] {
    if (!Array.isArray(strings)) throw wrongArgument('strings', 'an array of strings', strings);
    batchShortcut ??=
      job.kind === 'decode' ? shortcut : shortcutFor({ ...job, kept: asciiSet(JOINT, '', job.kept) }, kernel);
    const results = new Array<string>(strings.length);
    for (let start = 0, end = 0; start < strings.length; start = end) {
      for (let units = 0; end < strings.length; end++) {
        const text: unknown = strings[end];
        if (typeof text !== 'string') expectString(`strings[${end}]`, text);
        units += text.length + JOINT.length;
        if (units > STEP_UNITS && end > start) break;
      }
      const batch = (strings as string[]).slice(start, end);
      const coded = batchShortcut(batch.join(JOINT))?.split(JOINT);
      // More parts than strings: a joint was in the data.
      const parts = coded?.length === batch.length ? coded : batch.map(runText);
      for (let i = 0; i < parts.length; i++) results[start + i] = parts[i] as string;
    }
    return results;
  }

  function into(source: Uint8Array, target: Uint8Array): number {
    expectBytes('source', source);
    expectBytes('target', target);
    let length = 0;
    runBytes(overlap(source, target) ? new Uint8Array(source) : source, (output) => {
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
