// Codes a column of strings in Apache Arrow's layout, without making a string of any.

import type { BatchPath } from '../engine/command.js';
import { UrlmillError, wrongArgument } from '../errors/errors.js';
import { ByteList, copyOf, isTypedArray } from '../kernel/bytes.js';
import { Pace } from './pace.js';
import type { Column } from './types.js';

const PART_BYTES = 1024 * 1024;
const LAST_OFFSET = 2 ** 31 - 1;

/** Offsets of 64 bits are worked on as doubles, which are faster than big integers and hold any length of an array. */
type Offsets = Int32Array<ArrayBuffer> | Float64Array<ArrayBuffer>;

const WORD_RANGE = 2 ** 32;

/** Both ways go by halves, since making a big integer of each offset would double the time of a job. */
function toDoubles({ buffer, byteOffset, length }: Offsets): Offsets {
  const words = new Int32Array(buffer, byteOffset, 2 * length);
  const doubles = new Float64Array(length);
  for (let i = 0; i < length; i++)
    doubles[i] = ((words[2 * i] as number) >>> 0) + (words[2 * i + 1] as number) * WORD_RANGE;
  return doubles;
}

/** In the same memory. */
function toBigIntegers(doubles: Offsets): BigInt64Array {
  const words = new Int32Array(doubles.buffer);
  for (let i = 0; i < doubles.length; i++) {
    const offset = doubles[i] as number;
    words[2 * i] = offset;
    words[2 * i + 1] = offset / WORD_RANGE;
  }
  return new BigInt64Array(doubles.buffer);
}

function readOffsets(given: unknown, data: Uint8Array): Offsets {
  const isLarge = isTypedArray(given, 'BigInt64Array');
  if (!isLarge && !isTypedArray(given, 'Int32Array'))
    throw wrongArgument('offsets', 'an Int32Array or a BigInt64Array', given);
  const offsets = isLarge ? toDoubles(given as Offsets) : (given as Offsets);
  for (let i = 0, least = 0; i < offsets.length; i++) {
    const offset = offsets[i] as number;
    if (offset < least || offset > data.length)
      throw wrongArgument(`offsets[${i}]`, `from ${least} to ${data.length}`, offset);
    least = offset;
  }
  return offsets;
}

/** The index of the last offset that is at most `most`, from `low` to `high`. */
function lastWithin(offsets: Offsets, low: number, high: number, most: number): number {
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((offsets[middle] as number) <= most) low = middle;
    else high = middle - 1;
  }
  return low;
}

class ColumnBuilder {
  /** The values that are done. */
  count = 0;
  private length = 0;
  private readonly parts: Uint8Array<ArrayBuffer>[] = [];
  /** The results that came one by one since the last part. */
  private readonly singles = new ByteList();

  constructor(private readonly offsets: Offsets) {}

  private lengthen(bytes: Uint8Array): void {
    if ((this.length += bytes.length) > LAST_OFFSET && this.offsets instanceof Int32Array)
      throw new UrlmillError('too-long', 'the result is too long for 32-bit offsets; give a BigInt64Array');
  }

  private endSingles(): void {
    if (this.singles.length > 0) this.parts.push(copyOf(this.singles.bytes));
    this.singles.length = 0;
  }

  addOne(bytes: Uint8Array): void {
    this.lengthen(bytes);
    this.singles.append(bytes);
    this.offsets[++this.count] = this.length;
    if (this.singles.length > PART_BYTES) this.endSingles();
  }

  /** Takes the results of the next values, and their ends among those bytes. */
  add(bytes: Uint8Array<ArrayBuffer>, ends: Int32Array): void {
    const { offsets, count, length } = this;
    this.lengthen(bytes);
    this.endSingles();
    this.parts.push(bytes);
    for (let i = 0; i < ends.length; i++) offsets[count + 1 + i] = length + (ends[i] as number);
    this.count += ends.length;
  }

  finish(): Column<unknown> {
    const { parts } = this;
    this.endSingles();
    const offsets = this.offsets instanceof Int32Array ? this.offsets : toBigIntegers(this.offsets);
    if (parts.length === 1) return { data: parts[0] as Uint8Array<ArrayBuffer>, offsets };
    const data = new Uint8Array(this.length);
    let at = 0;
    for (const part of parts) {
      data.set(part, at);
      at += part.length;
    }
    return { data, offsets };
  }
}

/** Codes as many of the next values as the kernel will, and gives how many then go alone. */
function addBatch(way: BatchPath, pace: Pace, data: Uint8Array, offsets: Offsets, result: ColumnBuilder): number {
  const first = result.count;
  const start = offsets[first] as number;
  const last = lastWithin(offsets, first, Math.min(offsets.length - 1, first + pace.values), start + way.mostBytes);
  const values = data.subarray(start, offsets[last]);
  return way.lend((arena) => {
    const [dataAt, offsetsAt] = [arena.store(values) - start, arena.storeWords(offsets.subarray(first, last + 1))];
    const { at, count } = way.code({
      arena,
      dataAt,
      offsetsAt,
      count: last - first,
      bytes: values.length,
      areBytes: true,
    });
    const ends = arena.wordView(offsetsAt + 4, count);
    if (count > 0) result.add(arena.view(at, at + (ends[count - 1] as number)).slice(), ends);
    return pace.after(count, last - first);
  });
}

/** `codeOne` codes the values that the kernel does not. Its result need last only until its next call. */
export function codeColumn(
  way: BatchPath | undefined,
  data: Uint8Array,
  given: unknown,
  codeOne: (index: number, value: Uint8Array) => Uint8Array,
): Column<unknown> {
  const offsets = readOffsets(given, data);
  const values = Math.max(0, offsets.length - 1);
  const result = new ColumnBuilder(new (offsets === given ? Int32Array : Float64Array)(values + 1));
  const pace = new Pace(way?.mostValues ?? 0);
  while (result.count < values) {
    const alone = way ? addBatch(way, pace, data, offsets, result) : values;
    for (const end = Math.min(values, result.count + alone); result.count < end;)
      result.addOne(codeOne(result.count, data.subarray(offsets[result.count], offsets[result.count + 1])));
  }
  return result.finish();
}
