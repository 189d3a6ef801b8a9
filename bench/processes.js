// Runs a contest between whole processes: writes the input, verifies each output, then times them.

import { spawn, spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { alternate, figuresOf, median } from './timing.js';

// Node.js reads these certificates at every start, which takes longer than a short job does.
const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Whether the command writes one of the `blocks`, `copies` times over, and nothing else. */
async function verify(command, cwd, blocks, copies) {
  const child = spawn('sh', ['-c', command], { cwd, env: ENV, stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = new Promise((resolve) => child.on('close', resolve));
  const agrees = (block, chunk, position) => {
    for (let done = 0; done < chunk.length;) {
      const start = (position + done) % block.length;
      const size = Math.min(chunk.length - done, block.length - start);
      if (!(size > 0) || chunk.compare(block, start, start + size, done, (done += size)) !== 0) return false;
    }
    return true;
  };
  let length = 0;
  for await (const chunk of child.stdout) {
    blocks = blocks.filter((block) => agrees(block, chunk, length));
    length += chunk.length;
  }
  return (await exit) === 0 && blocks.some((block) => block.length * copies === length);
}

export class ProcessRunner {
  /** By block and size. Each lasts until a contest comes that does not use it. */
  #files = [];
  #count = 0;

  constructor(folder, meter, runs) {
    Object.assign(this, { folder, meter, runs });
  }

  #fileFor({ block, start = Buffer.alloc(0), bytes }) {
    if (!block) return { name: '', copies: 1, bytes: 0 };
    const copies = Math.max(1, Math.round(bytes / block.length));
    let file = this.#files.find((known) => known.block === block && known.copies === copies);
    if (file) return file;
    file = { name: `input-${this.#count++}`, block, copies, bytes: start.length + copies * block.length };
    const fd = openSync(join(this.folder, file.name), 'w');
    for (const part of [start, ...Array(copies).fill(block)]) writeFileSync(fd, part);
    // Or the disk would still be busy with it during the runs.
    fsyncSync(fd);
    closeSync(fd);
    this.#files.push(file);
    return file;
  }

  #keepOnlyFilesOf(entrants) {
    const used = (file) => entrants.some(({ block }) => block === file.block);
    for (const file of this.#files) if (!used(file)) rmSync(join(this.folder, file.name));
    this.#files = this.#files.filter(used);
  }

  #runOnce(command) {
    const [program, ...args] = this.meter ? [this.meter, command] : ['sh', '-c', command];
    const { status, output } = spawnSync(program, args, {
      cwd: this.folder,
      env: ENV,
      stdio: ['ignore', 'ignore', 'inherit', 'pipe'],
    });
    if (status !== 0) throw new Error(`${command} failed`);
    return this.meter ? output[3].toString().split(' ').map(Number) : [];
  }

  /**
   * An entrant has a `name`, a `command` for an input file, the input's `block` and `bytes`, and the
   * blocks of output that count as right. One that writes the file `output` says `toFile`.
   */
  async run(entrants, runs = this.runs) {
    this.#keepOnlyFilesOf(entrants);
    const clear = () => rmSync(join(this.folder, 'output'), { force: true });
    const verified = [];
    const wrong = [];
    for (const entrant of entrants) {
      const file = this.#fileFor(entrant);
      const command = entrant.command(file.name);
      const right = await verify(
        entrant.toFile ? `${command} && cat output` : command,
        this.folder,
        entrant.right,
        file.copies,
      );
      clear();
      const bytes = entrant.countedBytes?.(file.copies) ?? file.bytes;
      (right ? verified : wrong).push({ name: entrant.name, command, bytes, usage: [] });
    }
    const tasks = verified.map(({ command, usage }) => ({
      run: () => usage.push(this.#runOnce(command)),
      before: clear,
    }));
    const seconds = await alternate(tasks, runs, { iterations: 1, time: 0, warmup: false });
    clear();
    const rows = verified.map(({ name, bytes, usage }, i) => ({
      name,
      ...figuresOf(seconds[i], bytes),
      ...(this.meter && {
        cpuSeconds: median(usage.map(([cpu]) => cpu)),
        peakBytes: Math.max(...usage.map(([, peak]) => peak)),
      }),
    }));
    return { rows, wrong: wrong.map(({ name }) => name) };
  }
}
