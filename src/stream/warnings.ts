import type { Fault, FaultCode } from '../errors/errors.js';
import type { Warnings } from './feeder.js';

export function isWanted(code: FaultCode, known: readonly Fault[]): boolean {
  return known.every((fault) => fault.code !== code || fault.count !== undefined);
}

/** One warning of each kind for an input: the first. A counted kind is told at the end, with its total. */
export class WarningLog implements Warnings {
  constructor(
    private readonly tell: (fault: Fault) => void = () => undefined,
    readonly faults: Fault[] = [],
  ) {}

  wants(code: FaultCode): boolean {
    return isWanted(code, this.faults);
  }

  add(fault: Fault): void {
    const known = this.faults.find(({ code }) => code === fault.code);
    if (known?.count !== undefined) known.count += fault.count ?? 0;
    if (known) return;
    this.faults.push({ ...fault });
    if (fault.count === undefined) this.tell(fault);
  }

  finish(): void {
    for (const fault of this.faults) if (fault.count !== undefined) this.tell(fault);
  }
}
