// Encoding and decoding in records. `urlmill/core` does without, so the other entry points plug this in.

import { withShortcut } from '../../coding/charsets/shortcuts.js';
import { type CodingJob, takesCells } from '../../coding/job.js';
import type { CodingPlugins } from '../../coding/plugins.js';
import { isUtf8, validUtf8Length } from '../../coding/utf8-check.js';
import type { Codec, Context, Plugins } from '../../engine/codec.js';
import { WHOLE_INPUT } from '../../errors/faults.js';
import { choosingCodec } from '../../formats/choice.js';
import type { Format } from '../../formats/format.js';
import { RecordReader } from '../../formats/reader.js';
import { createRecordCodec, formatOf } from '../../formats/record-codec.js';
import { type Sink, SPLICE } from '../../formats/step.js';
import { fromLatin1 } from '../../kernel/bytes.js';
import { withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import { hasRecords, type InputJob, isLines, takesEveryField } from '../../options/input.js';
import { optionName } from '../../options/reader.js';
import { codingStep } from './step.js';

/** Adds a header, and the warnings about fields, to a codec that finds its one field itself. */
function withRecords(codec: Codec, job: InputJob, format: Format, kernel: Kernel): Codec {
  const reader = new RecordReader(job, format);
  const nothing = (): void => undefined;
  return {
    ...codec,
    open: reader.open,
    between: reader.between,
    finish: reader.finish,
    code(piece, context) {
      format.inspect?.(piece, context);
      if (reader.awaitsFields(context)) {
        withCells(kernel.module, (cells) => {
          cells.search.load(piece);
          reader.read(piece, context, cells, { take: nothing, copy: nothing });
        });
      }
      return codec.code(piece, context);
    },
  };
}

/** Decoded text is UTF-8, so among the bytes of another encoding it would make a file that is in neither. */
export function refusingOtherEncodings(codec: Codec, job: InputJob, kernel: Kernel, plugins: Plugins): Codec {
  if (!job.inPlace || job.raw) return codec;
  const remedy = `name its encoding with ${optionName(job.spelling, 'inputEncoding')}`;
  const reason = `the file is not UTF-8, so decoding its fields in place would mix two encodings; ${remedy}`;
  function check(text: Uint8Array, context: Context): void {
    const valid = context.isUtf8 ? text.length : validUtf8Length(text, kernel, plugins);
    if (valid < text.length) context.report('mixed-encodings', valid, reason);
  }
  return {
    ...codec,
    open(head, ended, context) {
      const length = codec.open?.(head, ended, context);
      check(head.subarray(0, length ?? 0), context);
      return length;
    },
    code(piece, context) {
      check(piece, context);
      return codec.code(piece, context);
    },
  };
}

/** A file that is named as a document may yet be a list of encoded values, in which a search for URLs finds nothing to do. */
function warningOfNoUrl(create: (sink: Sink) => Codec, { spelling }: InputJob): Codec {
  const begin: Sink['begin'] = (work) => {
    const [{ cells, context, piece }, splice] = [work, SPLICE.begin(work)];
    if (!context.state.found && /%[\da-f]{2}/i.test(fromLatin1(piece)))
      context.state = { ...context.state, found: 'escapes' };
    return () => {
      if (cells.count > 0 && context.state.found !== 'URLs') context.state = { ...context.state, found: 'URLs' };
      splice();
    };
  };
  const reason = `it is read as text for its name, and has escapes but no URL; ${optionName(spelling, 'format')} lines decodes each whole line`;
  return {
    ...create({ ...SPLICE, begin }),
    finish: (context) =>
      context.state.found === 'escapes' ? context.report('no-url', WHOLE_INPUT, reason) : undefined,
  };
}

function cellsCodec(job: CodingJob, kernel: Kernel, plugins: Plugins, codecFor: (job: CodingJob) => Codec): Codec {
  const format = formatOf(job, kernel);
  const step = codingStep(job, format, codecFor, (text) => isUtf8(text, kernel, plugins));
  const create = (sink: Sink): Codec => createRecordCodec(job, format, { steps: [step], sink }, kernel, plugins);
  return job.command === 'decode' && job.records.format === 'text' && job.records.chosenBy
    ? warningOfNoUrl(create, job)
    : create(SPLICE);
}

const recordsPlugin: NonNullable<CodingPlugins['records']> = (given, kernel, plugins, codecFor) =>
  choosingCodec(given, kernel, (job) => {
    const { records } = job;
    if (!hasRecords(job)) return codecFor(job);
    const isMarked = isLines(records) && !records.isSheet && !takesCells(job) && !takesEveryField(records);
    const codec = isMarked
      ? withRecords(codecFor(job), job, formatOf(job, kernel), kernel)
      : cellsCodec(
          { ...job, ...job.inCells?.[records.format === 'text' ? 'text' : 'fields'] },
          kernel,
          plugins,
          codecFor,
        );
    return job.command === 'decode' ? refusingOtherEncodings(codec, job, kernel, plugins) : codec;
  });

export function withRecordFormats(given: Plugins): CodingPlugins {
  return { ...given, records: recordsPlugin, shortcut: withShortcut };
}
