// Has JavaScript convert a text that the kernel cannot, such as a host under IDNA. src/kernel/arena.ts numbers the callbacks.

import { Cell, NOT_FOUND } from '../contract';
import { reserve } from './room';

/** Returns the result's length, or NOT_FOUND. `cell` is the address of the one that the text is of. */
declare function runCallback(callback: i32, at: usize, end: usize, cell: usize): i32;
declare function copyResult(target: usize): void;

/** Returns the result's end; 0 if there is none. The target may be the text. */
export function putConverted(target: usize, callback: i32, at: usize, end: usize, cell: Cell): usize {
  const length = runCallback(callback, at, end, changetype<usize>(cell));
  if (length == NOT_FOUND) return 0;
  reserve(target, length);
  copyResult(target);
  return target + length;
}

/** For a callback that only says yes or no. */
export function hasResult(callback: i32, at: usize, end: usize, cell: Cell): bool {
  return runCallback(callback, at, end, changetype<usize>(cell)) != NOT_FOUND;
}
