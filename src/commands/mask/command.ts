// `mask`: hides secrets in URLs, and in the text around them. The kernel's part is assembly/secrets/.
import { Reading } from '../../../assembly/formats/contract.js';
import { MaskedRecords } from '../../../assembly/secrets/contract.js';
import { maskWarnings } from '../../edits/warnings.js';
import type { FastPaths } from '../../engine/command.js';
import type { Format } from '../../formats/format.js';
import { formatOf } from '../../formats/record-codec.js';
import { readingOf } from '../../formats/shapes.js';
import { type PieceWork, type Pipeline, SPLICE, type Step } from '../../formats/step.js';
import { toLatin1 } from '../../kernel/bytes.js';
import { CellKernel } from '../../kernel/cell-kernel.js';
import { Kernel } from '../../kernel/kernel.js';
import type { InputJob } from '../../options/input.js';
import { shortTextPaths } from '../short-text.js';
import { urlCommand } from '../url-command.js';
import { lister } from './list.js';
import { readMasking } from './options.js';
import { type Masking, storeMasker } from './rules.js';

const stores = new WeakMap<Masking['rules'], (cells: CellKernel) => number>();

/** The address of the job's `Masker`. The first call for a kernel must find that empty. */
function maskerIn(cells: CellKernel, job: Masking): number {
  if (!stores.has(job.rules)) stores.set(job.rules, (empty) => storeMasker(empty, job));
  return cells.keep(stores.get(job.rules) as (cells: CellKernel) => number);
}

/** The format `text`, with a finder that also gives cells for the secrets outside URLs. */
function withSecrets(format: Format, job: InputJob & Masking): Format {
  if (!format.withinRecord) return format;
  return {
    ...format,
    finder: ({ wasm }) => wasm.findSecrets,
    storeFields: (cells) => maskerIn(cells, job),
    withinRecord: {
      ...format.withinRecord,
      settled: ({ wasm, search }) => wasm.settledSecrets(search.at),
      context: ({ wasm, search }) => wasm.secretContext(search.at),
    },
  };
}

/** Returns the address of a `MaskedRecords`. */
function storeRecords({ cells, context }: PieceWork, job: Masking): number {
  const { text = '', names = [] } = context.state.layout?.firstRecord ?? {};
  const spans = cells.storeSpans([toLatin1(text), ...names.map((name) => name.trim().replaceAll(' ', '_'))]);
  return cells.storeStructs(MaskedRecords, [{ masker: maskerIn(cells, job), names: spans, columns: names.length }]);
}

function maskPipeline(job: InputJob & Masking): Pipeline {
  const isText = job.records.format === 'text';
  const [list, sink] = job.lists ? lister(job.looks, isText) : [undefined, SPLICE];
  const ofUrls: Step = {
    growth: 1,
    reading: readingOf(job),
    warnings: maskWarnings(job),
    keepsResults: job.lists && !isText,
    prepare: (cells) => maskerIn(cells, job),
    begin:
      ({ cells }) =>
      () => {
        cells.run(cells.wasm.maskCells, maskerIn(cells, job));
        list?.(cells);
      },
  };
  if (isText) return { steps: [ofUrls], sink };
  // A URL may hold what would end it in a text, so a value is masked as a URL first, and is then searched as text.
  const ofValues: Step = {
    ...ofUrls,
    reading: Reading.MASKS,
    deriver: (work) => [work.cells.wasm.deriveSecrets, storeRecords(work, job)],
  };
  // The result of a whole record takes the place of those of its fields, so it has to wait for them.
  return {
    steps: [ofUrls, ofValues, { ...ofValues, reading: Reading.MASKS | Reading.SKIPS_NOTHING, comesLast: true }],
    sink,
  };
}

function shortPaths(job: InputJob & Masking, kernel: Kernel): FastPaths {
  if (job.records.format !== 'text' || job.records.header || job.lists) return {};
  const format = withSecrets(formatOf(job, kernel), job);
  let masker = 0;
  const editor = {
    prepare: (cells: CellKernel) => (masker = maskerIn(cells, job)),
    editCells: (cells: CellKernel) => cells.run(cells.wasm.maskCells, masker),
  };
  return shortTextPaths(editor, format, 0, kernel, job);
}

export const MASK = /* @__PURE__ */ urlCommand({
  name: 'mask',
  masks: true,
  options: ['only', 'name', 'except', 'maskWith', 'list'],
  read: readMasking,
  format: withSecrets,
  pipeline: maskPipeline,
  workload: () => 'cells',
  shortPaths,
  aLineFor: () => 'every value',
});
