// Lists the files of a job that writes a file for each, and refuses what would lose one before anything is written.
import { basename, join } from 'node:path';
import { visible } from '../../errors/quote.js';
import { optionName } from '../../options/reader.js';
import { filesIn, type Found, isFolder } from '../input/folders.js';
import { expectFiles } from '../input/not-text.js';
import { nameOf } from '../input/source.js';
import type { EachFileRequest } from '../request.js';
import { aboutFile, cannot, ioError } from '../system/errors.js';
import { finalPath } from '../system/paths.js';
import { statusOf } from '../system/status.js';
import { CopyPlanner } from './copy-access.js';
import { Destinations, joinable, RealPaths } from './destinations.js';
import type { PlannedFile } from './planned-file.js';

export interface Plan {
  files: PlannedFile[];
  /** For a job with an output folder. */
  copies: CopyPlanner | undefined;
}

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

function listFiles(request: EachFileRequest): PlannedFile[] {
  const outputDir = request.outputDir === undefined ? undefined : joinable(request.outputDir);
  return request.sources.flatMap((source) => {
    const named = nameOf(source);
    const found: Found[] = isFolder(source) ? filesIn(named, request) : [{ path: named, relative: basename(named) }];
    return found.map(({ path, relative, error }) =>
      withStatus({ input: path, output: outputDir === undefined ? path : join(outputDir, relative), error }),
    );
  });
}

/** A file that has several names is done under its first. A hard link is a name that then misses the result. */
function laterName(
  file: PlannedFile,
  first: PlannedFile,
  { outputDir, onWarning, job }: EachFileRequest,
): PlannedFile[] {
  if (file.status?.links === 1 || finalPath(file.input) === finalPath(first.input)) return [];
  const loss = outputDir === undefined ? 'keeps the old content if that is replaced' : 'gets no output of its own';
  const error = aboutFile(file.input, 'hard-link', `it is a hard link to ${visible(first.input)}, and ${loss}`);
  if (!job.strict) onWarning?.(error);
  return job.strict ? [{ input: file.input, output: file.output, error }] : [];
}

export function planFiles(request: EachFileRequest): Plan {
  const { sources, outputDir, job } = request;
  const paths = new RealPaths();
  const destinations = new Destinations(sources.filter(isFolder).map(nameOf), paths);
  if (outputDir !== undefined) destinations.expectOutside(outputDir, optionName(job.spelling, 'outputDir'));
  const listed = listFiles(request);
  expectFiles(listed, job);
  const firsts = new Map<string, PlannedFile>();
  for (const file of listed) if (file.status && !firsts.has(file.status.id)) firsts.set(file.status.id, file);
  if (outputDir !== undefined) destinations.expectOwnOutputs(firsts);
  // Slices go by a file's place, since its size changes as soon as one of them has replaced it.
  const [k, n] = request.slice ?? [1, 1];
  const files = listed
    .filter((_, index) => index % n === k - 1)
    .flatMap((file) => {
      const first = firsts.get(file.status?.id ?? '') ?? file;
      return first === file ? file : laterName(file, first, request);
    });
  return { files, copies: outputDir === undefined ? undefined : new CopyPlanner(firsts.values(), outputDir, paths) };
}
