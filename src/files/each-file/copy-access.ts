// Plans the access to what is written in `--output-dir`, so that nobody can read a copy who could not read its input.
//
// A file is guarded by its own mode, and by each folder above it that does not let everyone through. A folder that is made
// takes over the guard of the one that it stands for. Where no folder above the copy does that, the copy's own mode has to.

import { dirname } from 'node:path';
import { type Access, grantAccess, narrowed } from '../output/access.js';
import { fs } from '../system/built-ins.js';
import { lineage, systemPath } from '../system/paths.js';
import type { Status } from '../system/status.js';
import { AclCache } from './acl-cache.js';
import type { RealPaths } from './destinations.js';
import type { PlannedFile } from './planned-file.js';

const OWNER = 0o700;
const OWNER_AND_GROUP = 0o770;
const GROUP_SEARCH = 0o010;
const ALL_SEARCH = 0o011;

export interface NewFolder extends Access {
  path: string;
}

/** What holds for all files that go from one folder to another. */
export interface CopyPlan {
  /** The folders to make, the outermost first. */
  folders: NewFolder[];
  /** The permissions that a copy may have at most. */
  mask: number;
  /** The groups that the input's folders let through. A copy of any other group is its owner's alone. */
  groups: number[];
  /** The copy may inherit an ACL, whose entries its group's permissions would put in force. */
  mayInheritAcl: boolean;
}

interface Folder extends Status {
  path: string;
}

/** An ACL can shut out anyone whom the mode lets in. Where it is not known, the usual kind is assumed, which lets some in. */
function withoutAcl(mode: number, hasAcl: boolean | undefined): number {
  return hasAcl === false ? mode : hasAcl ? mode & OWNER : narrowed(mode);
}

export function accessOfCopy({ mode, gid }: Status, hasAcl: boolean | undefined, plan: CopyPlan): Access {
  const allowed = withoutAcl(mode, hasAcl) & plan.mask & (plan.groups.every((group) => group === gid) ? ~0 : OWNER);
  return { mode: plan.mayInheritAcl ? narrowed(allowed) : allowed, gid };
}

export function makeFolders({ folders }: CopyPlan): void {
  for (const { path, ...access } of folders) {
    if (fs.existsSync(systemPath(path))) continue;
    // It gives nothing if another thread has just made the folder.
    if (fs.mkdirSync(systemPath(path), { recursive: true, mode: narrowed(access.mode) })) grantAccess({ path }, access);
  }
}

export class CopyPlanner {
  private readonly acls = new AclCache();
  /** For each output folder that is not there yet, the input folders that it stands for. */
  private readonly models = new Map<string, Set<string>>();
  private readonly plans = new Map<string, CopyPlan>();
  // Node.js has no other way to read it.
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  private readonly mask = 0o777 & ~process.umask();

  /** It takes the files of all slices, so that each makes a folder alike. */
  constructor(
    files: Iterable<PlannedFile>,
    outputDir: string,
    private readonly paths: RealPaths,
  ) {
    const top = paths.ofFolder(outputDir);
    const pairs = new Map<string, [string, string]>();
    for (const file of files) pairs.set(this.foldersOf(file).join('\0'), this.foldersOf(file));
    for (const [from, to] of pairs.values()) {
      // What lies above the output folder stands for the same as that does.
      for (let [model, made] = [from, to]; !paths.folderStatus(made) && dirname(made) !== made; made = dirname(made)) {
        this.models.set(made, (this.models.get(made) ?? new Set<string>()).add(model));
        if (made.length > top.length) model = dirname(model);
      }
    }
    this.acls.load([...pairs.values()].flat().flatMap(lineage).filter(paths.folderStatus));
  }

  private foldersOf({ input, output }: PlannedFile): [from: string, to: string] {
    return [dirname(this.paths.ofFile(input)), dirname(this.paths.ofFile(output))];
  }

  private existing(paths: Iterable<string>): Folder[] {
    return [...paths].flatMap((path) => {
      const status = this.paths.folderStatus(path);
      return status ? { ...status, path } : [];
    });
  }

  private newFolder(path: string, mayInheritAcl: boolean): NewFolder {
    const models = this.existing(this.models.get(path) ?? []);
    const gid = models.every((model) => model.gid === models[0]?.gid) ? models[0]?.gid : undefined;
    const mode = models.reduce((all, model) => all & withoutAcl(model.mode, this.acls.hasAcl(model.path)), this.mask);
    return { path, gid, mode: OWNER | (mayInheritAcl ? narrowed(mode) : mode) };
  }

  private plan(from: string, to: string): CopyPlan {
    const above = this.existing(lineage(to));
    const hasAcl = ({ path }: Folder): boolean => this.acls.hasAcl(path) === true;
    const mayInheritAcl = this.acls.hasAcl(above.at(-1)?.path ?? '') !== false;
    const folders = lineage(to)
      .slice(above.length)
      .map((path) => this.newFolder(path, mayInheritAcl));
    const admitsOnlyGroup = (folder: Folder): boolean => (folder.mode & ALL_SEARCH) === GROUP_SEARCH && !hasAcl(folder);
    const isTakenOver = (guard: Folder): boolean =>
      [...above, ...folders].some(({ mode }) => (mode & ALL_SEARCH) === 0) ||
      folders.some(({ path }) => this.models.get(path)?.has(guard.path)) ||
      above.some(
        (folder) => folder.id === guard.id || (folder.gid === guard.gid && [folder, guard].every(admitsOnlyGroup)),
      );
    const guards = this.existing(lineage(from)).filter(
      (folder) => ((folder.mode & ALL_SEARCH) !== ALL_SEARCH || hasAcl(folder)) && !isTakenOver(folder),
    );
    const mask = guards.reduce((all, guard) => all & (admitsOnlyGroup(guard) ? OWNER_AND_GROUP : OWNER), this.mask);
    return { folders, mask, groups: guards.map(({ gid }) => gid), mayInheritAcl };
  }

  planFor(file: PlannedFile): CopyPlan {
    const folders = this.foldersOf(file);
    const plan = this.plans.get(folders.join('\0')) ?? this.plan(...folders);
    this.plans.set(folders.join('\0'), plan);
    return plan;
  }
}
