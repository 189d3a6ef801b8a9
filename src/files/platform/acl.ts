// Linux's access control lists. Node.js can neither see nor copy one, so GNU's `ls` and `cp` do.
//
// Where a file has a list, the group bits of its mode are the most that the list's entries may grant. Given to a file
// without the list, or with one that it has inherited from its folder, those bits would let other people in.

const GROUP_BITS = 0o070;

/** What the program printed, if it succeeded. */
function outputOf(program: string, ...args: string[]): string | undefined {
  const env = { PATH: ['/usr/bin:/bin', process.env.PATH].filter(Boolean).join(':'), LC_ALL: 'C' };
  try {
    const { spawnSync } = process.getBuiltinModule('node:child_process');
    const { status, stdout } = spawnSync(program, args, {
      env,
      stdio: ['ignore', 'pipe', 'ignore'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    return status === 0 ? stdout : undefined;
  } catch {
    // The runtime forbids other programs.
    return undefined;
  }
}

/** Whether each file has a list, which is shown as a `+` after its mode. BusyBox never shows one, and fails on the option. */
export function haveAcls(paths: string[]): boolean[] | undefined {
  const lines = outputOf('ls', '-dnUL', '--quoting-style=escape', '--', ...paths)
    ?.trimEnd()
    .split('\n');
  return lines?.map((line) => line.charAt('-rwxrwxrwx'.length) === '+');
}

export function copyAcl({ path: from, mode }: { path: string; mode: number }, to: string): boolean {
  // Without group bits, the system does not even look at a list.
  if ((mode & GROUP_BITS) === 0) return true;
  const before = haveAcls([from, to]);
  if (!before) return false;
  if (!before.includes(true)) return true;
  // The result is looked at, since a `cp` may be built without lists.
  const isCopied = outputOf('cp', '--attributes-only', '--preserve=mode', '--', from, to) !== undefined;
  return isCopied && haveAcls([to])?.[0] === before[0];
}
