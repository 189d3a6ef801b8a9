import { fs } from './built-ins.js';

export function realPath(path: string): string {
  try {
    // It resolves `..` as the system does, after links.
    return fs.realpathSync.native(path);
  } catch {
    // That fails on some volumes of Windows, such as RAM disks.
    return fs.realpathSync(path);
  }
}
