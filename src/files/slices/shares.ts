// Says which bytes of which inputs belong to one slice of a run. Every slice works this out alone, and all agree.
//
//   inputs     |------- a.csv -------|-- b.gz --|---- c.csv ----|
//   slices     |      1      |      2      |      3      |   4  |      b.gz cannot be cut, and its middle lies in 2

import type { Codec } from '../../engine/codec.js';
import { type UrlmillError, usageError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { UTF8 } from '../../options/charsets.js';
import type { InputJob } from '../../options/input.js';
import { optionName, type OptionReader } from '../../options/reader.js';
import { sniff } from '../../streams/sniff.js';
import { savedAs } from '../input/head.js';
import { expectsText, sniffText } from '../input/not-text.js';
import { type FileSource, isPlainPath, nameOf, type Source } from '../input/source.js';
import { ioError } from '../system/errors.js';
import { statusOf } from '../system/status.js';

/** The Kth of N, from 1. */
export type Slice = readonly [k: number, n: number];

const MOST_SLICES = 1_000_000;

function isSlice(value: unknown): value is Slice {
  const [k = 0, n = 0] =
    Array.isArray(value) && value.length === 2 && value.every(Number.isInteger) ? (value as number[]) : [];
  return k >= 1 && k <= n && n <= MOST_SLICES;
}

export function readSlice(reader: OptionReader<'slice'>): Slice | undefined {
  const given = reader.get('slice');
  const slice = typeof given === 'string' && /^\d+\/\d+$/.test(given) ? given.split('/').map(Number) : given;
  if (slice === undefined || isSlice(slice)) return slice;
  const form = reader.spelling === 'flags' ? 'K/N' : '[K, N]';
  return reader.reject('slice', `${form}, with K from 1 to N, and N up to ${MOST_SLICES}`);
}

export function unsliceable({ spelling }: InputJob, why: string): UrlmillError {
  return usageError(`${optionName(spelling, 'slice')} ${why}`);
}

function fileOf(source: Source, job: InputJob): { file: FileSource; size: number } {
  try {
    if ('path' in source && isPlainPath(source)) {
      const { kind, size } = statusOf(source.path);
      if (kind === 'file') return { file: source, size };
    }
  } catch (error) {
    throw ioError(error, 'read', nameOf(source));
  }
  throw unsliceable(job, `needs regular files, and ${visible(nameOf(source))} is none`);
}

/** Whether a file's bytes are its text. One that cannot be read goes whole to one slice, which then says why. */
function isPlainText({ path, isFound }: FileSource, job: InputJob): boolean {
  const saved = savedAs(path, job, isFound && expectsText(job) ? sniffText : sniff);
  return saved?.encoding === UTF8 && !saved.compression;
}

/** A region may be open at any place, and a finding has the number of its line. */
export function mayBeCut(job: InputJob, { cutting: { recordEnd } }: Codec): boolean {
  return recordEnd !== undefined && job.output !== 'findings' && !('region' in job && job.region);
}

/** The slice's inputs. `isCut` says whether the job allows an input to be cut at all. */
export function sourcesOfSlice(sources: Source[], [k, n]: Slice, job: InputJob, isCut: boolean): Source[] {
  const files = sources.map((source) => fileOf(source, job));
  // An empty file counts as a byte, so that it too lies in one slice.
  const total = files.reduce((sum, { size }) => sum + Math.max(1, size), 0);
  const [low = 0, high = 0] = [k - 1, k].map((slices) => Number((BigInt(total) * BigInt(slices)) / BigInt(n)));
  const firstFilled = files.findIndex(({ size }) => size > 0);
  let end = 0;
  return files.flatMap(({ file, size }, index): Source[] => {
    const start = end;
    end += Math.max(1, size);
    const [from, to] = [Math.max(low, start) - start, Math.min(high, end) - start];
    if (from >= to) return [];
    const [first, isFollowed] = [
      index > 0 ? (files[firstFilled < index ? firstFilled : 0] ?? files[0])?.file : undefined,
      index < files.length - 1,
    ];
    if (to - from < size && isCut && isPlainText(file, job))
      return [{ ...file, share: { from, to }, first, isFollowed: isFollowed && to === size }];
    const middle = Math.floor(size / 2);
    return from <= middle && middle < to ? [{ ...file, first, isFollowed }] : [];
  });
}
