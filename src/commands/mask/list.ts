// `mask --list`: the place and the name of each value that would be masked. The kernel has put letters in the place of
// each, so no value can get into a name.
import { CellFlag, DEEPEST_NESTING, LISTED, LISTED_PAIR, LISTED_USER } from '../../../assembly/contract.js';
import { visible } from '../../errors/quote.js';
import { forEachCell, type Sink } from '../../formats/step.js';
import { bytesOfEscapes } from '../../kernel/boundaries.js';
import { fromLatin1, fromUtf8, toLatin1 } from '../../kernel/bytes.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import { findingsWriter, type Placed } from '../findings.js';

/** More than any name is looked for. */
const NAME_REACH = 256;
const KIND_BITS = 3;

/** The name whose `=` ends the text, with its escapes undone at every level. */
function lastName(before: Uint8Array): string {
  let text = fromLatin1(before.subarray(-NAME_REACH));
  for (let level = 0; level <= DEEPEST_NESTING; level++)
    text = text.replace(/%[\da-f]{2}/gi, (escape) => fromLatin1(bytesOfEscapes(escape)));
  return fromUtf8(
    toLatin1(
      text
        .slice(0, -1)
        .split(/[=&?#;,|/]/)
        .at(-1) ?? '',
    ),
  );
}

function listedIn(cells: CellKernel, cell: number): Placed[] {
  const [value, result] = [cells.value(cell), cells.result(cell)];
  if (cells.flags(cell) & CellFlag.LOOSE_VALUE) return [{ index: cells.start(cell), text: visible(fromUtf8(result)) }];
  const places: Placed[] = [];
  result.forEach((byte, at) => {
    if (byte < LISTED || byte === value[at]) return;
    const kind = byte & KIND_BITS;
    const name = kind === LISTED_PAIR ? lastName(result.subarray(0, at)) : kind === LISTED_USER ? 'user' : 'password';
    places.push({ index: cells.sourceIndex(cell, at), text: visible(name) });
  });
  return places;
}

export const LIST: Sink = {
  reading: 0,
  growth: 1,
  copies: 1,
  warnings: [],
  begin(work) {
    const write = findingsWriter(work);
    return () => {
      const places: Placed[][] = [];
      forEachCell(work.cells, CellFlag.CHANGED, (cell) => places.push(listedIn(work.cells, cell)));
      write(places.flat());
    };
  },
};
