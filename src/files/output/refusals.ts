// The inputs that must not be replaced, since data would be lost or a secret would stay.
import { UrlmillError } from '../../errors/errors.js';
import type { InputJob } from '../../options/input.js';
import { platform } from '../platform/platform.js';
import { aboutFile } from '../system/errors.js';
import type { Status } from '../system/status.js';

/** Gives the function that says why a file may not be replaced. */
export function refusalsFor(
  job: InputJob,
): (name: string, status: Pick<Status, 'id' | 'links'>) => UrlmillError | undefined {
  const writers = platform.writersOfFiles();
  return (name, { id, links }) => {
    const writer = writers.get(id);
    if (writer) {
      const reason = `process ${writer} has it open for writing, and all that it writes later would be lost; stop that, or work on a copy`;
      return aboutFile(name, 'input-changed', reason);
    }
    const reason = 'it has another hard link, under which its secrets would stay; remove that, or write a copy';
    return job.masks && links > 1 ? aboutFile(name, 'hard-link', reason) : undefined;
  };
}
