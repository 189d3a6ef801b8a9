// `encode` and `decode` as steps of a chain. They then take each value as a cell, even a whole line.
import { createTextCodec } from '../../coding/create-codec.js';
import type { CodingJob } from '../../coding/job.js';
import { readCodingJob } from '../../coding/read-options.js';
import { isUtf8 } from '../../coding/utf8-check.js';
import type { FileCommand } from '../../engine/command.js';
import { SPLICE } from '../../formats/step.js';
import type { StepCommand } from '../url-command.js';
import { codingStep } from './step.js';

export function asStep(command: FileCommand<CodingJob>, direction: CodingJob['command']): StepCommand<CodingJob> {
  return {
    ...command,
    read: (reader, shape, plugins) =>
      readCodingJob(direction, reader.with({ field: reader.get('field') ?? undefined }), shape, plugins, true),
    pipeline: (job, kernel, plugins, format) => ({
      steps: [
        codingStep(
          job,
          format,
          (within) => createTextCodec(within, kernel, plugins),
          (text) => isUtf8(text, kernel, plugins),
        ),
      ],
      sink: SPLICE,
    }),
    aLineFor: () => 'every value',
  };
}
