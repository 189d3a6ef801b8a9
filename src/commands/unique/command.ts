// `unique`: the first record of each value. Any thread puts records in frames with their fingerprints, and the frames are
// then held against those that have been seen, in turn.

import { ALWAYS_KEPT, AS_BEFORE, FRAME_HEAD_BYTES } from '../../../assembly/commands/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import type { Plugins } from '../../engine/codec.js';
import type { Sink } from '../../formats/step.js';
import { ITEM_OPTIONS } from '../../items/items.js';
import { ItemReader, rowsWorkload } from '../../items/reader.js';
import { usualField } from '../../items/usual-field.js';
import type { Kernel } from '../../kernel/kernel.js';
import { FingerprintSet, ownTally } from '../../kernel/tally.js';
import { hasCells, hasGivenFields, type InputJob } from '../../options/input.js';
import { urlCommand } from '../url-command.js';
import { readUniqueJob, type UniqueJob } from './options.js';

const KINDS = { header: ALWAYS_KEPT, comment: ALWAYS_KEPT, rest: AS_BEFORE };

function frameOf(bytes: Uint8Array, kind: number): Uint8Array {
  const frame = new Uint8Array(FRAME_HEAD_BYTES + bytes.length);
  new Int32Array(frame.buffer, 0, 2).set([bytes.length, kind]);
  frame.set(bytes, FRAME_HEAD_BYTES);
  return frame;
}

function framingSink(job: InputJob & UniqueJob, kernel: Kernel, plugins: Plugins): Sink {
  const reader = new ItemReader(job, kernel, plugins);
  const step = job.items.length > 0 ? reader.step : { growth: 1, reading: 0, warnings: [] };
  return {
    ...step,
    reading: step.reading | Reading.COPIES_RECORDS | Reading.FIRST_ONLY,
    between: (bytes, role) => frameOf(bytes, KINDS[role]),
    begin(work) {
      const { cells, out } = work;
      const settings = reader.store(work, {
        takesRecords: job.items.length === 0 && hasCells(job.records) && !hasGivenFields(job.records),
      });
      return () => out.append(cells.writtenSince(cells.run(cells.wasm.frameRecords, settings)));
    },
  };
}

export const UNIQUE = /* @__PURE__ */ urlCommand({
  name: 'unique',
  usualField,
  options: ['by', ITEM_OPTIONS],
  read: readUniqueJob,
  pipeline: (job, kernel, plugins) => ({ steps: [], sink: framingSink(job, kernel, plugins) }),
  collector(_job, kernel, host = ownTally(kernel.module)) {
    const seen = new FingerprintSet(host);
    return { take: (frames, records) => seen.kept(frames, records) };
  },
  workload: rowsWorkload,
  needsRecords: true,
});
