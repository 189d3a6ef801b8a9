// Replaces a regular file: written under another name, and renamed on success.

import type { Stats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fs, promisify } from '../system/built-ins.js';
import { codeOf, ioError } from '../system/errors.js';

export interface Replacement {
  fd: number;
  commit(durable: boolean): Promise<void>;
  close(): void;
}

const PERMISSIONS = 0o7777;
const MOST_LINKS = 40;
/** We may not make a change, by the system's rules or the runtime's, or the file system has no such thing. */
const DENIALS = ['EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'ERR_ACCESS_DENIED', 'ERR_NOT_IMPLEMENTED'];

/** Temporary files that must not outlive a call to `process.exit`. */
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) fs.rmSync(path, { force: true });
}

function track(path: string, open: boolean): void {
  if (open) unfinished.add(path);
  else unfinished.delete(path);
  process.off('exit', removeUnfinished);
  if (unfinished.size > 0) process.on('exit', removeUnfinished);
}

/** Follows symbolic links, to a file that need not exist. */
function finalPath(path: string): string {
  for (let links = 0; links < MOST_LINKS && fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    path = resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path));
  }
  // `native` resolves `..` as the system does, after links. A trailing slash must still fail.
  return join(fs.realpathSync.native(dirname(path)), basename(path)) + (path.endsWith('/') ? '/' : '');
}

function rethrowUnlessDenied(error: unknown): void {
  if (!DENIALS.includes(codeOf(error) ?? '')) throw error;
}

/** Makes the first of the changes that is allowed, if any is. */
function firstAllowed(...changes: (() => void)[]): void {
  for (const change of changes) {
    try {
      return change();
    } catch (error) {
      rethrowUnlessDenied(error);
    }
  }
}

function inheritOwnerAndMode(fd: number, path: string, { uid, gid, mode }: Stats): void {
  // Only root may give a file away; anyone else keeps the group at least, if they are in it.
  // Node.js's permission model denies by descriptor what it allows by path.
  firstAllowed(
    () => fs.fchownSync(fd, uid, gid),
    () => fs.fchownSync(fd, -1, gid),
    () => fs.lchownSync(path, uid, gid),
  );
  firstAllowed(
    () => fs.fchmodSync(fd, mode & PERMISSIONS),
    () => fs.chmodSync(path, mode & PERMISSIONS),
  );
}

/** `old` is the file that has the name now. */
export function openReplacement(name: string, old: Stats | undefined): Replacement {
  const path = finalPath(name);
  // A rename would get round a file's being read-only.
  if (old) fs.accessSync(path, fs.constants.W_OK);
  const temporary = join(dirname(path), `.urlmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const fd = fs.openSync(temporary, 'wx', old ? 0o600 : 0o666);
  track(temporary, true);
  let open = true;
  let renamed = false;
  return {
    fd,
    async commit(durable) {
      try {
        if (old) inheritOwnerAndMode(fd, temporary, old);
        // Each of these can wait for the disk, so none runs on the event loop.
        if (durable) await promisify(fs.fsync)(fd).catch(rethrowUnlessDenied);
        open = false;
        await promisify(fs.close)(fd);
        await promisify(fs.rename)(temporary, path);
        renamed = true;
      } catch (error) {
        throw ioError(error, 'write', name);
      }
    },
    close() {
      if (!renamed) fs.rmSync(temporary, { force: true });
      track(temporary, false);
      if (open) fs.closeSync(fd);
    },
  };
}
