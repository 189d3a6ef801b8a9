// The state of a search for secrets, the secret that was last found, and the cell that it becomes.
import { Cell, CellFlag } from '../contract';
import { setText } from '../formats/cell';
import { SEARCH_BYTES } from '../formats/contract';
import { TextSearch } from '../formats/text/search';
import { byteAt, endsWith, isAlphanumeric, isAmong, isSame, spanAt, startsWith } from '../simd/scan';
import { Masker } from './contract';

const SHORTEST_TELLING_MASK: usize = 6;

/** Its `fields` are the `Masker`. */
export class SecretSearch extends TextSearch {
  /** No pair starts before this, and no name for URLs is in a run of pairs before the next. */
  pairsFrom: usize = 0;
  runsFrom: usize = 0;
  /** The name of the last secret, as it is written. */
  nameAt: usize = 0;
  nameLength: usize = 0;
  /** The `SecretValue` of the list that the last secret is a part of, if that may go on, and where its name or marker stands. */
  list: i32 = 0;
  listFrom: usize = 0;
  /** The end of the last URL or secret. */
  foundUpTo: usize = 0;
  /** The end of the last array of a HAR file, and whether that is one of cookies. */
  queryEnd: usize = 0;
  areCookies: bool = false;
  /** The backslashes in each line end of a block of YAML, which has some if it lies within a string. */
  blockQuoting: usize = 0;
  /** The first name or marker whose secrets may go on after the text's end, or 0. */
  openFrom: usize = 0;
}

if (offsetof<SecretSearch>() > <usize>SEARCH_BYTES) ERROR('SEARCH_BYTES is too small');

export function maskerOf(search: SecretSearch): Masker {
  return changetype<Masker>(search.fields);
}

@unmanaged
class Secret {
  /** It is empty where a rule has applied, and leaves the text as it is. */
  start: usize = 0;
  end: usize = 0;
  /** Where the text goes on, after any closing quote. */
  next: usize = 0;
  /** How often it is percent-encoded. */
  level: i32 = 0;
  faults: i32 = 0;
  /** It is a number, whose mask has to be a string. */
  needsQuotes: bool = false;
}

export const secret = changetype<Secret>(memory.data(offsetof<Secret>(), 4));

/** Returns true, for the rule that calls it. */
export function setSecret(start: usize, end: usize, next: usize): bool {
  secret.start = start;
  secret.end = end;
  secret.next = next;
  secret.level = secret.faults = 0;
  secret.needsQuotes = false;
  return true;
}

export function leaveUpTo(next: usize): bool {
  return setSecret(next, next, next);
}

/** Notes how far a rule has looked. */
export function see(search: SecretSearch, at: usize): usize {
  search.seen = max(search.seen, at);
  return at;
}

/** Masking the first word of such a value would hide the marker from the rule for keys, and from any other scanner. */
export function startsPem(at: usize): bool {
  return startsWith(at, '-----BEGIN ');
}

export function isMask(masker: Masker, at: usize, end: usize, level: i32): bool {
  const mask = spanAt(masker.masks, level);
  return mask.length == end - at && isSame(mask.at, at, mask.length);
}

/** One rule ends a secret before signs that another would take, and masking twice must not take them then. */
export function isMasked(masker: Masker, start: usize, end: usize, level: i32): bool {
  const maskEnd = start + max(spanAt(masker.masks, level).length, SHORTEST_TELLING_MASK);
  while (end > maskEnd && byteAt(end - 1) < 0x80 && !isAlphanumeric(byteAt(end - 1)))
    end -= endsWith(end, '&amp;') ? 5 : 1;
  return isMask(masker, start, end, level);
}

/** The cell's result is the mask or, for a list, the secret's name. */
export function takeSecret(search: SecretSearch, cell: Cell): void {
  const masker = maskerOf(search);
  setText(cell, secret.start, secret.end, CellFlag.IN_TEXT | CellFlag.LOOSE_VALUE);
  if (secret.needsQuotes) cell.flags |= CellFlag.QUOTED;
  if (isMasked(masker, secret.start, secret.end, secret.level)) return;
  cell.faults = secret.faults;
  if (secret.start == secret.end) return;
  const mask = spanAt(masker.masks, secret.level);
  cell.result = masker.lists ? search.nameAt : mask.at;
  cell.resultLength = masker.lists ? search.nameLength : mask.length;
  cell.flags |= CellFlag.CHANGED;
}

/** Text that another rule has masked a part of may fit a rule for that alone, and masking twice would then take more. A short mask may be in any secret. */
export function holdsMask(search: SecretSearch, at: usize, end: usize): bool {
  const length = spanAt(maskerOf(search).masks, 0).length;
  for (at++; length >= SHORTEST_TELLING_MASK && at + length <= end; at++)
    if (isMask(maskerOf(search), at, at + length, 0)) return true;
  return false;
}

/** Whether a mask starts at a place and one of some signs follows it. A short one could as well be the start of a secret. */
export function isMaskBefore(masker: Masker, at: usize, end: usize, signs: usize): bool {
  const stop = at + spanAt(masker.masks, 0).length;
  return (
    stop - at >= SHORTEST_TELLING_MASK && stop < end && isAmong(signs, byteAt(stop)) && isMask(masker, at, stop, 0)
  );
}
