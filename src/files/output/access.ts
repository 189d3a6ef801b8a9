// Gives a new file the owner and the permissions of the one that it replaces, and never opens it to more people.

import { platform } from '../platform/platform.js';
import { fs } from '../system/built-ins.js';
import { rethrowUnlessDenied } from '../system/errors.js';
import { systemPath } from '../system/paths.js';
import { type Status, statusOf } from '../system/status.js';

const PERMISSIONS = 0o7777;
const OTHERS = 0o007;
const GROUP_AND_OTHERS = 0o077;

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

/** The group and the others get only what both had, so it does not matter who is in the group. */
function narrowed(mode: number): number {
  const common = (mode >> 3) & mode & OTHERS;
  return (mode & ~GROUP_AND_OTHERS) | (common << 3) | common;
}

export interface Inheritance {
  /** The new file has the old one's group and access control list. */
  isWhole: boolean;
  /** A warning's text, if it has had to get a narrower mode. */
  loss?: string;
}

/** `lacksLists` says that it is known that neither file has an access control list. */
export function inheritAccess(
  { fd, path }: { fd: number; path: string },
  old: Status & { path: string },
  lacksLists = false,
): Inheritance {
  // Only root may give a file away; anyone else keeps the group at least, if they are in it.
  // Node.js's permission model denies by descriptor what it allows by path.
  firstAllowed(
    () => fs.fchownSync(fd, old.uid, old.gid),
    () => fs.fchownSync(fd, -1, old.gid),
    () => fs.lchownSync(systemPath(path), old.uid, old.gid),
  );
  const oldMode = old.mode & PERMISSIONS;
  const hasGroup = statusOf(fd).gid === old.gid;
  const isWhole = hasGroup && (lacksLists || platform.copyAccessList(old, path));
  const mode = isWhole ? oldMode : narrowed(oldMode);
  firstAllowed(
    () => fs.fchmodSync(fd, mode),
    () => fs.chmodSync(systemPath(path), mode),
  );
  if (mode === oldMode) return { isWhole };
  const cause = hasGroup
    ? "it may have had an access control list, and GNU's ls and cp could not copy one"
    : 'its group could not be kept';
  return { isWhole, loss: `its mode is now ${mode.toString(8)} and not ${oldMode.toString(8)}, since ${cause}` };
}
