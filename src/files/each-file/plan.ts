// Lists the files of a job that writes a file for each, and refuses what would lose one before anything is written.
import { basename, dirname, join, resolve, sep } from 'node:path';
import { usageError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import { optionName } from '../../options/reader.js';
import { filesIn, type Found, isFolder } from '../input/folders.js';
import { nameOf } from '../input/source.js';
import { platform } from '../platform/platform.js';
import type { EachFileRequest } from '../request.js';
import { aboutFile, cannot, ioError } from '../system/errors.js';
import { finalPath, realPath } from '../system/paths.js';
import { fileStatus, type Status, statusOf } from '../system/status.js';

export interface PlannedFile {
  input: string;
  output: string;
  /** It is missing where `error` says why the file cannot be read. */
  status?: Pick<Status, 'id' | 'size' | 'links'>;
  error?: unknown;
}

const folded = (path: string): string => (platform.ignoresCase ? path.toLowerCase() : path);

function withStatus(file: PlannedFile): PlannedFile {
  if (file.error) return file;
  try {
    const { kind, id, size, links } = statusOf(file.input);
    if (kind === 'file') return { input: file.input, output: file.output, status: { id, size, links } };
    return { ...file, error: cannot('read', file.input, 'EINVAL', 'it is no regular file') };
  } catch (error) {
    return { ...file, error: ioError(error, 'read', file.input) };
  }
}

/** The real path of a folder that may not have been made yet. */
function futurePath(path: string): string {
  try {
    return realPath(path);
  } catch {
    return dirname(path) === path ? resolve(path) : join(futurePath(dirname(path)), basename(path));
  }
}

function expectOutside(folder: string, { outputDir, job }: EachFileRequest): void {
  const withEnd = (path: string): string => folded(join(futurePath(path), sep));
  if (outputDir === undefined || !withEnd(outputDir).startsWith(withEnd(folder))) return;
  const option = optionName(job.spelling, 'outputDir');
  throw usageError(
    `${option} ${visible(outputDir)} lies within the input ${visible(folder)}; name a folder outside it`,
  );
}

function listFiles(request: EachFileRequest): PlannedFile[] {
  const { sources, outputDir } = request;
  return sources.flatMap((source) => {
    const named = nameOf(source);
    let found: Found[] = [{ path: named, relative: basename(named) }];
    if (isFolder(source)) {
      expectOutside(named, request);
      found = filesIn(named, request);
    }
    return found.map(({ path, relative, error }) =>
      withStatus({ input: path, output: outputDir === undefined ? path : join(outputDir, relative), error }),
    );
  });
}

function expectOwnOutputs(files: PlannedFile[], inputIds: ReadonlyMap<string, PlannedFile>): void {
  const inputOf = new Map<string, string>();
  for (const { input, output } of files.filter(({ status }) => status)) {
    const rival = inputOf.get(folded(output));
    if (rival !== undefined)
      throw usageError(`${visible(rival)} and ${visible(input)} would both be written to ${visible(output)}`);
    inputOf.set(folded(output), input);
    const victim = inputIds.get(fileStatus(output)?.id ?? '');
    if (victim) throw usageError(`the output ${visible(output)} is the input ${visible(victim.input)}`);
  }
}

/** A file that has several names is done under its first. A hard link is a name that then misses the result. */
function warnOfLink(file: PlannedFile, first: PlannedFile, { outputDir, onWarning }: EachFileRequest): void {
  if (file.status?.links === 1 || finalPath(file.input) === finalPath(first.input)) return;
  const loss = outputDir === undefined ? 'keeps the old content if that is replaced' : 'gets no output of its own';
  onWarning?.(aboutFile(file.input, 'hard-link', `it is a hard link to ${visible(first.input)}, and ${loss}`));
}

export function planFiles(request: EachFileRequest): PlannedFile[] {
  const listed = listFiles(request);
  const firsts = new Map<string, PlannedFile>();
  for (const file of listed) if (file.status && !firsts.has(file.status.id)) firsts.set(file.status.id, file);
  const firstOf = (file: PlannedFile): PlannedFile => firsts.get(file.status?.id ?? '') ?? file;
  if (request.outputDir !== undefined)
    expectOwnOutputs(
      listed.filter((file) => firstOf(file) === file),
      firsts,
    );
  // Slices go by a file's place, since its size changes as soon as one of them has replaced it.
  const [k, n] = request.slice ?? [1, 1];
  const own = listed.filter((_, index) => index % n === k - 1);
  for (const file of own) if (firstOf(file) !== file) warnOfLink(file, firstOf(file), request);
  return own.filter((file) => firstOf(file) === file);
}
