// Finds a record's end in the middle of a CSV file. assembly/formats/csv-ends.ts has the rule that makes this quick.
import { Byte } from '../../assembly/contract.js';
import { CSV_UNQUOTED } from '../../assembly/formats/contract.js';
import type { Cutting, EarlierText, LookingBack } from '../engine/codec.js';
import { LONGEST_LINE } from '../engine/feeder.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { byteOf } from '../kernel/wasm.js';

/** The last place up to an offset from which the quotes can be followed. */
async function outsideQuotes(
  offset: number,
  text: EarlierText,
  separator: number,
): Promise<{ at: number; phase: number }> {
  let lastQuote = offset;
  for await (const [from, bytes] of text.backwards(offset, 2)) {
    for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(Byte.QUOTE, at - 1)) >= 0;) {
      const [before, after] = [bytes[at - 1] ?? Byte.QUOTE, bytes[at + 1] ?? Byte.QUOTE];
      const isCertain = before !== Byte.QUOTE && before !== separator && !isLineEnd(before) && after !== Byte.QUOTE;
      if (isCertain) return { at: from + at + 1, phase: CSV_UNQUOTED };
      lastQuote = from + at;
    }
    // No record is longer, so a place that has no quote within this much before it is not between quotes.
    const at = from + LONGEST_LINE;
    if (at < lastQuote) return { at, phase: CSV_UNQUOTED };
  }
  return { at: text.first, phase: 0 };
}

export function csvCutter(recordEnd: NonNullable<Cutting['recordEnd']>): NonNullable<LookingBack['lastCut']> {
  return async (offset, text, state) => {
    for (let to = offset; to > text.first;) {
      const { at, phase } = await outsideQuotes(
        Math.max(text.first, to - 1),
        text,
        byteOf(state.layout?.separator ?? ''),
      );
      const scan = { phase };
      let cut = 0;
      for await (const [from, bytes] of text.forwards(at, to)) {
        const end = recordEnd(bytes, state, scan);
        if (end) cut = from + end;
      }
      if (cut > 0) return cut;
      to = at;
    }
    return text.first;
  };
}
