// Codes strings. Getting them into and out of the kernel costs more than coding them, so each size of
// work has its own way: one call for a short string, steps for a long one, and batches for many.

import type { Codec } from '../codec/codec.js';
import type { Plugins } from '../codec/plugins.js';
import { isPlain } from '../codec/value-pass.js';
import { errorOf, UrlmillError, withinLimits } from '../errors/errors.js';
import { type CodingJob, hasRecords } from '../job/job.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { toUtf8 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { createCodec } from '../stream/create-codec.js';
import { Feeder } from '../stream/feeder.js';
import { type ShortWay, shortWayFor, STEP_UNITS } from './short-strings.js';
import { OFF_HEAP_UNITS, TextBuilder } from './text-builder.js';

/**
 * Strings of a batch are joined up to this length, since a write costs more than a short string's copy.
 * No longer: one wide character makes all of a joined string slow to write.
 */
const GROUP_UNITS = 4096;
/** After each string of a batch. No escape reaches across it. NUL is commoner in data, and slow to find in UTF-16. */
const JOINT = '\x01';

function loneSurrogate(text: string): UrlmillError {
  const before = text.slice(0, text.search(/\p{Surrogate}/u));
  const line = before.split(/\r\n?|\n/).length;
  const reason = 'the string has half of a surrogate pair, which UTF-8 cannot hold';
  return errorOf({ code: 'invalid-utf8', reason, offset: toUtf8(before).length, line });
}

/** Some of the strings of `many`. There is no `coded` text if they have to go one by one. */
interface Batch {
  start: number;
  end: number;
  coded?: string[];
}

/** Codes strings as one text. */
class LongText {
  private readonly feeder: Feeder;
  private length = 0;

  constructor(
    codec: Codec,
    private readonly kernel: Kernel,
    private readonly strict: boolean,
    private readonly result: TextBuilder,
  ) {
    // A string is text even under `raw`.
    this.feeder = new Feeder(codec, kernel, { strict, raw: false });
  }

  add(text: string): this {
    if (this.strict && !text.isWellFormed()) throw loneSurrogate(text);
    let start = 0;
    do {
      if (this.length >= STEP_UNITS) this.flush(false);
      let end = start + STEP_UNITS;
      if (end < text.length && (text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      this.length += this.kernel.appendText(text.length > STEP_UNITS ? text.slice(start, end) : text, this.length);
      start = end;
    } while (start < text.length);
    return this;
  }

  addJoint(): void {
    this.kernel.inbox[this.length++] = JOINT.charCodeAt(0);
  }

  finish(): string[] {
    this.flush(true);
    this.feeder.finish();
    return this.result.finish();
  }

  private flush(last: boolean): void {
    for (const output of this.feeder.write(this.kernel.inbox.subarray(0, this.length), last)) this.result.add(output);
    this.length = 0;
  }
}

export class Strings {
  /** A byte's result depends on its neighbours alone, not on its place in the value. */
  private readonly plain: boolean;
  private readonly codeShort: ShortWay;
  private batchCodec: Codec | undefined;

  constructor(
    private readonly job: CodingJob,
    private readonly codec: Codec,
    private readonly kernel: Kernel,
    private readonly plugins: Plugins,
  ) {
    this.plain = isPlain(job) && !hasRecords(job);
    this.codeShort = shortWayFor(job, kernel);
  }

  run(text: string): string {
    return this.codeShort(text) ?? this.codeLong(text);
  }

  private codeLong(text: string): string {
    const { codec, kernel, job } = this;
    const long = new LongText(codec, kernel, job.strict, new TextBuilder(kernel, false));
    return withinLimits(() => long.add(text).finish().join(''));
  }

  many(strings: readonly string[]): string[] {
    // All the coding comes first, so that the collection of its garbage has no results to copy.
    const batches: Batch[] = [];
    for (let start = 0; start < strings.length;) {
      const batch = this.plain ? this.codeBatch(strings, start) : { start, end: strings.length };
      batches.push(batch);
      start = batch.end;
    }
    const results = new Array<string>(strings.length);
    for (const { start, end, coded } of batches) {
      // One by one if a joint is in the data, or a fault has to be placed in its own string.
      if (coded === undefined || !split(coded, results, start, end)) {
        for (let i = start; i < end; i++) results[i] = this.run(strings[i] as string);
      }
    }
    return results;
  }

  /** Codes strings from `start` on, each with a joint after it, until there is enough output. */
  private codeBatch(strings: readonly string[], start: number): Batch {
    const { job, kernel, plugins } = this;
    this.batchCodec ??=
      job.kind === 'decode'
        ? this.codec
        : createCodec({ ...job, kept: asciiSet(JOINT, '', job.kept) }, kernel, plugins);
    const result = new TextBuilder(kernel, true);
    const text = new LongText(this.batchCodec, kernel, job.strict, result);
    let end = start;
    try {
      while (end < strings.length && result.length < OFF_HEAP_UNITS) {
        const group = groupFrom(strings, end);
        end += group.length;
        text.add(group.join(JOINT)).addJoint();
      }
      return { start, end, coded: text.finish() };
    } catch (error) {
      if (error instanceof UrlmillError) return { start, end };
      throw error;
    }
  }
}

/** A long string is a group of its own, and so is not copied. */
function groupFrom(strings: readonly string[], start: number): string[] {
  let end = start;
  for (let units = 0; end < strings.length; end++) {
    units += (strings[end] as string).length + JOINT.length;
    if (units > GROUP_UNITS) break;
  }
  return strings.slice(start, Math.max(end, start + 1));
}

/** Fills `results` from `start` to `end` with what stands before each joint. False if there are more joints. */
function split(parts: string[], results: string[], start: number, end: number): boolean {
  let next = start;
  let begun = '';
  for (const part of parts) {
    let from = 0;
    for (let joint; (joint = part.indexOf(JOINT, from)) >= 0; from = joint + JOINT.length) {
      if (next === end) return false;
      results[next++] = begun + part.slice(from, joint);
      begun = '';
    }
    begun += part.slice(from);
  }
  return true;
}
