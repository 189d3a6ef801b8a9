// Runs a contest between whole processes: writes the input, checks each output, then times them.

import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Results } from './contest.js';
import { type Input, InputFiles } from './inputs.js';
import { alternate, figuresOf, median } from './timing.js';
import { type Expected, isRight } from './verify.js';

// Node.js reads these certificates at every start, which takes longer than a short job does.
export const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** The files that entrants write, and how each is read back. */
const OUTPUTS = { output: 'cat', 'output.gz': 'gzip -dc' };

const ONE_LINE = 'one-line';

export interface Entrant {
  name: string;
  /** For a shell, given the input's name. */
  command: (file: string) => string;
  input?: Input;
  expected: Expected;
  /** The file that it writes, if it does not write to standard output. */
  writes?: keyof typeof OUTPUTS;
  /** For a job on a folder: what makes fresh copies before each run, and what prints the result. */
  inFolder?: { prepare: (file: string) => string; print: string };
  /** What its rate counts for each copy of the input, if not that copy's bytes. */
  countedBytes?: number;
  /** It is also timed on one line, which gives its start-up. */
  timesStart?: boolean;
}

interface Checked {
  name: string;
  command: string;
  onOneLine: string | undefined;
  prepare: string | undefined;
  bytes: number;
  outputBytes: number | undefined;
  /** CPU seconds and peak bytes of each run. */
  usage: number[][];
}

export class ProcessRunner {
  private readonly files: InputFiles;

  /** `meter` is the program that reports a command's usage. */
  constructor(
    private readonly folder: string,
    private readonly meter: string | undefined,
    private readonly runs: number,
  ) {
    this.files = new InputFiles(folder);
    writeFileSync(join(folder, ONE_LINE), 'a\n');
  }

  private clear(prepare?: string): void {
    for (const name of Object.keys(OUTPUTS)) rmSync(join(this.folder, name), { force: true, recursive: true });
    // Or the disk would still be busy with the copies during the run.
    if (prepare) execSync(`${prepare} && sync`, { cwd: this.folder });
  }

  private async check({
    name,
    input,
    expected,
    writes,
    inFolder,
    countedBytes,
    timesStart,
    ...entrant
  }: Entrant): Promise<Checked | undefined> {
    const file = input ? this.files.get(input) : { name: '', copies: 1, bytes: 0 };
    const command = entrant.command(file.name);
    const prepare = inFolder?.prepare(file.name);
    const print = inFolder?.print ?? (writes && `${OUTPUTS[writes]} ${writes}`);
    this.clear(prepare);
    const child = spawn('sh', ['-c', print ? `${command} && ${print}` : command], {
      cwd: this.folder,
      env: { ...ENV, CHECK: '1' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [right] = await Promise.all([isRight(child.stdout, expected, file.copies), once(child, 'close')]);
    if (!right || child.exitCode !== 0) return undefined;
    const outputBytes = writes === 'output.gz' ? statSync(join(this.folder, writes)).size : undefined;
    return {
      name,
      command,
      onOneLine: timesStart ? entrant.command(ONE_LINE) : undefined,
      prepare,
      bytes: countedBytes === undefined ? file.bytes : countedBytes * file.copies,
      outputBytes,
      usage: [],
    };
  }

  private runOnce(command: string): number[] {
    const [program, ...args] = this.meter ? [this.meter, command] : ['sh', '-c', command];
    // Warnings were shown when the output was checked.
    const { status, output } = spawnSync(program, args, {
      cwd: this.folder,
      env: ENV,
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
    if (status !== 0) throw new Error(`${command} failed`);
    return String(output[3]).split(' ').map(Number);
  }

  async run(entrants: Entrant[], runs = this.runs): Promise<Results> {
    this.files.keepOnly(entrants.map(({ input }) => input?.block));
    const checked: Checked[] = [];
    const wrong: string[] = [];
    for (const entrant of entrants) {
      const result = await this.check(entrant);
      if (result) checked.push(result);
      else wrong.push(entrant.name);
    }
    const tasks = checked.map(({ command, prepare, usage }) => ({
      run: () => usage.push(this.runOnce(command)),
      before: () => this.clear(prepare),
    }));
    const singly = { iterations: 1, time: 0, warmup: false };
    const seconds = await alternate(tasks, runs, singly);
    const starting = checked.map(({ onOneLine }) => ({ run: () => onOneLine && this.runOnce(onOneLine) }));
    const starts = await alternate(starting, runs, singly);
    this.clear();
    const rows = checked.map(({ name, bytes, onOneLine, outputBytes, usage }, i) => ({
      name,
      ...figuresOf(seconds[i] ?? [], bytes),
      ...(onOneLine && { startSeconds: median(starts[i] ?? []) }),
      ...(outputBytes !== undefined && { outputBytes }),
      ...(this.meter && {
        cpuSeconds: median(usage.map(([cpu = 0]) => cpu)),
        peakBytes: Math.max(...usage.map(([, peak = 0]) => peak)),
      }),
    }));
    return { rows, wrong };
  }
}
