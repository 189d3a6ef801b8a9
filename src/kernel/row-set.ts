// Puts a set of lines into a kernel, for it to look values up in: see assembly/tables/rows.ts.

import { HASH_KEY_BYTES, ROW_SLOT_BYTES, Table } from '../../assembly/contract.js';
import type { Arena } from './arena.js';

/** It is drawn anew for each table, so that no input can be made to crowd one. */
export function randomKey(): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(HASH_KEY_BYTES));
}

export interface RowSet {
  /** Each ends in LF. */
  lines: Uint8Array;
  count: number;
  /** The bytes at the start of each that are no part of its text. */
  skipped?: number;
  /** Its capitals are made small. */
  lowers?: boolean;
}

/** Most searches find nothing, and are quickest where the first slot is free. A large set has to save memory. */
function slotsFor(count: number): number {
  return Math.ceil(Math.max(1.5 * count, Math.min(6 * count, 64 * 1024))) + 2;
}

/** Returns the address of its `Table`. */
export function storeRowSet(arena: Arena, { lines, count, skipped = 0, lowers }: RowSet): number {
  const [at, slotCount] = [arena.store(lines), slotsFor(count)];
  const slots = arena.allot(ROW_SLOT_BYTES * slotCount);
  arena.view(slots, slots + ROW_SLOT_BYTES * slotCount).fill(0);
  const table = arena.storeStructs(Table, [{ key: arena.store(randomKey()), slots, slotCount, most: slotCount - 1 }]);
  if (lowers) arena.wasm.lowerInPlace(at, at + lines.length);
  arena.wasm.indexLines(table, at, at + lines.length, skipped);
  return table;
}
