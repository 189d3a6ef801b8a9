// Plainly: copy `length` bytes, one at a time, from `distance` bytes back. They may overlap what is being written.
//
// For speed, whole vectors are copied, past the match's end. From fewer than 16 bytes back the output repeats a
// pattern, so one vector of that is made, and stored at each step that keeps it in phase.

const LANE_NUMBERS = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);

function repeatPattern(out: usize, distance: usize, length: usize): void {
  // Each lane's number modulo the distance. A subtraction that wraps gives a greater number, which is not taken.
  let lanes = v128.load(LANE_NUMBERS);
  for (let multiple = distance * 8; multiple >= distance; multiple >>= 1)
    lanes = i8x16.min_u(lanes, i8x16.sub(lanes, i8x16.splat(<i8>multiple)));
  const pattern = i8x16.swizzle(v128.load(out - distance), lanes);
  const step = 15 - <usize>i8x16.extract_lane_u(lanes, 15);
  for (let done: usize = 0; done < length; done += step) v128.store(out + done, pattern);
}

/** Writes up to 31 bytes too many. */
export function copyMatch(out: usize, distance: usize, length: usize): void {
  if (distance < 16) return inline.always(repeatPattern(out, distance, length));
  const end = out + length;
  let from = out - distance;
  do {
    v128.store(out, v128.load(from));
    v128.store(out, v128.load(from, 16), 16);
    from += 32;
    out += 32;
  } while (out < end);
}
