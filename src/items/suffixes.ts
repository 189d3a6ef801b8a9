// The Public Suffix List, for the kernel and for the checks of conditions. scripts/suffixes.js has written its index.

import { suffixIndex } from '../../build/suffixes.js';
import type { Plugins } from '../engine/codec.js';
import { lineEnd } from '../kernel/boundaries.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { CellKernel, cellLender } from '../kernel/cell-kernel.js';
import { storeRowSet } from '../kernel/row-set.js';

export function storeSuffixes(cells: CellKernel): number {
  const lines = toUtf8(suffixIndex());
  // Its lines have some fifteen bytes.
  return storeRowSet(cells, { lines, count: lines.length / 8, skipped: 1, isFixed: true });
}

let flags: Map<string, number> | undefined;

/** Those of the rule for a name in lower case; nothing if no rule ends in it. */
export function suffixFlags(name: string): number | undefined {
  flags ??= new Map(
    suffixIndex()
      .split('\n')
      .map((line) => [line.slice(1), line.charCodeAt(0)]),
  );
  return flags.get(name);
}

/** The first of some lines that is a host below a domain. */
export function findSubdomain(lines: Uint8Array, module: Plugins['module']): string | undefined {
  return cellLender()(module(), (cells) => {
    const [suffixes, at] = [storeSuffixes(cells), cells.store(lines)];
    cells.wasm.lowerInPlace(at, at + lines.length);
    const start = cells.wasm.findSubdomain(suffixes, at, at + lines.length) - at;
    return start < lines.length ? fromUtf8(lines.slice(start, lineEnd(lines, start))) : undefined;
  });
}
