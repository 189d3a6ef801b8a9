// The commands that read files. A new one is a row here, a task, and a page of docs.

import type { JobKind, Pace, PacedKind } from '../codec/job-kind.js';
import { UrlmillError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { type CodingJob, converts, hasShortcut, takesCells } from '../job/job.js';
import type { Command } from '../job/options.js';
import { DECODING, ENCODING } from '../value/coding-kinds.js';
import { CHECKING } from './check-task.js';
import { GETTING } from './get-task.js';
import { NORMALIZING } from './normalize-task.js';
import { PARSING } from './parse-task.js';
import { QUERYING } from './query-task.js';

function codingPace(job: CodingJob): Pace {
  if (takesCells(job)) return !converts(job) ? 'cells' : job.fallbackCharset ? 'varying' : 'strings';
  return !converts(job) || job.iri ? 'bytes' : hasShortcut(job) ? 'varying' : 'strings';
}

const paced = (kind: JobKind<CodingJob>): PacedKind<CodingJob> => ({ ...kind, pace: codingPace });

export const JOBS: Record<Command, PacedKind> = {
  encode: /* @__PURE__ */ paced(ENCODING),
  decode: /* @__PURE__ */ paced(DECODING),
  query: QUERYING,
  get: GETTING,
  normalize: NORMALIZING,
  parse: PARSING,
  check: CHECKING,
};

/** For a name that may come from untyped code. */
export function kindNamed(name: unknown): JobKind {
  if (typeof name === 'string' && Object.hasOwn(JOBS, name)) return JOBS[name as Command];
  throw new UrlmillError('invalid-option', `unknown command ${quote(name)}; expected ${Object.keys(JOBS).join(', ')}`);
}
