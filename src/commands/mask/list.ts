// `mask --list`: the place and the name of each value that would be masked. The kernel has put letters in the place of
// each, so no value can get into a name.
import { Byte } from '../../../assembly/contract.js';
import { CellFlag } from '../../../assembly/formats/contract.js';
import { LISTED, LISTED_LOOK, LISTED_PAIR, LISTED_USER } from '../../../assembly/secrets/contract.js';
import { DEEPEST_NESTING } from '../../../assembly/urls/contract.js';
import { looksWithout } from '../../edits/secrets/rules.js';
import { visible } from '../../errors/quote.js';
import { forEachCell, type Sink } from '../../formats/step.js';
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
  for (let at = 0, known = 0, index = cells.sourceIndex(cell, 0); at < result.length; at++) {
    const byte = result[at] as number;
    if (byte < LISTED || byte === value[at]) continue;
    const kind = byte & KIND_BITS;
    const other =
      kind === LISTED_LOOK
        ? looks[(result[at + 1] as number) - FIRST_LOOK]?.name
        : kind === LISTED_USER
          ? 'user'
          : 'password';
    index = cells.sourceIndexAfter(cell, index, at - known);
    known = at;
    yield { index, text: visible(kind === LISTED_PAIR ? lastName(result.subarray(0, at)) : (other ?? '')) };
  }
}

/** `spared` are the patterns of `--except`. */
export function listSink(spared: readonly string[]): Sink {
  const looks = looksWithout(spared);
  function list(cells: CellKernel, write: (findings: Placed[]) => void): void {
    const changed: number[] = [];
    forEachCell(cells, CellFlag.CHANGED, (cell) => changed.push(cell));
    changed.sort((a, b) => cells.start(a) - cells.start(b));
    const batch: Placed[] = [];
    changed.forEach((cell, i) => {
      // A field may be chosen twice.
      if (i > 0 && cells.start(cell) === cells.start(changed[i - 1] as number)) return;
      for (const finding of listedIn(cells, cell, looks)) if (batch.push(finding) === BATCH) write(batch.splice(0));
    });
    write(batch);
  }
  return {
    reading: 0,
    growth: 1,
    copies: 1,
    takesResults: true,
    warnings: [],
    begin(work) {
      const write = findingsWriter(work);
      return () => list(work.cells, write);
    },
  };
}
