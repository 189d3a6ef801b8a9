// The secret that was last found, and the cell that it becomes.
import { SecretRules } from '../../../secrets/contract';
import { isSame, spanAt, startsWith } from '../../../simd/scan';
import { ChosenPairs } from '../../../urls/contract';
import { setText } from '../../cell';
import { Cell, CellFault, CellFlag, Search } from '../../contract';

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
}

export const secret = changetype<Secret>(memory.data(offsetof<Secret>(), 4));

export function chosenIn(search: Search): ChosenPairs {
  return changetype<ChosenPairs>(search.masked);
}

/** They are at the address 0 where only pairs are masked. */
export function rulesIn(search: Search): SecretRules {
  return changetype<SecretRules>(search.masked ? chosenIn(search).secrets : 0);
}

export function hasRules(search: Search): bool {
  return changetype<usize>(rulesIn(search)) != 0;
}

/** Returns true, for the rule that calls it. */
export function setSecret(start: usize, end: usize, next: usize): bool {
  secret.start = start;
  secret.end = end;
  secret.next = next;
  secret.level = secret.faults = 0;
  return true;
}

export function leaveUpTo(next: usize): bool {
  return setSecret(next, next, next);
}

/** Notes how far a rule has looked. */
export function see(search: Search, at: usize): usize {
  search.seen = max(search.seen, at);
  return at;
}

/** Masking the first word of such a value would hide the marker from the rule for keys, and from any other scanner. */
export function startsPem(at: usize): bool {
  return startsWith(at, '-----BEGIN ');
}

export function isMask(chosen: ChosenPairs, at: usize, end: usize, level: i32): bool {
  const mask = spanAt(chosen.masks, level);
  return mask.length == end - at && isSame(mask.at, at, mask.length);
}

/** The cell's result is the mask or, for a list, the secret's name. */
export function takeSecret(search: Search, cell: Cell): void {
  const chosen = chosenIn(search);
  setText(cell, secret.start, secret.end, CellFlag.IN_TEXT | CellFlag.LOOSE_VALUE);
  if (isMask(chosen, secret.start, secret.end, secret.level)) return;
  cell.faults = chosen.anywhere ? secret.faults : CellFault.UNMASKED_PAIR;
  if (!chosen.anywhere || secret.start == secret.end) return;
  const mask = spanAt(chosen.masks, secret.level);
  cell.result = chosen.lists ? search.nameAt : mask.at;
  cell.resultLength = chosen.lists ? search.nameLength : mask.length;
  cell.flags |= CellFlag.CHANGED;
}
