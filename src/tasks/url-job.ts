// What the jobs on URLs have in common: each takes a line, or a chosen field, as a URL, and is a task on cells.

import { NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Pace, PacedKind, ShortWay } from '../codec/job-kind.js';
import type { Plugins } from '../codec/plugins.js';
import { hasCells, hasRecords, type InputJob } from '../job/job.js';
import type { OptionReader } from '../job/option-reader.js';
import type { Command, CommandOptions } from '../job/options.js';
import { INPUT_OPTIONS, readInputJob } from '../job/read-input.js';
import { needsLines } from '../job/read-records.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Format } from '../records/format.js';
import { createRecordCodec, formatOf } from '../records/record-codec.js';
import type { Task } from '../records/task.js';
import { toUrl } from '../url/parse.js';
import { lineBatches } from './line-batches.js';
import { guardTables } from './table-guard.js';

export interface UrlJob extends InputJob {
  /** The input is a file, and no field is chosen: it might have columns that the job would take for part of a URL. */
  mindsColumns: boolean;
}

/** What a URL that is not absolute is completed with. */
export interface Resolving {
  base: string | undefined;
  defaultScheme: string | undefined;
}

export function readScheme(reader: OptionReader<'defaultScheme'>): string | undefined {
  return reader.string('defaultScheme', 'the name of a scheme, such as https', (name) =>
    /^[a-z][a-z\d+.-]*$/i.test(name),
  );
}

export function readForm(reader: OptionReader<'form' | 'format'>): boolean {
  const form = reader.boolean('form') ?? false;
  return form && reader.get('format') === 'text' ? reader.rejectPair('form', 'does not go with this', 'format') : form;
}

export function readResolving(reader: OptionReader<keyof Resolving>): Resolving {
  return {
    base: reader.string('base', 'an absolute URL', (base) => toUrl(base) !== undefined),
    defaultScheme: readScheme(reader),
  };
}

type OptionOf<Name extends Command> = keyof CommandOptions[Name] & string;

interface UrlCommand<Name extends Command, Own> {
  name: Name;
  /** Beside those of the input. They may be in lists, since a spread would keep a command in bundles that do not use it. */
  options: readonly (OptionOf<Name> | readonly OptionOf<Name>[])[];
  read: (reader: OptionReader<string>, plugins: Plugins) => Own;
  task: (job: UrlJob & Own, kernel: Kernel, plugins: Plugins, format: Format) => Task;
  pace: (job: UrlJob & Own) => Pace;
  /** The values for which it writes just one line, where that is so for most. */
  aLineFor?: 'every value' | 'values with text';
  short?: (job: UrlJob & Own, plugins: Plugins) => ShortWay | undefined;
}

export function urlKind<Name extends Command, Own>(command: UrlCommand<Name, Own>): PacedKind<UrlJob & Own> {
  return {
    options: [...(command.options.flat() as string[]), ...INPUT_OPTIONS],
    read(reader, shape, plugins) {
      const input = readInputJob(reader, plugins);
      const mindsColumns = shape === 'text' && !hasCells(input.records);
      const isWhole = shape === 'value' && input.records.format === undefined && !needsLines(input.records);
      return {
        kind: command.name,
        ...input,
        ends: isWhole ? NO_ENDS : TEXT_ENDS,
        mindsColumns,
        ...command.read(reader, plugins),
      };
    },
    codec(job, kernel, plugins) {
      const format = formatOf(job, kernel);
      const task = command.task(job, kernel, plugins, format);
      const codec = createRecordCodec(job, format, task, kernel, plugins);
      const mightDamage = task.style === 'edits' && job.mindsColumns && job.records.format === undefined;
      return mightDamage ? guardTables(codec, job, kernel) : codec;
    },
    pace: command.pace,
    valueWays(job, _codec, kernel, plugins) {
      if (hasRecords(job) || !command.aLineFor) return {};
      return {
        short: command.short?.(job, plugins),
        batch: lineBatches(
          job,
          this.codec({ ...job, ends: TEXT_ENDS }, kernel, plugins),
          kernel,
          command.aLineFor === 'values with text',
        ),
      };
    },
  };
}
