// `mask --list`: the place and the name of each value that would be masked. The kernel has put letters in the place of
// each, so no value can get into a name.
import { Byte, CellFlag } from '../../../assembly/contract.js';
import { LISTED, LISTED_LOOK, LISTED_PAIR, LISTED_USER } from '../../../assembly/secrets/contract.js';
import { DEEPEST_NESTING } from '../../../assembly/urls/contract.js';
import { visible } from '../../errors/quote.js';
import { forEachCell, type PieceWork, type Sink, SPLICE } from '../../formats/step.js';
import { bytesOfEscapes } from '../../kernel/boundaries.js';
import { fromLatin1, fromUtf8, toLatin1 } from '../../kernel/bytes.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import { findingsWriter, type Placed } from '../findings.js';

/** More than any name is looked for. */
const NAME_REACH = 256;
const KIND_BITS = 3;
const FIRST_LOOK = 0x30;
/** So many findings are held at a time, since one URL may have millions. */
const BATCH = 1024;
const BEFORE_NAMES = /[=&?#;,|/]/;

const lastPart = (text: string): string => text.split(BEFORE_NAMES).at(-1) ?? '';

/** The name whose `=` ends the text, with its escapes undone at every level. */
function lastName(before: Uint8Array): string {
  const reach = before.subarray(-NAME_REACH);
  let text = fromLatin1(reach.subarray(reach.lastIndexOf(Byte.AMPERSAND) + 1));
  for (let level = 0; level <= DEEPEST_NESTING && text.includes('%'); level++)
    text = text.replace(/%[\da-f]{2}/gi, (escape) => fromLatin1(bytesOfEscapes(escape)));
  return fromUtf8(toLatin1(lastPart(text.slice(0, -1))));
}

function* listedIn(cells: CellKernel, cell: number, looks: readonly { name: string }[]): Generator<Placed> {
  const [value, result] = [cells.value(cell), cells.result(cell)];
  if (cells.flags(cell) & CellFlag.LOOSE_VALUE) {
    yield { index: cells.start(cell), text: visible(fromUtf8(result)) };
    return;
  }
  for (let at = 0; at < result.length; at++) {
    const byte = result[at] as number;
    if (byte < LISTED || byte === value[at]) continue;
    const kind = byte & KIND_BITS;
    const other =
      kind === LISTED_LOOK
        ? looks[(result[at + 1] as number) - FIRST_LOOK]?.name
        : kind === LISTED_USER
          ? 'user'
          : 'password';
    yield {
      index: cells.sourceIndex(cell, at),
      text: visible(kind === LISTED_PAIR ? lastName(result.subarray(0, at)) : (other ?? '')),
    };
  }
}

/** Gives what a step does with its results, and the sink that writes the findings of all steps. */
export function lister(
  looks: readonly { name: string }[],
  isOneStep: boolean,
): [take: (cells: CellKernel) => void, sink: Sink] {
  let found: Placed[] = [];
  let write: (findings: Placed[]) => void;
  function flush(): void {
    // A secret in a field may be found both as part of a URL and as text.
    write([...new Map(found.map((finding) => [finding.index, finding])).values()]);
    found = [];
  }
  function take(cells: CellKernel): void {
    forEachCell(cells, CellFlag.CHANGED, (cell) => {
      for (const finding of listedIn(cells, cell, looks)) if (found.push(finding) >= BATCH && isOneStep) flush();
    });
  }
  function begin(work: PieceWork): () => void {
    [found, write] = [[], findingsWriter(work)];
    return flush;
  }
  return [take, { ...SPLICE, begin }];
}
