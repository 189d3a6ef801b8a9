// The files that a folder stands for.
import type { Dirent } from 'node:fs';
import { sep } from 'node:path';
import { UrlmillError } from '../../errors/errors.js';
import type { OptionReader } from '../../options/reader.js';
import { isTemporaryName } from '../output/temporary.js';
import { platform } from '../platform/platform.js';
import { fitsWildcards } from '../platform/wildcards.js';
import { fs } from '../system/built-ins.js';
import { aboutFile, ioError } from '../system/errors.js';
import { pathOfBytes, systemPath } from '../system/paths.js';
import { statusOf } from '../system/status.js';
import { type FileSource, isPlainPath, type Source } from './source.js';

/** Which of a folder's files count, by patterns of their base names. */
export interface FileChoice {
  include: string[];
  exclude: string[];
}

/** A file below a folder, or a folder there that cannot be listed. */
export interface Found {
  path: string;
  /** Its path within the folder that was named. */
  relative: string;
  error?: unknown;
}

interface Listing {
  choice?: FileChoice;
  onWarning?: ((warning: UrlmillError) => void) | undefined;
}

const OF_VERSION_CONTROL = ['.git', '.hg', '.svn'];
const TEMPORARY =
  'skipped, since it is a temporary file of urlmill; it may hold what was to be removed, so delete it unless that run is still going';
const SLASH = Buffer.from('/');

export function readFileChoice(reader: OptionReader<keyof FileChoice>): FileChoice {
  return {
    include: reader.strings('include', 'a pattern') ?? [],
    exclude: reader.strings('exclude', 'a pattern') ?? [],
  };
}

export function isFolder(source: Source): source is FileSource {
  try {
    return 'path' in source && isPlainPath(source) && statusOf(source.path).kind === 'directory';
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}

function isChosen(name: string, { include, exclude }: FileChoice): boolean {
  const fits = (pattern: string): boolean => fitsWildcards(pattern, name, platform.ignoresCase);
  return (include.length === 0 || include.some(fits)) && !exclude.some(fits);
}

/** With a slash after each folder's name, this gives the order of whole paths. */
function inByteOrder(entries: Dirent[]): { name: string; entry: Dirent }[] {
  return entries
    .map((entry) => {
      const bytes = entry.name as unknown as Buffer;
      return { entry, name: pathOfBytes(bytes), key: entry.isDirectory() ? Buffer.concat([bytes, SLASH]) : bytes };
    })
    .sort((a, b) => Buffer.compare(a.key, b.key));
}

function* walk(root: string, below: string, listing: Required<Listing>): Generator<Found, undefined> {
  let entries: Dirent[];
  try {
    entries = fs.readdirSync(systemPath(root + below), {
      withFileTypes: true,
      encoding: 'buffer',
    }) as unknown as Dirent[];
  } catch (error) {
    const path = (root + below).slice(0, -1) || root;
    yield { path, relative: below, error: ioError(error, 'read', path) };
    return;
  }
  for (const { name, entry } of inByteOrder(entries)) {
    if (OF_VERSION_CONTROL.includes(name)) continue;
    if (entry.isDirectory()) yield* walk(root, below + name + sep, listing);
    else if (isTemporaryName(name)) listing.onWarning?.(aboutFile(root + below + name, 'temporary-file', TEMPORARY));
    else if (entry.isFile() && isChosen(name, listing.choice))
      yield { path: root + below + name, relative: below + name };
  }
}

/** In the order of their paths' bytes. Links, devices and FIFOs do not count. */
export function filesIn(folder: string, { choice, onWarning }: Listing): Found[] {
  const root = folder.endsWith('/') || folder.endsWith(sep) ? folder : folder + sep;
  const found = [...walk(root, '', { choice: choice ?? { include: [], exclude: [] }, onWarning })];
  if (found.length === 0) onWarning?.(aboutFile(folder, 'empty-folder', 'the folder has no file to work on'));
  return found;
}

/** The sources of a job with one output. Without `onFailure`, it cannot do without any of them. */
export function withFoldersOpened(
  request: Listing & { sources: Source[]; onFailure?: Listing['onWarning'] },
): Source[] {
  return request.sources.flatMap((source): Source[] => {
    if (!isFolder(source)) return [source];
    return filesIn(source.path, request).flatMap(({ path, error }) => {
      if (!error) return { path, isFound: true };
      if (!request.onFailure || !(error instanceof UrlmillError)) throw error as Error;
      request.onFailure(error);
      return [];
    });
  });
}
