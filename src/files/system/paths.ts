// Paths as strings. A name in a folder need not be UTF-8, so each stray byte stands in the string as a lone surrogate.
import { isUtf8 } from 'node:buffer';
import { basename, dirname, join, resolve } from 'node:path';
import { fs } from './built-ins.js';

const STRAY_BASE = 0xdc00;
const MOST_LINKS = 40;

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

/** Follows symbolic links, to a file that need not exist. */
export function finalPath(path: string): string {
  for (let links = 0; links < MOST_LINKS && isLink(path); links++)
    path = resolve(realPath(dirname(path)), pathOfBytes(fs.readlinkSync(systemPath(path), 'buffer')));
  return join(realPath(dirname(path)), basename(path));
}
