// Several codecs for the format `text` as one: each works on what the one before has written for a piece, as in a pipe.
import { Byte } from '../../assembly/contract.js';
import type { Codec, Layout } from '../engine/codec.js';
import { PieceContext } from '../engine/place.js';
import type { FaultCode } from '../errors/faults.js';
import { afterLastLineEnd, isLineEnd, lineEnd } from '../kernel/boundaries.js';

/** The first pass has told of these. */
const OF_THE_INPUT: FaultCode[] = ['invalid-utf8', 'quoted-printable'];

/**
 * The index in a piece of a place in what a pass has made of it. Edits keep the line ends and nearly all quotes, so it is found
 * from the last of those. After a value that has changed, it is where the change starts.
 */
function placeIn(piece: Uint8Array, text: Uint8Array, index: number): number {
  const lineStart = afterLastLineEnd(text.subarray(0, index));
  let [at, start] = [0, lineStart];
  for (let i = 0; i < lineStart; i++) if (isLineEnd(text[i])) at = lineEnd(piece, at) + 1;
  const line = piece.subarray(0, lineEnd(piece, at));
  for (let i = lineStart; i < index; i++)
    if (text[i] === Byte.QUOTE) [at, start] = [line.indexOf(Byte.QUOTE, at) + 1 || at, i + 1];
  for (; start < index && piece[at] === text[start]; start++) at++;
  return at;
}

export function inPasses(passes: Codec[]): Codec {
  const last = passes.at(-1) as Codec;
  if (passes.length === 1) return last;
  return {
    ...last,
    growth: Math.max(...passes.map(({ growth }) => growth)),
    // Where a later pass could be cut within a line is not known before the first has run.
    cutting: { ...last.cutting, settled: undefined, longest: undefined, recordName: 'the line' },
    open(head, ended, context) {
      let [length, layout]: [number | undefined, object] = [0, {}];
      for (const pass of passes) {
        if ((length = pass.open?.(head, ended, context)) === undefined) return undefined;
        layout = {
          ...layout,
          ...Object.fromEntries(
            Object.entries(context.state.layout ?? {}).filter(([, fact]) => fact !== undefined && fact !== false),
          ),
        };
      }
      context.state = { ...context.state, layout: layout as Layout };
      return length;
    },
    code(piece, context) {
      const { before, befores } = context.state;
      let [text, state] = [piece, context.state];
      const afters = passes.map((pass, i) => {
        const place = {
          offset: 0,
          line: context.line,
          lastByte: context.afterReturn ? Byte.CR : -1,
          state: { ...state, before: befores?.[i] ?? before ?? '' },
        };
        const own = new PieceContext(place, context.isUtf8 && i === 0, context.wants, context.mayBeSplit);
        const output = pass.code(text, own);
        for (const { code, index, reason, count, unit } of own.faults)
          if (i === 0 || !OF_THE_INPUT.includes(code))
            context.report(code, placeIn(piece, text, index), reason, count, unit);
        [text, state] = [output, own.state];
        return state.before ?? '';
      });
      context.state = { ...state, before: undefined, befores: afters.some(Boolean) ? afters : undefined };
      return text;
    },
  };
}
