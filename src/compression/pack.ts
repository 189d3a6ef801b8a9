// Compresses an output whose name asks for it.

import { UrlmillError } from '../errors/errors.js';
import { optionName, type OptionReader } from '../job/option-reader.js';
import { type Chunks, type Filter, type Filtering, startFilter } from './chunk-queue.js';

export interface PackSetting {
  packing: 'gzip' | 'zstd';
  level: number;
}

/** The usual levels are those of the programs gzip and zstd. */
const OUTPUTS = [
  { packing: 'gzip', name: /\.gz$/i, usualLevel: 6, mostLevel: 9 },
  { packing: 'zstd', name: /\.zst$/i, usualLevel: 3, mostLevel: 22 },
] as const;

export function readPacking(
  reader: OptionReader<'level'>,
  path: string | undefined,
  raw: boolean,
): PackSetting | undefined {
  const output = raw ? undefined : OUTPUTS.find(({ name }) => name.test(path ?? ''));
  if (output) return { packing: output.packing, level: reader.count('level', output.mostLevel) ?? output.usualLevel };
  if (reader.get('level') === undefined) return undefined;
  const [level, rawOption] = [optionName(reader.spelling, 'level'), optionName(reader.spelling, 'raw')];
  throw new UrlmillError('invalid-option', `${level} needs an output named .gz or .zst, and no ${rawOption}`);
}

async function packer({ packing, level }: PackSetting, threads: number): Promise<Filter> {
  if (packing === 'gzip') return (await import('./gzip.js')).gzipPacker(level, threads);
  return (await import('./program.js')).zstdPacker(level, threads);
}

export function pack(setting: PackSetting, text: Chunks, threads: number): Filtering {
  return startFilter(packer(setting, threads), text);
}
