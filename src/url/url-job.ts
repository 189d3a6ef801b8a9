// The jobs that take each line, or each chosen field, as a URL.

import type { Plugins } from '../codec/plugins.js';
import { type CodingJob, type InputJob, UTF8 } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import { readCharset } from '../job/read-charset.js';
import { CODING_OPTIONS, readCodingJob, type Shape } from '../job/read-coding.js';
import { INPUT_OPTIONS, readInputJob } from '../job/read-input.js';
import { EDIT_OPTIONS, type QueryEdits, readEdits } from './edit.js';
import { readItems, type WantedItem } from './items.js';
import { toUrl } from './parse.js';
import { readSeparators } from './query.js';

export const URL_OPTIONS = [
  ...INPUT_OPTIONS,
  ...EDIT_OPTIONS,
  'base',
  'canonical',
  'defaultScheme',
  'form',
  'charset',
  'fallbackCharset',
  'rounds',
  'items',
  'decode',
] as const;

type Reader = OptionReader<(typeof URL_OPTIONS)[number]>;

export interface UrlInputJob extends InputJob {
  /** The input is a file, and no field is chosen: it might have columns that the job would take for part of a URL. */
  mindsColumns: boolean;
}

/** What a URL that is not absolute is completed with. */
interface Resolving {
  base: string | undefined;
  defaultScheme: string | undefined;
}

export interface NormalizeJob extends UrlInputJob, Resolving {
  kind: 'normalize';
  canonical: boolean;
}

export interface QueryJob extends UrlInputJob {
  kind: 'query';
  edits: QueryEdits;
  form: boolean;
}

export interface ParseJob extends UrlInputJob, Resolving {
  kind: 'parse';
  form: boolean;
  separators: string;
  charset: string;
}

export interface GetJob extends UrlInputJob, Pick<CodingJob, 'charset' | 'fallbackCharset'> {
  kind: 'get';
  items: WantedItem[];
  /** Without it, every item is as it is written. */
  decoding: CodingJob | undefined;
  defaultScheme: string | undefined;
  form: boolean;
}

export type UrlJob = NormalizeJob | QueryJob | ParseJob | GetJob | (UrlInputJob & { kind: 'check' });

function readScheme(reader: Reader): string | undefined {
  return reader.string('defaultScheme', 'the name of a scheme, such as https', (name) =>
    /^[a-z][a-z\d+.-]*$/i.test(name),
  );
}

function readResolving(reader: Reader): Resolving {
  return {
    base: reader.string('base', 'an absolute URL', (base) => toUrl(base) !== undefined),
    defaultScheme: readScheme(reader),
  };
}

export function readUrlJob(kind: UrlJob['kind'], reader: Reader, shape: Shape, plugins: Plugins): UrlJob {
  const read = readInputJob(reader, plugins);
  const input = { ...read, mindsColumns: shape === 'text' && read.records.fields.length === 0 };
  switch (kind) {
    case 'normalize':
      return { ...input, kind, ...readResolving(reader), canonical: reader.boolean('canonical') ?? false };
    case 'query':
      return { ...input, kind, edits: readEdits(reader), form: reader.boolean('form') ?? false };
    case 'parse': {
      const charset = readCharset(reader, 'charset', plugins) ?? UTF8;
      return {
        ...input,
        kind,
        charset,
        ...readResolving(reader),
        form: reader.boolean('form') ?? false,
        separators: readSeparators(reader, 'separators'),
      };
    }
    case 'get': {
      const named = (['rounds', 'charset', 'fallbackCharset'] as const).filter(
        (name) => reader.get(name) !== undefined,
      );
      const decodes = reader.boolean('decode') ?? true;
      if (!decodes && named[0]) reader.rejectPair(named[0], 'needs', 'decode');
      const options = Object.fromEntries([...named, 'strict' as const].map((name) => [name, reader.get(name)]));
      const decoding = readCodingJob(
        'decode',
        new OptionReader(options, CODING_OPTIONS, reader.spelling),
        'value',
        plugins,
      );
      return {
        ...input,
        kind,
        items: readItems(reader),
        decoding: decodes ? decoding : undefined,
        charset: decoding.charset,
        fallbackCharset: decoding.fallbackCharset,
        defaultScheme: readScheme(reader),
        form: reader.boolean('form') ?? false,
      };
    }
    case 'check':
      return { ...input, kind };
  }
}
