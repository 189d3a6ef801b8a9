// Gives a new file the owner and the permissions of the one that it replaces or copies, and never opens it to more people.

import { platform } from '../platform/platform.js';
import { fs } from '../system/built-ins.js';
import { rethrowUnlessDenied } from '../system/errors.js';
import { systemPath } from '../system/paths.js';
import { type Status, statusOf } from '../system/status.js';

const PERMISSIONS = 0o7777;
const SET_GROUP_ID = 0o2000;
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
export function narrowed(mode: number): number {
  const common = (mode >> 3) & mode & OTHERS;
  return (mode & ~GROUP_AND_OTHERS) | (common << 3) | common;
}

/** What a copy of a file or a folder is to have. Without a group, it keeps the narrowed mode. */
export interface Access {
  mode: number;
  gid: number | undefined;
}

/** For a file or folder that was made with the narrowed mode. It gets the whole one only once it has the group. */
export function grantAccess({ fd, path }: { fd?: number; path: string }, { mode, gid }: Access): void {
  let status = statusOf(fd ?? path);
  if (gid !== undefined && status.gid !== gid) {
    firstAllowed(() => fs.lchownSync(systemPath(path), -1, gid));
    status = statusOf(fd ?? path);
  }
  if (status.gid !== gid || mode === narrowed(mode)) return;
  // A folder may have inherited the bit that hands its group down.
  const whole = mode | (status.mode & SET_GROUP_ID);
  firstAllowed(() => (fd === undefined ? fs.chmodSync(systemPath(path), whole) : fs.fchmodSync(fd, whole)));
}

export interface Inheritance {
  /** The new file has the old one's group and access control list. */
  isWhole: boolean;
  /** A warning's text, if it has had to get a narrower mode. */
  loss?: string;
}

/** `hasNoAcl` says that it is known that neither file has an access control list. */
export function inheritAccess(
  { fd, path }: { fd: number; path: string },
  old: Status & { path: string },
  hasNoAcl = false,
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
  const isWhole = hasGroup && (hasNoAcl || platform.copyAcl(old, path));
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
