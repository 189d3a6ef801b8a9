// Puts a set of lines into a kernel, for it to look values up in: see assembly/tables/rows.ts.

import { HASH_KEY_BYTES, ROW_SLOT_BYTES, Table } from '../../assembly/tables/contract.js';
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
  /** Its lines are ours, so they need no key. */
  isFixed?: boolean;
  /** It is lowercased before matching. */
  lowers?: boolean;
}

/** A search is quickest where it ends at its first slot. A large set has to save memory. */
function slotsFor(count: number): number {
  return Math.ceil(Math.max(1.25 * count, Math.min(4 * count, 64 * 1024))) + 2;
}

/** Returns the address of its `Table`. */
export function storeRowSet(arena: Arena, { lines, count, skipped = 0, isFixed, lowers }: RowSet): number {
  const [at, slotCount, filterWords] = [arena.store(lines), slotsFor(count), Math.ceil(count / 2) + 1];
  const bytes = ROW_SLOT_BYTES * slotCount + 4 * filterWords;
  const slots = arena.allot(bytes);
  const fields = { slots, slotCount, most: slotCount - 1, filter: slots + ROW_SLOT_BYTES * slotCount, filterWords };
  const table = arena.storeStructs(Table, [{ ...fields, key: isFixed ? 0 : arena.store(randomKey()) }]);
  arena.view(slots, slots + bytes).fill(0);
  if (lowers) arena.wasm.lowerInPlace(at, at + lines.length);
  arena.wasm.indexLines(table, at, at + lines.length, skipped);
  return table;
}
