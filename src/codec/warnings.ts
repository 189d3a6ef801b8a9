import type { Warnings } from './coder.js';
import type { Fault, FaultCode } from './errors.js';

/** One warning of each kind for an input: the first. A counted kind is told at the end, with its total. */
export class WarningLog implements Warnings {
  constructor(
    private readonly tell: (fault: Fault) => void = () => undefined,
    readonly faults: Fault[] = [],
  ) {}

  private find(code: FaultCode): Fault | undefined {
    return this.faults.find((fault) => fault.code === code);
  }

  wants(code: FaultCode): boolean {
    const known = this.find(code);
    return !known || known.count !== undefined;
  }

  add(fault: Fault): void {
    const known = this.find(fault.code);
    if (known?.count !== undefined) known.count += fault.count ?? 0;
    if (known) return;
    this.faults.push({ ...fault });
    if (fault.count === undefined) this.tell(fault);
  }

  finish(): void {
    for (const fault of this.faults) if (fault.count !== undefined) this.tell(fault);
  }
}
