// Traces decoded bytes back to the input. The kernel does not say where its output came from, and
// two things need to know: a fault's position, and where input with no line end may be cut.

import { Byte } from '../../assembly/contract.js';
import { type AsciiSet, has, NO_BYTES } from '../kernel/ascii-set.js';
import { hexValue, LONGEST_PARTIAL_CHARACTER, wholeCharacters } from '../kernel/boundaries.js';

/** The escapes that are left as written at an index; nothing where no decoding happens. */
export type KeptAt = (index: number) => AsciiSet | undefined;

interface Traced {
  byte: number;
  /** Where its source starts in the input. */
  start: number;
  /** The round that gave it; 0 if it stands in the input. */
  round: number;
}

/**
 * The bytes that decoding gives, last first. Escapes never overlap, so they can be undone in any
 * order: one is decoded in the round after the latest of its three bytes appeared.
 */
function* decodedBackwards(text: Uint8Array, rounds: number, keptAt: KeptAt): Generator<Traced, undefined> {
  /** Hex digits that a `%` further left may yet claim, the leftmost last. */
  const digits: Traced[] = [];
  for (let start = text.length - 1; start >= 0; start--) {
    const kept = keptAt(start);
    let traced: Traced = { byte: text[start] ?? 0, start, round: 0 };
    while (kept && traced.byte === Byte.PERCENT && digits.length >= 2) {
      const [low, high] = digits.slice(-2) as [Traced, Traced];
      const round = Math.max(traced.round, high.round, low.round) + 1;
      const byte = 16 * hexValue(high.byte) + hexValue(low.byte);
      if (round > rounds || has(kept, byte)) break;
      digits.length -= 2;
      traced = { byte, start, round };
    }
    digits.push(traced);
    // A round claims two digits of a run at most.
    const claimable = kept && hexValue(traced.byte) >= 0 ? 2 * rounds : 0;
    while (digits.length > claimable) yield digits.shift() as Traced;
  }
  yield* digits;
}

/** Where the source of the last `count` bytes that decoding gives starts. */
export function sourceOfLast(count: number, text: Uint8Array, rounds: number, keptAt: KeptAt = () => NO_BYTES): number {
  if (count === 0) return text.length;
  for (const { start } of decodedBackwards(text, rounds, keptAt)) if (--count === 0) return start;
  return 0;
}

/** How much of `text` decodes to whole characters, in a way that nothing after it can change. */
export function settledLength(text: Uint8Array, rounds: number, kept: AsciiSet): number {
  const source = decodedBackwards(text, rounds, () => kept);
  const last: Traced[] = [];
  const byteFromEnd = (index: number): number | undefined => {
    while (last.length <= index) {
      const { value } = source.next();
      if (!value) return undefined;
      last.push(value);
    }
    return last[index]?.byte;
  };

  // What follows can finish one `%` or `%X` in each round.
  let open = 0;
  for (let round = 0; round < rounds; round++) {
    if (byteFromEnd(open) === Byte.PERCENT) open += 1;
    else if (hexValue(byteFromEnd(open)) >= 0 && byteFromEnd(open + 1) === Byte.PERCENT) open += 2;
    else break;
  }
  const before = new Uint8Array(LONGEST_PARTIAL_CHARACTER).map(
    (_, i, all) => byteFromEnd(open + all.length - 1 - i) ?? 0,
  );
  open += before.length - wholeCharacters(before).length;
  return last[open - 1]?.start ?? text.length;
}
