// Writes what takes a secret's place.
import { reserve } from '../simd/room';
import { byteAt, copy, putSpan, spanAt } from '../simd/scan';
import { LISTED, Masker } from './contract';
import { isMasked } from './secret';

const FILLER: u8 = 0x78;
/** With this bit, a first byte is sure to differ from the secret's own. */
const OTHER_MARK = 4;

/** For a list, a secret becomes a mark and letters, so that all keeps its place and nothing of it is left to be shown. */
function putListed(target: usize, secret: usize, end: usize, kind: i32): usize {
  reserve(target, end - secret);
  memory.fill(target, FILLER, end - secret);
  store<u8>(target, LISTED | kind | (byteAt(secret) == (LISTED | kind) ? OTHER_MARK : 0));
  return target + (end - secret);
}

/** Writes the mask as it is encoded at the secret's level. `kind` is LISTED_PAIR or the like. */
export function putMask(target: usize, masker: Masker, secret: usize, end: usize, level: i32, kind: i32): usize {
  if (isMasked(masker, secret, end, level)) return copy(target, secret, end);
  return masker.lists ? putListed(target, secret, end, kind) : putSpan(target, spanAt(masker.masks, level));
}
