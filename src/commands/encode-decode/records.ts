// Encoding and decoding in records. `urlmill/core` does without, so the other entry points plug this in.

import { withShortcut } from '../../coding/charsets/shortcuts.js';
import { takesCells } from '../../coding/job.js';
import type { CodingPlugins } from '../../coding/plugins.js';
import { isUtf8, validUtf8Length } from '../../coding/utf8-check.js';
import type { Codec, Context, Plugins } from '../../engine/codec.js';
import type { Format } from '../../formats/format.js';
import { RecordReader } from '../../formats/reader.js';
import { createRecordCodec, formatOf } from '../../formats/record-codec.js';
import { SPLICE } from '../../formats/step.js';
import { withCells } from '../../kernel/cell-kernel.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { InputJob } from '../../options/input.js';
import { optionName } from '../../options/reader.js';
import { codingStep } from './step.js';

/** Adds a header, and the warnings about fields, to a codec that finds its one field itself. */
function withRecords(codec: Codec, job: InputJob, format: Format, kernel: Kernel): Codec {
  const reader = new RecordReader(job, format);
  const nothing = (): void => undefined;
  return {
    ...codec,
    open: reader.open,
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
    const valid = context.isAscii ? text.length : validUtf8Length(text, kernel, plugins);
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

const recordsPlugin: NonNullable<CodingPlugins['records']> = (job, kernel, plugins, codecFor) => {
  const format = formatOf(job, kernel);
  const codec = takesCells(job)
    ? createRecordCodec(
        job,
        format,
        { steps: [codingStep(job, format, codecFor, (text) => isUtf8(text, kernel, plugins))], sink: SPLICE },
        kernel,
        plugins,
      )
    : withRecords(codecFor(job), job, format, kernel);
  return job.command === 'decode' ? refusingOtherEncodings(codec, job, kernel, plugins) : codec;
};

export function withRecordFormats(given: Plugins): CodingPlugins {
  return { ...given, records: recordsPlugin, shortcut: withShortcut };
}
