// What the commands on URLs have in common: each takes a line, or a chosen field, as a URL, and runs its steps on it.

import { CellFlag, NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Codec, Plugins } from '../engine/codec.js';
import type { Command, FastPaths, FileCommand, Workload } from '../engine/command.js';
import { choosingCodec } from '../formats/choice.js';
import type { Format } from '../formats/format.js';
import { createRecordCodec, formatOf } from '../formats/record-codec.js';
import type { Pipeline } from '../formats/step.js';
import { valueBatches } from '../formats/value-batches.js';
import { type ChosenItem, withFieldsOf } from '../items/items.js';
import type { Kernel } from '../kernel/kernel.js';
import {
  type Field,
  hasRecords,
  INPUT_OPTIONS,
  type InputJob,
  needsLines,
  readInputJob,
  type Shape,
} from '../options/input.js';
import type { OptionReader } from '../options/reader.js';
import type { CommandName, CommandOptions } from './options.js';

type OptionOf<Name extends CommandName> = keyof CommandOptions[Name] & string;

interface UrlCommandSpec<Name extends CommandName, Own> extends Pick<
  Command<InputJob & Own>,
  'collector' | 'needsRecords'
> {
  name: Name;
  output?: InputJob['output'];
  masks?: true;
  /** Where no field is given, it takes the one that has URLs, and not every field. */
  takesOneField?: true;
  /** The field that the options mean where they name none. */
  usualField?: (reader: OptionReader<string>) => Field | undefined;
  /** For a command whose other options name its fields, and which so takes no `field`. */
  namesFields?: (reader: OptionReader<string>) => Field[] | undefined;
  /** The command's own options. They may be nested, since a spread would keep it in bundles that do not use it. */
  options: readonly (OptionOf<Name> | readonly OptionOf<Name>[])[];
  read: (reader: OptionReader<string>, plugins: Plugins, shape: Shape, input: Omit<InputJob, 'command'>) => Own;
  /** Adds to the format what only this command needs of it. */
  format?: (format: Format, job: InputJob & Own) => Format;
  pipeline: (job: InputJob & Own, kernel: Kernel, plugins: Plugins, format: Format) => Pipeline;
  /** Adds to the codec what concerns a piece or an input as a whole. */
  wrap?: (codec: Codec, job: InputJob & Own, kernel: Kernel, plugins: Plugins) => Codec;
  workload: (job: InputJob & Own) => Workload;
  /** The values for which it writes just one line, where that is so for most. */
  aLineFor?: (job: InputJob & Own) => 'every value' | 'values with text' | undefined;
  shortPaths?: (job: InputJob & Own, kernel: Kernel, plugins: Plugins) => FastPaths;
}

/** A command that can be a step of a chain. */
export interface StepCommand<Job extends InputJob = InputJob> extends FileCommand<Job> {
  usualField?(reader: OptionReader<string>): Field | undefined;
  pipeline(job: Job, kernel: Kernel, plugins: Plugins, format: Format): Pipeline;
  aLineFor?(job: Job): 'every value' | 'values with text' | undefined;
}

export function urlCommand<Name extends CommandName, Own>(
  command: UrlCommandSpec<Name, Own>,
): StepCommand<InputJob & Own> {
  return {
    ...command,
    options: [...(command.options.flat() as string[]), ...INPUT_OPTIONS],
    read(given, shape, plugins) {
      const field = given.get('field') === undefined ? command.usualField?.(given) : (given.get('field') ?? undefined);
      if (command.namesFields && field !== undefined)
        given.reject('field', `left out: the template names the fields of ${command.name}`);
      const reader = given.with({ field: command.namesFields?.(given) ?? field });
      const input = readInputJob(reader, plugins, shape, command.masks);
      const isWhole = shape === 'value' && input.records.format === undefined && !needsLines(input.records);
      const own = command.read(reader, plugins, shape, input);
      const {
        items = [],
        gate,
        form,
      } = own as { items?: ChosenItem[]; gate?: { items: ChosenItem[] }; form?: boolean };
      const records = withFieldsOf([...items, ...(gate?.items ?? [])], input);
      return {
        command: command.name,
        output: command.output,
        ...input,
        ends: isWhole ? NO_ENDS : TEXT_ENDS,
        records,
        takes: (command.takesOneField ?? records.others ?? form) ? 'one field' : undefined,
        needsRecords: records.others !== undefined || form,
        ...own,
      };
    },
    codec: (given, kernel, plugins) =>
      choosingCodec(given, kernel, (job) => {
        const format = command.format?.(formatOf(job, kernel), job) ?? formatOf(job, kernel);
        const codec = createRecordCodec(job, format, command.pipeline(job, kernel, plugins, format), kernel, plugins);
        return command.wrap?.(codec, job, kernel, plugins) ?? codec;
      }),
    fastPaths(job, kernel, plugins) {
      const aLineFor = command.aLineFor?.(job);
      const shortPaths = command.shortPaths?.(job, kernel, plugins) ?? {};
      if (hasRecords(job) || !aLineFor || job.output === 'findings') return shortPaths;
      const pipeline = command.pipeline(job, kernel, plugins, formatOf(job, kernel));
      return {
        ...shortPaths,
        batch: valueBatches(job, pipeline, kernel, plugins, aLineFor === 'every value' ? 0 : CellFlag.BLANK),
      };
    },
  };
}
