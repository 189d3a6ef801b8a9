import { fence, LANES } from '../simd/lanes';
import { reserve } from '../simd/room';
import { prepareSqueeze, squeezeOrder, storeSqueezed } from '../simd/squeeze';

/** Copies the text without the bytes marked DELIMITER, and returns the copy's length. */
export function dropDelimiters(source: usize, length: usize, target: usize, marks: usize): usize {
  reserve(target, length);
  prepareSqueeze();
  fence(marks + length);
  let read: usize = 0;
  let written: usize = 0;
  for (; read < length; read += LANES) {
    const drop = <u32>i8x16.bitmask(v128.load(marks + read));
    const order = inline.always(squeezeOrder(drop));
    inline.always(storeSqueezed(target + written, v128.load(source + read), order, drop));
    written += LANES - popcnt(drop);
  }
  return written - (read - length);
}
