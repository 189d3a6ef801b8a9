// The files that processes are given.

import { execSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A block, repeated to about so many bytes. */
export interface Input {
  block: Buffer;
  bytes: number;
  /** What comes before the first copy. */
  start?: Buffer;
  /** A command that compresses its standard input. `bytes` still counts the text. */
  packer?: string;
  /** Each copy is a file of its own. */
  apart?: true;
  /** Its name's end, by which the databases know a compression. */
  extension?: string;
}

export interface InputFile {
  /** For a shell. */
  name: string;
  copies: number;
  bytes: number;
}

function save(path: string, parts: Buffer[]): void {
  const fd = openSync(path, 'w');
  for (const part of parts) writeFileSync(fd, part);
  closeSync(fd);
}

/** Each file lasts until a contest comes that does not use its block. */
export class InputFiles {
  private files: (InputFile & { input: Input; folder: string })[] = [];
  private count = 0;

  constructor(private readonly folder: string) {}

  get(input: Input): InputFile {
    const { block, start = Buffer.alloc(0), packer, apart, extension = '' } = input;
    const copies = Math.max(1, Math.round(input.bytes / block.length));
    const known = this.files.find(
      (file) => file.input.block === block && file.copies === copies && file.input.packer === packer,
    );
    if (known) return known;

    const name = `input-${this.count++}`;
    const folder = join(this.folder, name);
    mkdirSync(folder);
    if (apart) {
      const content = packer ? execSync(packer, { input: block, maxBuffer: 2 ** 30 }) : block;
      for (let i = 0; i < copies; i++) writeFileSync(join(folder, `${i}${extension}`), content);
    } else {
      save(join(folder, 'text'), [start, ...Array<Buffer>(copies).fill(block)]);
      execSync(packer ? `${packer} < text > all${extension} && rm text` : `mv text all${extension}`, { cwd: folder });
    }
    // Or the disk would still be busy with it during the runs.
    execSync('sync');
    const file = {
      name: `${name}/${apart ? '*' : 'all'}${extension}`,
      copies,
      bytes: start.length + copies * block.length,
    };
    this.files.push({ ...file, input, folder });
    return file;
  }

  keepOnly(blocks: (Buffer | undefined)[]): void {
    for (const { input, folder } of this.files) if (!blocks.includes(input.block)) rmSync(folder, { recursive: true });
    this.files = this.files.filter(({ input }) => blocks.includes(input.block));
  }
}
