// `unique`: the first record of each value. Any thread puts records in frames with their fingerprints, and the frames are
// then held against those that have been seen, in turn.

import { A_HEADER, ALWAYS_KEPT, AS_BEFORE, FIRST_ONLY, FRAME_HEAD_BYTES, Rows } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import type { Task } from '../../formats/task.js';
import type { Kernel } from '../../kernel/kernel.js';
import { ownTally, SeenPrints } from '../../kernel/tally.js';
import { ITEM_OPTIONS } from '../get/items.js';
import { RowMaker, rowsWorkload } from '../get/rows.js';
import { urlCommand, type UrlJob } from '../url-command.js';
import { type Comparing, readComparing } from './options.js';

const KINDS = { header: A_HEADER, comment: ALWAYS_KEPT, rest: AS_BEFORE };

function frameOf(bytes: Uint8Array, kind: number): Uint8Array {
  const frame = new Uint8Array(FRAME_HEAD_BYTES + bytes.length);
  new Int32Array(frame.buffer, 0, 2).set([bytes.length, kind]);
  frame.set(bytes, FRAME_HEAD_BYTES);
  return frame;
}

function uniqueTask(job: UrlJob & Comparing, kernel: Kernel, plugins: Plugins): Task {
  const maker = job.items.length > 0 ? new RowMaker(job, kernel, plugins) : undefined;
  return {
    ...(maker?.task ?? { growth: 1, reading: FIRST_ONLY }),
    between: (bytes, role, { layout }) =>
      frameOf(bytes, role === 'header' && layout?.headerSum === undefined ? ALWAYS_KEPT : KINDS[role]),
    begin(work) {
      const { cells, out } = work;
      const key = cells.store(job.key);
      const rows = maker?.begin(work, { key });
      const settings = rows?.settings ?? cells.storeStructs(Rows, [{ key, search: cells.searchAt }]);
      return () => {
        rows?.make();
        out.append(cells.writtenSince(cells.run(cells.wasm.frameRecords, settings)));
      };
    },
  };
}

export const UNIQUE = /* @__PURE__ */ urlCommand({
  name: 'unique',
  options: ['by', ITEM_OPTIONS],
  read: readComparing,
  task: uniqueTask,
  collector(_job, kernel, host = ownTally(kernel.module)) {
    const seen = new SeenPrints(host);
    return { take: (frames) => seen.kept(frames), finish: () => [] };
  },
  workload: rowsWorkload,
  needsRecords: true,
});
