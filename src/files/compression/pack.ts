// Compresses an output whose name asks for it.

import { usageError } from '../../errors/errors.js';
import type { InputJob } from '../../options/input.js';
import { optionNames, OptionReader } from '../../options/reader.js';
import type { Compression } from '../../streams/sniff.js';
import { type Chunks, type Filter, type Filtering, startFilter } from './chunk-queue.js';

export interface PackSetting {
  compression: Compression;
  level: number;
}

/** Up to this level, gzip is packed by the kernel, which has one way to do it. */
const LAST_KERNEL_LEVEL = 3;

/** Except for gzip, the usual levels are those of each format's own program. */
const OUTPUTS = [
  { compression: 'gzip', name: /\.gz$/i, usualLevel: LAST_KERNEL_LEVEL, mostLevel: 9 },
  { compression: 'zstd', name: /\.zstd?$/i, usualLevel: 3, mostLevel: 22 },
  { compression: 'xz', name: /\.xz$/i, usualLevel: 6, mostLevel: 9 },
  { compression: 'bzip2', name: /\.bz2$/i, usualLevel: 9, mostLevel: 9 },
] as const;
const WRITTEN = '.gz, .zst, .xz or .bz2';
/** Plain text under one of these names would pass for a broken archive. */
const UNWRITTEN = /\.(?:tgz|zip|7z|lz4|br)$/i;

/** The compression that an output's name asks for. */
export function compressionNamed(path: string, raw: boolean): Compression | undefined {
  const ending = raw ? undefined : UNWRITTEN.exec(path)?.[0];
  if (ending) throw usageError(`urlmill does not write ${ending}; name the output ${WRITTEN}`);
  return raw ? undefined : OUTPUTS.find(({ name }) => name.test(path))?.compression;
}

/** `level` is as the user gave it, since its range depends on the compression. */
export function packSetting(
  compression: Compression | undefined,
  level: unknown,
  { spelling }: InputJob,
): PackSetting | undefined {
  const output = OUTPUTS.find((row) => row.compression === compression);
  const reader = new OptionReader({ level }, ['level'], spelling);
  if (output)
    return { compression: output.compression, level: reader.count('level', output.mostLevel) ?? output.usualLevel };
  if (level === undefined) return undefined;
  const [levelOption, rawOption] = optionNames(spelling, 'level', 'raw');
  throw usageError(`${levelOption} needs an output named ${WRITTEN}, and no ${rawOption}`);
}

export function packsInKernel(setting: PackSetting | undefined): boolean {
  return setting?.compression === 'gzip' && setting.level <= LAST_KERNEL_LEVEL;
}

async function packer({ compression, level }: PackSetting, threads: number): Promise<Filter> {
  if (compression === 'gzip') return (await import('../gzip/zlib-packer.js')).gzipPacker(level, threads);
  return (await import('./program.js')).programPacker(compression, level, threads);
}

export function pack(setting: PackSetting, text: Chunks, threads: number): Filtering {
  return startFilter(packer(setting, threads), text);
}
