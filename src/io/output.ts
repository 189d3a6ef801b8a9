// Opens the output. A regular file is written under another name and renamed on success.

import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Descriptor } from './descriptor.js';
import { now, type Pacer } from './pacer.js';
import { codeOf, ioError } from './system-errors.js';

export interface Output extends Descriptor {
  /** The file that is written to as the job goes, if it is a regular one and not a temporary one. */
  direct?: fs.Stats | undefined;
  /** The file that `commit` replaces. */
  replaces?: fs.Stats | undefined;
  /** `durable` first waits until the data is on the disk. */
  commit(durable: boolean): void;
  /** Undoes what can be undone. Does nothing after `commit`. */
  discard(): void;
}

const { O_WRONLY, O_NONBLOCK, W_OK } = fs.constants;
const PERMISSIONS = 0o7777;
const MOST_LINKS = 40;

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

/** The descriptor that a path stands for. Opening it anew would lose its offset and its append mode. */
function descriptorNamed(path: string): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (number !== undefined) return Number(number);
  return path === '/dev/stdout' ? 1 : path === '/dev/stderr' ? 2 : undefined;
}

function inherited(fd: number, name: string): Output {
  const stats = fs.fstatSync(fd);
  return { fd, name, direct: stats.isFile() ? stats : undefined, commit: () => undefined, discard: () => undefined };
}

/** Follows symbolic links, to a file that need not exist. */
function finalPath(path: string): string {
  for (let links = 0; links < MOST_LINKS && fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    path = resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path));
  }
  // `native` resolves `..` as the system does, after links. A trailing slash must still fail.
  return join(fs.realpathSync.native(dirname(path)), basename(path)) + (path.endsWith('/') ? '/' : '');
}

function closer(fd: number): () => void {
  let open = true;
  return () => {
    if (!open) return;
    open = false;
    fs.closeSync(fd);
  };
}

async function openDirect(path: string, stats: fs.Stats, pacer: Pacer): Promise<Output> {
  const since = now();
  for (;;) {
    try {
      const fd = fs.openSync(path, O_WRONLY | O_NONBLOCK);
      const close = closer(fd);
      return { fd, name: path, commit: close, discard: close };
    } catch (error) {
      // A FIFO that has no reader yet.
      if (codeOf(error) !== 'ENXIO' || !stats.isFIFO()) throw error;
    }
    await pacer.wait(since, () => undefined);
  }
}

/** False if we may not make the change, or the file system has no such thing. */
function ifAllowed(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}

function inheritOwnerAndMode(fd: number, old: fs.Stats): void {
  // Only root may give a file away; anyone else keeps the group at least, if they are in it.
  if (!ifAllowed(() => fs.fchownSync(fd, old.uid, old.gid))) ifAllowed(() => fs.fchownSync(fd, -1, old.gid));
  ifAllowed(() => fs.fchmodSync(fd, old.mode & PERMISSIONS));
}

function openReplacement(name: string, old: fs.Stats | undefined): Output {
  const path = finalPath(name);
  // A rename would get round a file's being read-only.
  if (old) fs.accessSync(path, W_OK);
  const temporary = join(dirname(path), `.urlmill-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const fd = fs.openSync(temporary, 'wx', old ? 0o600 : 0o666);
  const close = closer(fd);
  track(temporary, true);
  return {
    fd,
    name,
    replaces: old,
    commit(durable) {
      try {
        if (old) inheritOwnerAndMode(fd, old);
        if (durable) fs.fsyncSync(fd);
        close();
        fs.renameSync(temporary, path);
      } catch (error) {
        throw ioError(error, 'write', name);
      }
    },
    discard() {
      fs.rmSync(temporary, { force: true });
      track(temporary, false);
      close();
    },
  };
}

/** Without a path, standard output. */
export async function openOutput(path: string | undefined, pacer: Pacer): Promise<Output> {
  const name = path ?? 'standard output';
  try {
    const fd = path === undefined ? 1 : descriptorNamed(path);
    if (fd !== undefined) return inherited(fd, name);
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    return stats && !stats.isFile() ? await openDirect(name, stats, pacer) : openReplacement(name, stats);
  } catch (error) {
    throw ioError(error, 'write', name);
  }
}
