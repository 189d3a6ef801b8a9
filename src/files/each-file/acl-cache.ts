// Learns for many paths at a time whether they have an access control list (ACL), since asking starts a program.

import { platform } from '../platform/platform.js';

export const PATHS_AT_ONCE = 2000;

export class AclCache {
  private readonly known = new Map<string, boolean | undefined>();

  /** Forgets the paths of the call before. */
  load(paths: Iterable<string>): void {
    // A program cannot be given a name that is not UTF-8.
    const all = [...new Set(paths)].filter((path) => path.isWellFormed());
    this.known.clear();
    for (let start = 0; start < all.length; start += PATHS_AT_ONCE) {
      const some = all.slice(start, start + PATHS_AT_ONCE);
      const answers = platform.haveAcls(some);
      for (const [i, path] of some.entries()) this.known.set(path, answers?.[i]);
    }
  }

  /** Undefined where that cannot be told. */
  hasAcl(path: string): boolean | undefined {
    return this.known.get(path);
  }
}
