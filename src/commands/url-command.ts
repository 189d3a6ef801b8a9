// What the commands on URLs have in common: each takes a line, or a chosen field, as a URL, and runs a task on it.

import { NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Plugins } from '../engine/codec.js';
import type { Command, FileCommand, ShortPath, Workload } from '../engine/command.js';
import type { Format } from '../formats/format.js';
import { createRecordCodec, formatOf } from '../formats/record-codec.js';
import type { Task } from '../formats/task.js';
import type { Kernel } from '../kernel/kernel.js';
import {
  hasCells,
  hasRecords,
  INPUT_OPTIONS,
  type InputJob,
  needsLines,
  readInputJob,
  type Shape,
} from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import { lineBatches } from './line-batches.js';
import type { CommandName, CommandOptions } from './options.js';
import { guardTables } from './table-guard.js';

export interface UrlJob extends InputJob {
  /** The input is a file, and no field is chosen: it might have columns that the job would take for part of a URL. */
  mindsColumns: boolean;
}

type OptionOf<Name extends CommandName> = keyof CommandOptions[Name] & string;

interface UrlCommandSpec<Name extends CommandName, Own> extends Pick<
  Command<UrlJob & Own>,
  'collector' | 'needsRecords' | 'noticesFor'
> {
  name: Name;
  output?: InputJob['output'];
  usualFormat?: 'text';
  /** The command's own options. They may be nested, since a spread would keep it in bundles that do not use it. */
  options: readonly (OptionOf<Name> | readonly OptionOf<Name>[])[];
  read: (reader: OptionReader<string>, plugins: Plugins, shape: Shape, input: Omit<InputJob, 'command'>) => Own;
  task: (job: UrlJob & Own, kernel: Kernel, plugins: Plugins, format: Format) => Task;
  workload: (job: UrlJob & Own) => Workload;
  /** The values for which it writes just one line, where that is so for most. */
  aLineFor?: (job: UrlJob & Own) => 'every value' | 'values with text' | undefined;
  short?: (job: UrlJob & Own, plugins: Plugins) => ShortPath | undefined;
}

export function urlCommand<Name extends CommandName, Own>(
  command: UrlCommandSpec<Name, Own>,
): FileCommand<UrlJob & Own> {
  return {
    ...command,
    options: [...(command.options.flat() as string[]), ...INPUT_OPTIONS],
    read(reader, shape, plugins) {
      const input = readInputJob(reader, plugins, command.usualFormat);
      const mindsColumns = shape === 'text' && !hasCells(input.records);
      const isWhole = shape === 'value' && input.records.format === undefined && !needsLines(input.records);
      return {
        command: command.name,
        output: command.output,
        ...input,
        ends: isWhole ? NO_ENDS : TEXT_ENDS,
        mindsColumns,
        ...command.read(reader, plugins, shape, input),
      };
    },
    codec(job, kernel, plugins) {
      const format = formatOf(job, kernel);
      const task = command.task(job, kernel, plugins, format);
      const codec = createRecordCodec(job, format, task, kernel, plugins);
      const mightDamage = !job.output && job.mindsColumns && job.records.format === undefined;
      return mightDamage ? guardTables(codec, job, kernel) : codec;
    },
    fastPaths(job, kernel, plugins) {
      const aLineFor = command.aLineFor?.(job);
      if (hasRecords(job) || !aLineFor || job.output === 'findings') return {};
      return {
        short: command.short?.(job, plugins),
        batch: lineBatches(
          job,
          this.codec({ ...job, ends: TEXT_ENDS }, kernel, plugins),
          kernel,
          aLineFor === 'values with text',
        ),
      };
    },
  };
}
