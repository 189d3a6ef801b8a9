// Replaces a regular file: written under another name, and renamed on success.
//
// Where the new file cannot be given the old one's access, the old one is filled anew instead. It is put aside for that,
// so that the name stands for a whole file at every moment:
//
//   the name       old     old     new     new           refilled
//   put aside              old     old     being filled

import type { NoParamCallback } from 'node:fs';
import { dirname } from 'node:path';
import type { UrlmillError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { platform } from '../platform/platform.js';
import { fs } from '../system/built-ins.js';
import { aboutFile, cannot, codeOf, ioError, rethrowUnlessDenied } from '../system/errors.js';
import { finalPath, systemPath } from '../system/paths.js';
import { fileStatus, type Status, statusOf } from '../system/status.js';
import { now, type Waiter } from '../system/waiter.js';
import { type Access, grantAccess, inheritAccess, narrowed } from './access.js';
import { Temporary } from './temporary.js';

export interface Replacement {
  fd: number;
  /** An input is replaced only if it has not changed, and this then waits until the data and its name are on the disk. */
  commit(isInput: boolean, onWarning: ((warning: UrlmillError) => void) | undefined): Promise<void>;
  close(): void;
}

/** What is settled beforehand, or afterwards, where many files are written. */
export interface OneOfMany {
  temporaryName: string;
  /** For a file that replaces none. */
  access: Access | undefined;
  /** Whether the input has an access control list. Undefined where that is not known. */
  hasAcl: boolean | undefined;
  /** Takes note of a folder that has to be synced. */
  syncFolder: (folder: string) => Promise<void>;
}

/** A virus scanner or an indexer lets go of a file within this time. An editor does not. */
const HELD_OPEN_MS = 2000;

/** Makes a call that can wait for the disk on one of libuv's threads. */
function onDisk<Args extends unknown[]>(
  call: (...args: [...Args, NoParamCallback]) => void,
  ...args: Args
): Promise<void> {
  return new Promise((resolve, reject) => call(...args, (error) => (error ? reject(error) : resolve())));
}

/** Gives the system's code if another program holds the file open for too long. `check` runs just before each try. */
async function renameWhenFree(
  from: string,
  to: string,
  waiter: Waiter,
  check?: () => void,
): Promise<string | undefined> {
  for (const since = now(); ;) {
    try {
      check?.();
      // In libuv's queue, the rename would wait behind other files' fsync, and what was checked could change meanwhile.
      if (check) fs.renameSync(systemPath(from), systemPath(to));
      else await onDisk(fs.rename, systemPath(from), systemPath(to));
      return undefined;
    } catch (error) {
      if (!platform.heldOpenCodes.includes(codeOf(error) ?? '')) throw error;
      if (now() - since > HELD_OPEN_MS) return codeOf(error);
    }
    await waiter.backOff(since);
  }
}

/** A rename is a change to the folder, and is on the disk only once the folder is. */
export async function syncFolder(folder: string): Promise<void> {
  try {
    const fd = fs.openSync(systemPath(folder), 'r');
    await onDisk(fs.fsync, fd).finally(() => fs.closeSync(fd));
  } catch (error) {
    rethrowUnlessDenied(error);
  }
}

/** Nothing if the file system has no hard links. */
function putAside(path: string): Temporary | undefined {
  try {
    return new Temporary(path, (aside) => fs.linkSync(systemPath(path), aside));
  } catch {
    return undefined;
  }
}

const COPY_BYTES = 1024 * 1024;

/** Gives the old file the content and the name of the new. If that fails, the new one stays, and this gives false. */
async function refill(old: Temporary, path: string, waiter: Waiter): Promise<boolean> {
  try {
    const target = await fs.promises.open(systemPath(old.path), 'w');
    try {
      await fs.promises.writeFile(target, fs.createReadStream(systemPath(path), { highWaterMark: COPY_BYTES }));
      await target.sync().catch(rethrowUnlessDenied);
    } finally {
      await target.close();
    }
    return (await renameWhenFree(old.path, path, waiter)) === undefined;
  } catch {
    return false;
  }
}

/** What another program has written since the file was opened would be lost. */
function expectUnchanged(name: string, path: string, old: Status): void {
  const { id, version } = fileStatus(path) ?? {};
  if (id === old.id && version === old.version) return;
  const reason =
    'the file changed while it was read, so it stays as it is; stop the program that writes it, or work on a copy';
  throw aboutFile(name, 'input-changed', reason);
}

/** For a replaced input that is still open. What was appended to it in the instant of the rename is saved in a file. */
function expectNotGrown(name: string, path: string, fd: number, old: Status): void {
  const added = Buffer.alloc(Math.max(0, statusOf(fd).size - old.size));
  if (added.length === 0) return;
  fs.readSync(fd, added, 0, added.length, old.size);
  const saved = new Temporary(path, (made) => fs.writeFileSync(made, added, { flag: 'wx', mode: 0o600 }));
  saved.keep();
  const reason = `the file grew just as it was replaced; the result lacks its last ${added.length} bytes, which are in ${visible(saved.path)}`;
  throw aboutFile(name, 'input-changed', `${reason}; stop the program that writes it`);
}

/** `old` is the file that has the name now. */
export function openReplacement(
  name: string,
  old: Status | undefined,
  waiter: Waiter,
  oneOfMany?: OneOfMany,
): Replacement {
  const path = finalPath(name);
  // A rename would get round a file's being read-only. One of many may prove not to need replacing.
  const expectWritable = (): void => old && fs.accessSync(systemPath(path), fs.constants.W_OK);
  if (!oneOfMany) expectWritable();
  const sync = (): Promise<void> => (oneOfMany?.syncFolder ?? syncFolder)(dirname(path));
  const access = oneOfMany?.access;
  const mode = old ? 0o600 : narrowed(access?.mode ?? 0o666);
  let fd = -1;
  const temporary = new Temporary(path, (made) => (fd = fs.openSync(made, 'wx', mode)), oneOfMany?.temporaryName);
  let isOpen = true;
  let aside: Temporary | undefined;
  /** A descriptor on the input that is replaced. */
  let watched: number | undefined;

  function beforeRename(isInput: boolean, needsOld: boolean): void {
    // `link()` changes the old file's ctime, so the file is checked only before that call.
    if (aside) return;
    if (isInput && old) expectUnchanged(name, path, old);
    if (needsOld) aside = putAside(path);
  }

  /** Closing the last descriptor frees the old file, which can wait for the disk. */
  async function releaseOld(): Promise<void> {
    const fd = watched;
    if (fd === undefined || !old) return;
    expectNotGrown(name, path, fd, old);
    watched = undefined;
    await onDisk(fs.close, fd);
  }

  async function rename(isInput: boolean, needsOld: boolean): Promise<void> {
    const durable = isInput || needsOld;
    if (durable) await onDisk(fs.fsync, fd).catch(rethrowUnlessDenied);
    isOpen = false;
    // Once all is on the disk, closing has nothing to wait for.
    if (durable) fs.closeSync(fd);
    else await onDisk(fs.close, fd);
    // Where an open file cannot be replaced, no program can append to it meanwhile either.
    if (isInput && platform.heldOpenCodes.length === 0) watched = fs.openSync(systemPath(path), 'r');
    // A second name of a file that is held open could not be removed again. A rename to its own name waits for that.
    let heldOpen = needsOld ? await renameWhenFree(path, path, waiter) : undefined;
    heldOpen ??= await renameWhenFree(
      temporary.path,
      path,
      waiter,
      durable ? () => beforeRename(isInput, needsOld) : undefined,
    );
    temporary.keep();
    const whereabouts = `it is unchanged, and the result is in ${visible(temporary.path)}`;
    if (heldOpen)
      throw cannot('write', name, heldOpen, `another program has it open, or it is protected; ${whereabouts}`);
    await releaseOld();
    if (durable) await sync();
  }

  return {
    fd,
    async commit(isInput, onWarning) {
      try {
        expectWritable();
        if (access) grantAccess({ fd, path: temporary.path }, access);
        const { isWhole, loss } = old
          ? inheritAccess({ fd, path: temporary.path }, { ...old, path }, oneOfMany?.hasAcl === false)
          : { isWhole: true };
        // A file's other names keep its old content.
        const needsOld = !isWhole && (isInput || loss !== undefined) && old?.links === 1;
        await rename(isInput, needsOld);
        if (aside && (await refill(aside, path, waiter))) await sync();
        else if (loss) onWarning?.(aboutFile(name, 'narrowed-mode', loss));
      } catch (error) {
        // A file that has gone cannot be asked for its access.
        if (isInput && old && codeOf(error) === 'ENOENT') expectUnchanged(name, path, old);
        throw ioError(error, 'write', name);
      }
    },
    close() {
      if (isOpen) fs.closeSync(fd);
      if (watched !== undefined) fs.closeSync(watched);
      temporary.remove();
      aside?.remove();
    },
  };
}
