// The commands that read files. A new one is a row here, a task, and a page of docs.

import type { JobKind } from '../codec/job-kind.js';
import { UrlmillError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import type { Command } from '../job/options.js';
import { DECODING, ENCODING } from '../value/coding-kinds.js';
import { CHECKING } from './check-task.js';
import { GETTING } from './get-task.js';
import { NORMALIZING } from './normalize-task.js';
import { PARSING } from './parse-task.js';
import { QUERYING } from './query-task.js';

export const JOBS: Record<Command, JobKind> = {
  encode: ENCODING,
  decode: DECODING,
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
