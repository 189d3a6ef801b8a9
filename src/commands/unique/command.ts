// `unique`: the first record of each value. Any thread puts records in frames with their fingerprints, and the frames are
// then held against those that have been seen, in turn.

import { A_HEADER, ALWAYS_KEPT, AS_BEFORE, FIRST_ONLY, FRAME_HEAD_BYTES, Rows } from '../../../assembly/contract.js';
import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import type { Task } from '../../formats/task.js';
import type { Kernel } from '../../kernel/kernel.js';
import { randomKey } from '../../kernel/row-set.js';
import { ownTally, SeenPrints } from '../../kernel/tally.js';
import { FILE_OPERANDS, flag, type Usage, wholeRunFlags } from '../../options/flags.js';
import type { InputJob, Shape } from '../../options/input.js';
import { optionName, type OptionReader } from '../../options/reader.js';
import {
  expectOneField,
  isOfPairs,
  ITEM_OPTIONS,
  itemFlags,
  type ItemList,
  type ItemOptions,
  itemsHelp,
  readItems,
  readWanted,
  type Wanted,
} from '../get/items.js';
import { RowMaker, rowsWorkload } from '../get/rows.js';
import { urlCommand, type UrlJob } from '../url-command.js';

export interface UniqueOptions extends ItemOptions {
  /** Compare these items of each URL, and not its whole text: a list, or names joined by commas. */
  by?: ItemList | undefined;
}

interface Comparing extends Wanted {
  /** That of the fingerprints. */
  key: Uint8Array;
}

const KINDS = { header: A_HEADER, comment: ALWAYS_KEPT, rest: AS_BEFORE };

function readComparing(
  reader: OptionReader<string>,
  plugins: Plugins,
  _shape: Shape,
  input: Omit<InputJob, 'command'>,
): Comparing & Pick<UrlJob, 'notices'> & Partial<Pick<UrlJob, 'mindsColumns'>> {
  const items = reader.get('by') === undefined ? [] : readItems(reader, 'by');
  const by = optionName(reader.spelling, 'by');
  expectOneField(input, 'unique');
  if (items.some(isOfPairs))
    throw usageError(`${by} takes no name or value, which give a row for each pair; try names`);
  const comparing = { ...readWanted(reader, plugins, items), key: randomKey() };
  if (items.length > 0) return comparing;
  const idle = ITEM_OPTIONS.filter((name) => name !== 'decode' && reader.get(name));
  const notices = idle.map((name) => ({
    code: 'idle-option',
    message: `${optionName(reader.spelling, name)} changes nothing without ${by}: each value is compared as it is written`,
  }));
  // A whole line is a value like any other, whatever it holds.
  return { ...comparing, notices, mindsColumns: false };
}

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

/** @internal */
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

export const uniqueUsage = (): Usage => ({
  summary: 'Keep the first record of each value, in order',
  operands: FILE_OPERANDS,
  details: itemsHelp(),
  flags: [
    flag('--by ITEMS', 'Compare these items of each URL, between commas, and not its whole text'),
    ...itemFlags(),
    ...wholeRunFlags('invalid text or a skipped record'),
  ],
  examples: ['urlmill unique urls.txt -o distinct.txt', 'urlmill unique --by host,route,names urls.txt'],
});
