// A chain of commands as one command: the steps of all, and the sink of the last.
import { CellFlag, NO_ENDS, TEXT_ENDS } from '../../assembly/contract.js';
import type { Codec, Plugins } from '../engine/codec.js';
import { type FileCommand, NO_COLLECTOR, type ShortPath, type Workload } from '../engine/command.js';
import { ValueRunner } from '../engine/value.js';
import { usageError } from '../errors/errors.js';
import { quote } from '../errors/quote.js';
import { choosingCodec, decodes } from '../formats/choice.js';
import { inPasses } from '../formats/passes.js';
import { createRecordCodec, formatOf } from '../formats/record-codec.js';
import type { Pipeline } from '../formats/step.js';
import { valueBatches } from '../formats/value-batches.js';
import type { Kernel } from '../kernel/kernel.js';
import { hasRecords, INPUT_OPTIONS, type InputJob, needsLines, readsAsText, type Shape } from '../options/input.js';
import { optionName, optionNames, OptionReader } from '../options/reader.js';
import { refusingOtherEncodings } from './encode-decode/records.js';
import type { StepCommand } from './url-command.js';

export interface ChainStep {
  name: string;
  command: StepCommand;
  options?: unknown;
}

/** Their output is no record that a step could go on with. */
const ONLY_LAST = ['get', 'count', 'unique', 'parse', 'check'];
const WORKLOADS: Workload[] = ['cells', 'varying', 'strings'];
const MOST_STEPS = 64;

export function expectChainable(names: string[]): void {
  if (names.includes('build'))
    throw usageError('build makes new records, and so is no step of a chain; join the commands with a pipe');
  const early = names.slice(0, -1).find((name) => ONLY_LAST.includes(name));
  if (early)
    throw usageError(`${early} can only be the last step of a chain; move it there, or join the commands with a pipe`);
  if (names.length > MOST_STEPS) throw usageError(`a chain may have ${MOST_STEPS} steps at most`);
}

/** A list and its items between commas are the same, and so are a number and its digits. */
const textOf = (value: unknown): string => [value].flat().join();

/** The value of an option that holds for all steps, wherever it stands. `values` has it for each. */
export function agreed(name: string, values: unknown[]): unknown {
  const [first, ...others] = values.filter((value) => value !== undefined);
  const other = others.find((value) => textOf(value) !== textOf(first));
  if (other !== undefined)
    throw usageError(
      `${name} holds for the whole chain, but is both ${quote(first)} and ${quote(other)}; give it once`,
    );
  return first;
}

/** The reader of each step's options, with those that hold for all. */
function readersOf(steps: ChainStep[], reader: OptionReader<string>, shape: Shape): OptionReader<string>[] {
  const own = steps.map(({ command, options }) => new OptionReader(options, command.options, reader.spelling));
  const shared = Object.fromEntries(
    INPUT_OPTIONS.map((name) => [
      name,
      agreed(
        optionName(reader.spelling, name),
        [reader, ...own].map((one) => one.get(name)),
      ),
    ]),
  );
  const usual = steps.map(({ command }, i) => command.usualField?.(own[i]?.with(shared) ?? reader));
  if (!usual.includes(undefined)) shared.field ??= usual[0];
  if (steps.some(({ name }) => name === 'mask') && !shared.field && shared.format !== 'lines') {
    const [format, field] = optionNames(reader.spelling, 'format', 'field');
    const { name } = steps.find((step, i) => ['filter', 'unique'].includes(step.name) || own[i]?.get('append')) ?? {};
    if (name)
      throw usageError(
        `${name} needs records, but a chain with mask reads its input as text; give ${field} or ${format} lines, or join the commands with a pipe`,
      );
    const choosesFormat = shape === 'text' && !shared.raw && !steps.some((step) => step.name === 'encode');
    if (readsAsText(reader.with(shared), choosesFormat)) shared.format = 'text';
  }
  shared.terminal = reader.get('terminal');
  // No step may then take a field of its own.
  return own.map((one) => one.with({ ...shared, field: shared.field ?? null }));
}

function expectCells(reader: OptionReader<string>, shape: Shape): void {
  const option =
    ['region', 'null'].find((name) => reader.get(name)) ??
    (shape === 'text' && reader.get('lines') === false ? 'lines' : undefined);
  if (option)
    throw usageError(
      `a chain works on the values of lines, and does not go with this ${optionName(reader.spelling, option)}; join the commands with a pipe`,
    );
}

