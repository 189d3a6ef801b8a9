// What all contests between processes are made from.

import { binaryOf, bytesOf, reference } from '../../test/support/reference.js';
import type { Contest, Direction, Comparison } from '../contest.js';
import type { Corpus } from '../corpora.js';
import type { Input } from '../inputs.js';
import { BASELINE, type Database, ours, type Peer, sql } from '../peers.js';
import type { Entrant, ProcessRunner } from '../processes.js';
import type { Expected } from '../verify.js';

export const US = 'urlmill';
export const US_ALONE = 'urlmill -j 1';
export const PLAIN = 'urlmill encode';

export interface Setting {
  runner: ProcessRunner;
  /** Those that are installed. */
  peers: Peer[];
  /** The input of a fast entrant. Other sizes are parts of it. */
  bytes: number;
  corpus: (name: Corpus) => Buffer;
  hasOwnList: boolean;
}

const results = new WeakMap<Buffer, Map<string, Buffer>>();

/** The right output, from the tests' naive reference. It is the same block each time, and so the same input file. */
export function coded(block: Buffer, direction: Direction, options: object = {}): Buffer {
  const known = results.get(block) ?? new Map<string, Buffer>();
  const key = JSON.stringify([direction, options]);
  const result = known.get(key) ?? bytesOf(reference(direction, binaryOf(block), { lines: true, ...options }));
  results.set(block, known.set(key, result));
  return result;
}

/** `change` takes and gives binary strings. */
export function eachLine(block: Buffer, change: (line: string) => string): Buffer {
  return bytesOf(binaryOf(block).replace(/[^\n]+/g, change));
}

export function entrant(name: string, command: Entrant['command'], input: Input, right: Buffer | Expected): Entrant {
  return { name, command, input, expected: Buffer.isBuffer(right) ? { blocks: [right] } : right };
}

export function urlmill(name: string, args: string, input: Input, right: Buffer | Expected): Entrant {
  return entrant(name, (file) => `${ours('urlmill')} ${args} ${file}`, input, right);
}

export function toFile(args: string, input: Input, right: Buffer | Expected): Entrant {
  return { ...urlmill(US, `${args} -o output`, input, right), writes: 'output' };
}

export function has({ peers }: Setting, ...names: string[]): boolean {
  return names.every((name) => peers.some((peer) => peer.name === name));
}

/** Each statement writes the file `output`. */
export function databases(
  setting: Setting,
  statements: Record<Database, (file: string) => string>,
  input: Input,
  right: Buffer,
  tidy = (line: string): string => line,
): Entrant[] {
  return (Object.keys(statements) as Database[])
    .filter((name) => has(setting, name))
    .map((name) => ({
      ...entrant(name, (file) => sql(name, statements[name](file)), input, { blocks: [right], tidy }),
      writes: 'output',
    }));
}

/** What is selected, alone or with the clauses that follow its source. */
export type Query = string | [columns: string, clauses: string];

/** The statements that write a query on each `line` of a file. */
export function ofLines(clickHouse: Query, duckDb: Query): Record<Database, (file: string) => string> {
  const from = (query: Query, source: string): string =>
    ['select', ...[query].flat().toSpliced(1, 0, 'from', source)].join(' ');
  const delimiter = typeof duckDb !== 'string' ? '\t' : '\x01';
  return {
    ClickHouse: (file) => `${from(clickHouse, `file('${file}', LineAsString)`)} into outfile 'output' format TSVRaw`,
    DuckDB(file) {
      const source = `read_csv('${file}', columns = {line: 'varchar'}, header = false, delim = '\x01', quote = '', escape = '', auto_detect = false)`;
      return `set preserve_insertion_order = false; copy (${from(duckDb, source)}) to 'output' (format csv, header false, quote '', escape '', delimiter '${delimiter}')`;
    },
  };
}

/** Adds the first entrant's job as the other build does it, if there is one. */
function withBaseline({ peers }: Setting, entrants: Entrant[]): Entrant[] {
  const [first] = entrants;
  const program = peers.find(({ name }) => name === BASELINE)?.program;
  if (!first || !program) return entrants;
  const command = (file: string): string => first.command(file).replaceAll(ours('urlmill'), () => program);
  return [...entrants, { ...first, name: BASELINE, command }];
}

export function contest(
  setting: Setting,
  title: string,
  entrants: () => Entrant[],
  comparisons: Comparison[] = [],
  runs?: number,
): Contest {
  return {
    title,
    comparisons: [...comparisons, [US, BASELINE]],
    run: () => setting.runner.run(withBaseline(setting, entrants()), runs),
  };
}
