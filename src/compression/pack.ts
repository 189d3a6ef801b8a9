// Compresses an output whose name asks for it.

import type { Packing } from '../stream/sniff.js';
import { type Chunks, type Filtering, startFilter } from './chunk-queue.js';

export interface PackSetting {
  packing: Packing;
  level: number;
}

export function readPacking(path: string | undefined, raw: boolean): PackSetting | undefined {
  return !raw && /\.gz$/i.test(path ?? '') ? { packing: 'gzip', level: 6 } : undefined;
}

export function pack({ level }: PackSetting, text: Chunks, threads: number): Filtering {
  return startFilter(async (...ends) => (await import('./gzip.js')).gzipPacker(level, threads)(...ends), text);
}
