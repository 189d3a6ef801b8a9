// Paths as strings. A name in a folder need not be UTF-8, so each stray byte stands in the string as a lone surrogate.
import { isUtf8 } from 'node:buffer';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fs } from './built-ins.js';

const STRAY_BASE = 0xdc00;
const MOST_LINKS = 40;
/** A link may lead into itself, which would make a path ever longer. */
const MOST_DEPTH = 512;

export function pathOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : STRAY_BASE + byte)).join('');
}

/** What the functions of `fs` must be given for a path. */
export function systemPath(path: string): string | Buffer {
  if (path.isWellFormed()) return path;
  const bytesOf = (char: string): Buffer =>
    /^[\udc80-\udcff]$/.test(char) ? Buffer.of(char.charCodeAt(0) - STRAY_BASE) : Buffer.from(char);
  return Buffer.concat(Array.from(path, bytesOf));
}

export function realPath(path: string): string {
  try {
    // It resolves `..` as the system does, after links.
    return pathOfBytes(fs.realpathSync.native(systemPath(path), 'buffer'));
  } catch {
    // That fails on some volumes of Windows, such as RAM disks.
    return fs.realpathSync(path);
  }
}

export function isLink(path: string): boolean {
  return fs.lstatSync(systemPath(path), { throwIfNoEntry: false })?.isSymbolicLink() === true;
}

/** Follows symbolic links, to a file that need not exist. `resolveFolder` gives the real path of a folder. */
export function finalPath(path: string, resolveFolder = realPath): string {
  for (let links = 0; links < MOST_LINKS && isLink(path); links++) {
    const target = pathOfBytes(fs.readlinkSync(systemPath(path), 'buffer'));
    // `join` would cancel a `..` against the link before it, which the system follows first.
    path = isAbsolute(target) ? target : realPath(dirname(path)) + sep + target;
  }
  return join(resolveFolder(dirname(path)), basename(path));
}

/** The real path that a file or folder will have once it, and any folders above it, have been made. */
export function futurePath(path: string, depth = 0): string {
  try {
    if (fs.existsSync(systemPath(path))) return realPath(path);
    if (dirname(path) !== path && depth < MOST_DEPTH) return finalPath(path, (folder) => futurePath(folder, depth + 1));
  } catch {
    // Writing there will say what is wrong.
  }
  return resolve(path);
}

/** A real path's folders, from the root down to the path itself. */
export function lineage(path: string): string[] {
  return dirname(path) === path ? [path] : [...lineage(dirname(path)), path];
}
