// The files that other processes have open for writing, as Linux tells them.
import { visible } from '../../errors/quote.js';
import { fs } from '../system/built-ins.js';
import { fileStatus } from '../system/status.js';

const OWNER_WRITES = 0o200;

/** Processes come and go, and those of other users are closed to us. */
function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The id and name of such a process, by the id of its file. */
export function writersOfFiles(): Map<string, string> {
  const writers = new Map<string, string>();
  const names = orNothing(() => fs.readdirSync('/proc')) ?? [];
  for (const pid of names.filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid)) {
    const name = orNothing(() => fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim());
    for (const fd of orNothing(() => fs.readdirSync(`/proc/${pid}/fd`)) ?? []) {
      // The link has the mode with which the file was opened.
      const link = `/proc/${pid}/fd/${fd}`;
      const id = (orNothing(() => fs.lstatSync(link).mode) ?? 0) & OWNER_WRITES ? fileStatus(link)?.id : undefined;
      if (id) writers.set(id, `${pid} (${visible(name ?? '')})`);
    }
  }
  return writers;
}