function readChain(steps: ChainStep[], reader: OptionReader<string>, shape: Shape, plugins: Plugins): InputJob {
  const readers = readersOf(steps, reader, shape);
  const jobs = steps.map(({ command }, i) => {
    const own = readers[i] as OptionReader<string>;
    expectCells(own, shape);
    return command.read(own, shape, plugins);
  });
  const last = jobs.at(-1) as InputJob;
  const { records, strict, raw, inputEncoding, spelling, output, choosesFormat, isExact } = last;
  const masking = jobs.filter(({ masks }) => masks);
  if (jobs.slice(0, -1).some((job) => job.output))
    throw usageError(`mask with ${optionName(spelling, 'list')} can only be the last step of a chain`);
  const others = [...new Set(jobs.flatMap((job) => job.records.others ?? []))];
  if (masking.length > 0 && others.length > 0 && records.fields.length === 0)
    throw usageError(`a chain with mask needs ${optionName(spelling, 'field')} to read a record's other fields`);
  const takes = jobs.map((job) => job.takes);
  const hasLines =
    shape === 'text' || needsLines(records) || records.format !== undefined || readers.some((own) => own.get('lines'));
  return {
    ...{
      command: last.command,
      steps: jobs,
      strict,
      raw,
      inputEncoding,
      spelling,
      output,
      shape,
      choosesFormat,
      isExact,
    },
    takes:
      (['one field', 'whole lines'] as const).find((kind) => takes.includes(kind)) ??
      (takes.includes(undefined) ? undefined : takes[0]),
    hasOtherInputs: !!last.hasOtherInputs,
    needsRecords: jobs.some((job) => job.needsRecords),
    records: others.length > 0 ? { ...records, others } : records,
    ends: hasLines ? TEXT_ENDS : NO_ENDS,
    masks: masking.length === jobs.length ? 'only' : masking.length > 0 ? 'too' : undefined,
  };
}

/** The job of each step, with all that has since been said of the whole. */
function jobsOf({
  steps = [],
  records,
  strict,
  outputName,
  inPlace,
  notesChange,
  choosesFormat,
  isExact,
}: InputJob): InputJob[] {
  return steps.map(
    (step) => ({ ...step, records, strict, outputName, inPlace, notesChange, choosesFormat, isExact }) as InputJob,
  );
}

export function chainCommand(steps: ChainStep[]): FileCommand {
  const commands = steps.map(({ command }) => command);
  const last = commands.at(-1) as StepCommand;
  const lastJob = (job: InputJob): InputJob => jobsOf(job).at(-1) as InputJob;

  /** That of the steps from one index up to another. */
  function pipelineOf(job: InputJob, kernel: Kernel, plugins: Plugins, from = 0, to = steps.length): Pipeline {
    const pipelines = jobsOf(job)
      .slice(from, to)
      .map((step, i) => (commands[from + i] as StepCommand).pipeline(step, kernel, plugins, formatOf(job, kernel)));
    return { steps: pipelines.flatMap((pipeline) => pipeline.steps), sink: (pipelines.at(-1) as Pipeline).sink };
  }

  /** In text, `mask` has a finder of its own. So it is a pass of its own, and so are the steps between two of those. */
  function passesOf(job: InputJob, kernel: Kernel, plugins: Plugins): Codec[] {
    const jobs = jobsOf(job);
    const isAlone = (i: number): boolean => job.records.format === 'text' && steps[i]?.name === 'mask';
    const starts = [...jobs.keys()].filter((i) => i === 0 || isAlone(i) || isAlone(i - 1));
    return starts.map((from, i) => {
      const to = starts[i + 1] ?? jobs.length;
      if (isAlone(from)) return (commands[from] as StepCommand).codec(jobs[from] as InputJob, kernel, plugins);
      const part = { ...job, output: jobs[to - 1]?.output };
      return createRecordCodec(
        part,
        formatOf(part, kernel),
        pipelineOf(job, kernel, plugins, from, to),
        kernel,
        plugins,
      );
    });
  }

  return {
    options: INPUT_OPTIONS,
    needsRecords: commands.some(({ needsRecords }) => needsRecords),
    read: (reader, shape, plugins) => readChain(steps, reader, shape, plugins),
    codec: (given, kernel, plugins) =>
      choosingCodec(given, kernel, (job) => {
        const codec = inPasses(passesOf(job, kernel, plugins));
        return decodes(job) && hasRecords(job) ? refusingOtherEncodings(codec, job, kernel, plugins) : codec;
      }),
    fastPaths(job, kernel, plugins) {
      if (hasRecords(job)) return {};
      // No step changes an empty value, but one might change the space that stands for it.
      const forEmpty = job.output && new ValueRunner(last, steps.at(-1)?.options, plugins).run('');
      const short: ShortPath = (text) => (text === '' ? forEmpty : undefined);
      const aLineFor = last.aLineFor?.(lastJob(job));
      if (!aLineFor || job.output === 'findings') return { short };
      const pipeline = pipelineOf(job, kernel, plugins);
      return {
        short,
        batch: valueBatches(job, pipeline, kernel, plugins, aLineFor === 'every value' ? 0 : CellFlag.BLANK),
      };
    },
    ...(last.collector && {
      collector: (job, kernel, host) => last.collector?.(lastJob(job), kernel, host) ?? NO_COLLECTOR,
    }),
    workload(job) {
      const workloads = jobsOf(job).map((step, i) => commands[i]?.workload(step));
      return WORKLOADS.findLast((workload) => workloads.includes(workload)) ?? 'cells';
    },
  };
}
