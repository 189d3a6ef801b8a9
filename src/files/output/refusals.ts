// The inputs that must not be replaced, since data would be lost or a secret would stay.
import { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import type { InputJob } from '../../options/input.js';
import { fs } from '../system/built-ins.js';
import { aboutFile } from '../system/errors.js';
import { fileStatus, type Status } from '../system/status.js';

const OWNER_WRITES = 0o200;

/** Processes come and go, and those of other users are closed to us. */
function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The id of a process for each file that another one has open for writing. Only Linux tells that. */
function writersOfFiles(): Map<string, string> {
  const writers = new Map<string, string>();
  const names = (process.platform === 'linux' && orNothing(() => fs.readdirSync('/proc'))) || [];
  for (const pid of names.filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid)) {
    for (const fd of orNothing(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? []) {
      // The link has the mode with which the file was opened.
      const link = `/proc/${pid}/fd/${fd}`;
      const id = (orNothing(() => fs.lstatSync(link).mode) ?? 0) & OWNER_WRITES ? fileStatus(link)?.id : undefined;
      if (id) writers.set(id, pid);
    }
  }
  return writers;
}

/** Gives the function that says why a file may not be replaced. */
export function refusalsFor(
  job: InputJob,
): (name: string, status: Pick<Status, 'id' | 'links'>) => UrlmillError | undefined {
  const writers = writersOfFiles();
  return (name, { id, links }) => {
    const pid = writers.get(id);
    if (pid) {
      const program = visible(orNothing(() => fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim()) ?? '');
      const reason = `process ${pid} (${program}) has it open for writing, and all that it writes later would be lost; stop that, or work on a copy`;
      return aboutFile(name, 'input-changed', reason);
    }
    const reason = 'it has another hard link, under which its secrets would stay; remove that, or write a copy';
    return job.masks && links > 1 ? aboutFile(name, 'hard-link', reason) : undefined;
  };
}
