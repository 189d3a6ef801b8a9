// The jobs that take each line, or each chosen field, as a URL.

import { type InputJob, UTF8 } from '../job/job.js';
import type { OptionReader } from '../job/option-reader.js';
import type { Plugins } from '../job/plugins.js';
import { readCharset } from '../job/read-charset.js';
import type { Shape } from '../job/read-coding.js';
import { INPUT_OPTIONS, readInputJob } from '../job/read-input.js';
import { EDIT_OPTIONS, type QueryEdits, readEdits } from './edit.js';
import { toUrl } from './parse.js';
import { readSeparators } from './query.js';

export const URL_OPTIONS = [...INPUT_OPTIONS, ...EDIT_OPTIONS, 'base', 'form', 'charset'] as const;

type Reader = OptionReader<(typeof URL_OPTIONS)[number]>;

export interface UrlInputJob extends InputJob {
  /** The input is a file, and no field is chosen: it might have columns that the job would take for part of a URL. */
  mindsColumns: boolean;
}

export interface NormalizeJob extends UrlInputJob {
  kind: 'normalize';
  base: string | undefined;
}

export interface QueryJob extends UrlInputJob {
  kind: 'query';
  edits: QueryEdits;
}

export interface ParseJob extends UrlInputJob {
  kind: 'parse';
  form: boolean;
  separators: string;
  charset: string;
}

export type UrlJob = NormalizeJob | QueryJob | ParseJob | (UrlInputJob & { kind: 'check' });

function readBase(reader: Reader): string | undefined {
  return reader.string('base', 'an absolute URL', (base) => toUrl(base) !== undefined);
}

export function readUrlJob(kind: UrlJob['kind'], reader: Reader, shape: Shape, plugins: Plugins): UrlJob {
  const read = readInputJob(reader, plugins);
  const input = { ...read, mindsColumns: shape === 'text' && read.records.fields.length === 0 };
  switch (kind) {
    case 'normalize':
      return { ...input, kind, base: readBase(reader) };
    case 'query':
      return { ...input, kind, edits: readEdits(reader) };
    case 'parse': {
      const charset = readCharset(reader, 'charset', plugins) ?? UTF8;
      return {
        ...input,
        kind,
        charset,
        form: reader.boolean('form') ?? false,
        separators: readSeparators(reader, 'separators'),
      };
    }
    case 'check':
      return { ...input, kind };
  }
}
