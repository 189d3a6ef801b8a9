// Where a feeder is in its input, and what it tells a codec about a piece that starts there.

import { Byte } from '../../assembly/contract.js';
import type { Fault, FaultCode, Position, Unit } from '../errors/faults.js';
import type { Context, State } from './codec.js';

export interface Place extends Position {
  /** The byte before it; -1 at the start of the input. */
  lastByte: number;
  state: State;
}

/** `offset` counts a byte-order mark. */
export function startOfInput(offset = 0, known: Partial<State> = {}): Place {
  return { offset, line: 1, lastByte: -1, state: { source: '-', inRegion: false, ...known } };
}

interface Reported extends Omit<Fault, keyof Position> {
  index: number;
}

/** Keeps the first fault of each kind. */
export class PieceContext implements Context {
  readonly line: number;
  readonly afterReturn: boolean;
  state: State;
  readonly records = { read: 0, kept: 0 };
  readonly faults: Reported[] = [];
  /** Where the region starts that the piece leaves open, if it does so in the piece. */
  opened = -1;

  constructor(
    place: Place,
    readonly isUtf8: boolean,
    readonly wants: Context['wants'],
    readonly mayBeSplit = false,
  ) {
    this.line = place.line;
    this.afterReturn = place.lastByte === Byte.CR;
    this.state = place.state;
  }

  report(code: FaultCode, index: number, reason: string, count?: number, unit?: Unit): void {
    const known = this.faults.find((fault) => fault.code === code);
    if (!known) return void this.faults.push({ code, index, reason, count, unit });
    if (index < known.index) Object.assign(known, { index, reason });
    if (count !== undefined) known.count = (known.count ?? 0) + count;
  }

  leaveOpen(index: number): void {
    this.opened = index;
  }
}
