// `encode` and `decode`, with what work on files needs to know of them.
import { DECODE, ENCODE } from '../../coding/commands.js';
import { type CodingJob, converts, type Direction, hasShortcut, takesCells } from '../../coding/job.js';
import type { Command, FileCommand, Workload } from '../../engine/command.js';
import { STATEFUL_CHARSET } from '../../options/charsets.js';
import { hasCells } from '../../options/input.js';

function codingWorkload(job: CodingJob): Workload {
  if (takesCells(job)) return !converts(job) ? 'cells' : job.fallbackCharset ? 'varying' : 'strings';
  if (!converts(job) || job.iri) return 'bytes';
  const isByTables = job.charset !== STATEFUL_CHARSET && !job.nfc && !job.units && !job.fallbackCharset;
  return hasShortcut(job) || isByTables ? 'varying' : 'strings';
}

const paced = (command: Command<CodingJob>): FileCommand<CodingJob> => ({
  ...command,
  workload: codingWorkload,
  isUndoable: (job) => job.command === 'encode' && !hasCells(job.records) && !job.parts && !job.region,
});

export const ENCODE_FILES = /* @__PURE__ */ paced(ENCODE);
export const DECODE_FILES = /* @__PURE__ */ paced(DECODE);

export const isCoding = (name: unknown): name is Direction => name === 'encode' || name === 'decode';

export const codingCommand = (name: Direction): FileCommand<CodingJob> =>
  name === 'encode' ? ENCODE_FILES : DECODE_FILES;
