// What the contests within this process are made from.

import type { Row } from '../contest.js';
import { alternate, figuresOf } from '../timing.js';

/** `input` is what its rate counts, where that is not the contest's. */
export type Call = [name: string, run: () => unknown, input?: string[]];

const TIMING = { iterations: 3, time: 250, warmupIterations: 3, warmupTime: 0 };

/** A string as it comes from a file: in one piece, not a rope or a slice. */
export const flat = (text: string): string => Buffer.from(text).toString();

/** V8 joins the pieces of a string when it is first read, and that is part of the work. */
export const used = (text: string): number => text.charCodeAt(text.length >> 1);

export function columnOf(strings: string[]): { data: Uint8Array; offsets: Int32Array } {
  const offsets = new Int32Array(strings.length + 1);
  strings.forEach((text, i) => (offsets[i + 1] = (offsets[i] ?? 0) + Buffer.byteLength(text)));
  return { data: new Uint8Array(Buffer.from(strings.join(''))), offsets };
}

export function callEach(strings: string[], convert: (text: string) => string): () => number {
  return () => strings.reduce((sum, text) => sum + used(convert(text)), 0);
}

export async function timeCalls(calls: Call[], strings: string[], runs: number): Promise<Row[]> {
  const seconds = await alternate(
    calls.map(([, run]) => ({ run })),
    runs,
    TIMING,
  );
  return calls.map(([name, , input = strings], i) => ({
    name,
    ...figuresOf(seconds[i] ?? [], Buffer.byteLength(input.join(''))),
  }));
}
