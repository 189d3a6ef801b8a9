// Finds the files that the outputs in `--output-dir` really reach, and refuses those that would lose a file.

import { basename, dirname, join, normalize } from 'node:path';
import { usageError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { Temporary } from '../output/temporary.js';
import { platform } from '../platform/platform.js';
import { fs } from '../system/built-ins.js';
import { futurePath, isLink, lineage, systemPath } from '../system/paths.js';
import { fileStatus, statusOf } from '../system/status.js';
import type { PlannedFile } from './planned-file.js';

function remembered<Result>(work: (path: string) => Result): (path: string) => Result {
  const results = new Map<string, Result>();
  return (path) => {
    if (!results.has(path)) results.set(path, work(path));
    return results.get(path) as Result;
  };
}

/** Real paths, with the work for each folder done once. */
export class RealPaths {
  readonly ofFolder = remembered((folder) => futurePath(folder));
  /** For a real path. Nothing if there is no such folder yet. */
  readonly folderStatus = remembered((folder) => fileStatus(folder, 'directory'));

  ofFile(path: string): string {
    const folder = this.ofFolder(dirname(path));
    try {
      if (this.folderStatus(folder) && isLink(path)) return futurePath(path);
    } catch {
      // Opening it will say what is wrong.
    }
    return join(folder, basename(path));
  }
}

/** A form of the path that `join` may shorten. In `link/..` it would cancel the two, where the system follows the link. */
export function joinable(folder: string): string {
  return futurePath(normalize(folder)) === futurePath(folder) ? folder : futurePath(folder);
}

const folded = (path: string): string => path.normalize().toLowerCase();

/** Only a trial tells, since any system can mount a disk of another kind. */
function ignoresCase(folder: string): boolean {
  try {
    const trial = new Temporary(join(folder, 'trial'), (path) => fs.writeFileSync(path, '', { flag: 'wx' }));
    const isFound = fs.existsSync(systemPath(join(folder, basename(trial.path).toUpperCase())));
    trial.remove();
    return isFound;
  } catch {
    return platform.ignoresCase;
  }
}

export class Destinations {
  /** The input folders, by their identity. Their paths would miss a second mount, and another letter case. */
  private readonly inputFolders = new Map<string | undefined, string>();
  private readonly ignoresCaseIn = remembered(ignoresCase);
  /** The input folder in which a real path lies, if there is one. */
  private readonly inputAround = remembered((folder) =>
    lineage(folder)
      .map((above) => this.inputFolders.get(this.paths.folderStatus(above)?.id))
      .find(Boolean),
  );

  constructor(
    inputFolders: string[],
    private readonly paths: RealPaths,
  ) {
    for (const folder of inputFolders) this.inputFolders.set(statusOf(folder).id, folder);
  }

  /** `option` names the output folder in the message. */
  expectOutside(outputDir: string, option: string): void {
    const around = this.inputAround(this.paths.ofFolder(outputDir));
    if (around === undefined) return;
    throw usageError(
      `${option} ${visible(outputDir)} lies within the input ${visible(around)}; name a folder outside it`,
    );
  }

  /** `inputs` has the files by their identity. */
  expectOwnOutputs(inputs: ReadonlyMap<string, PlannedFile>): void {
    const taken = new Map<string, PlannedFile[]>();
    for (const file of inputs.values()) {
      const { input, output } = file;
      const real = this.paths.ofFile(output);
      const alike = taken.get(folded(real)) ?? [];
      const rival = alike.find((other) => this.areOneFile(this.paths.ofFile(other.output), real));
      if (rival)
        throw usageError(`${visible(rival.input)} and ${visible(input)} would both be written to ${visible(output)}`);
      taken.set(folded(real), [...alike, file]);
      const victim = this.paths.folderStatus(dirname(real)) && inputs.get(fileStatus(real)?.id ?? '');
      if (victim) throw usageError(`the output ${visible(output)} is the input ${visible(victim.input)}`);
      const around = this.inputAround(dirname(real));
      if (around !== undefined)
        throw usageError(`the output ${visible(output)} leads through a link into the input ${visible(around)}`);
    }
  }

  /** For real paths that differ in letter case at most. */
  private areOneFile(a: string, b: string): boolean {
    if (a === b) return true;
    const others = lineage(b);
    const parting = lineage(a).findIndex((above, depth) => above !== others[depth]);
    const folder = others.slice(0, parting).findLast(this.paths.folderStatus);
    return folder === undefined || this.ignoresCaseIn(folder);
  }
}
