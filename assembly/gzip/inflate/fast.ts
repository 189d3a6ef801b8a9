// The loop that nearly all symbols go through. It reads what symbols.ts would, but:
//
// - It runs only while INPUT_SLACK bytes of input are left and the output is short of its limit, and checks no more.
// - Its bits wait in a word, which one load fills up to 56 or more without a branch. Above those lie the next bits of
//   input, so filling them in again changes nothing.
// - It takes up to three entries of literals, or a match, between two fillings.
// - The next entry is looked up before a match is copied, so that neither waits for the other.
// - It leaves a block's end and every fault to symbols.ts, by stopping before that symbol.

import { copyMatch } from './matches';
import { peek, state } from './state';
import {
  amountOf,
  distanceEntry,
  LINK,
  linkedDistanceEntry,
  linkedLiteralEntry,
  literalEntry,
  LITERALS,
  literalsIn,
  STOP,
  valueOf,
} from './tables';

/** A round loads a word three times at most, and each moves on by up to seven bytes. */
const INPUT_SLACK: usize = 32;

export function readFast(): void {
  const history = state().history;
  const limit = state().limit;
  const last = state().inputEnd - INPUT_SLACK;
  let out = state().out;
  let next = state().position >> 3;
  if (next >= last || out >= limit) return;

  let bits = peek(state().position);
  // Only its lowest six bits count, so whole entries can be subtracted from it.
  let held = 56 - <u32>(state().position & 7);
  next += 7;
  let entry = literalEntry(bits);
  do {
    bits |= load<u64>(next) << held;
    next += 7 - ((held >> 3) & 7);
    held |= 56;
    if (entry & LITERALS) {
      store<u16>(out, valueOf(entry));
      out += literalsIn(entry);
      held -= entry;
      entry = literalEntry((bits >>= entry));
      if (entry & LITERALS) {
        store<u16>(out, valueOf(entry));
        out += literalsIn(entry);
        held -= entry;
        entry = literalEntry((bits >>= entry));
        if (entry & LITERALS) {
          store<u16>(out, valueOf(entry));
          out += literalsIn(entry);
          held -= entry;
          entry = literalEntry((bits >>= entry));
          continue;
        }
      }
      bits |= load<u64>(next) << held;
      next += 7 - ((held >> 3) & 7);
      held |= 56;
    }
    if (entry & (LINK | STOP)) {
      if (entry & LINK) entry = linkedLiteralEntry(entry, bits);
      if (entry & STOP) break;
      if (entry & LITERALS) {
        store<u8>(out++, valueOf(entry));
        held -= entry;
        entry = literalEntry((bits >>= entry));
        continue;
      }
    }
    const length = amountOf(entry, bits);
    bits >>= entry;
    let far = distanceEntry(bits);
    if (far & LINK) far = linkedDistanceEntry(far, bits);
    const distance = amountOf(far, bits);
    // A code that may not be used has the distance 0, which wraps.
    if (distance - 1 >= out - history) break;
    held -= entry + far;
    // Of the word's 64 bits a match uses 48 at most, which leaves enough for the index.
    entry = literalEntry((bits >>= far));
    inline.always(copyMatch(out, distance, length));
    out += length;
    // Both are below their limits, in one branch.
  } while (((next - last) & (out - limit)) >> 31);
  state().position = 8 * next - (held & 63);
  state().out = out;
}
