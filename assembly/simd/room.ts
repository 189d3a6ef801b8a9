// Output goes into the last buffer of a kernel's memory. A writer reserves what it is about to write, so no caller has
// to work out how much a job can grow. If the buffer is too short, the caller makes it longer or throws, and the writer
// goes on where it was.
//
// PADDING bytes follow the buffer. They take what a vector writes too much, and a few single bytes after a reservation.

/** Makes the buffer reach `end`, and returns where it then ends. src/kernel/wasm.ts says who provides it. */
declare function extendRoom(end: f64): usize;

export let roomEnd: usize = 0;

/** Sees to it that `count` times `size` bytes fit from `at` on. */
export function reserveEach(at: usize, count: usize, size: usize): void {
  const end = <u64>at + <u64>count * <u64>size;
  if (end > <u64>roomEnd) roomEnd = extendRoom(<f64>end);
}

/** Addresses and lengths stay below 2^31, so their sum cannot wrap. */
export function reserve(at: usize, length: usize): void {
  if (at + length > roomEnd) roomEnd = extendRoom(<f64>(at + length));
}
