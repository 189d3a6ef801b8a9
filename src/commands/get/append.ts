// `get --append`: each record whole, with the items as new last columns or members.

import { HAS_KEY, TOO_WIDE } from '../../../assembly/contract.js';
import type { Layout, Plugins } from '../../engine/codec.js';
import { describeFields } from '../../formats/header.js';
import type { CellWarning, Task } from '../../formats/task.js';
import { ByteList, fromLatin1 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { UrlJob } from '../url-command.js';
import type { Tabling } from './options.js';
import { RowMaker } from './rows.js';
import { headerOf, labelsOf, reportFormulas, shapeOf, tableSettings, type TableShape } from './table.js';

export function appendTask(job: UrlJob & Tabling, kernel: Kernel, plugins: Plugins): Task {
  const maker = new RowMaker(job, kernel, plugins);
  const { format } = job.records;
  const labels = labelsOf(job);
  const to = format === 'csv' || format === 'jsonl' ? format : 'tsv';
  const shapeFor = ({ separator }: Layout, source?: string): TableShape => ({
    // A file that gets an output of its own passes its name on to that.
    ...shapeOf(job, to, job.notesChange ? source : job.outputName),
    separator: separator || undefined,
  });
  const warnings: CellWarning[] = [
    {
      flag: TOO_WIDE,
      code: 'extra-columns',
      unit: 'record',
      reason: () => 'the record has more columns than the header, so its items do not stand under their names',
    },
    {
      flag: HAS_KEY,
      code: 'existing-key',
      reason: () => `the object already has a key for ${labels.length > 1 ? 'one of ' : ''}${describeFields(labels)}`,
    },
  ];

  /** The names go before the header's last line end. */
  function withNames(header: Uint8Array, layout: Layout): Uint8Array {
    const end = header.length - (/\r?\n?$/.exec(fromLatin1(header.subarray(-2)))?.[0].length ?? 0);
    const out = new ByteList();
    out.append(header.subarray(0, end));
    out.appendText(layout.separator || '\t');
    out.append(headerOf(shapeFor(layout), kernel).subarray(0, -1));
    out.append(header.subarray(end));
    return out.bytes;
  }

  return {
    ...maker.task,
    warnings: [...warnings, ...(maker.task.warnings ?? [])],
    between: (bytes, role, { layout }) => (role === 'header' && layout?.width ? withNames(bytes, layout) : bytes),
    begin(work) {
      const { cells, context, out } = work;
      const layout = context.state.layout as Layout;
      const [table, columnOf] = tableSettings(cells, shapeFor(layout, context.state.source));
      const { settings, make } = maker.begin(work, { ...table, width: layout.width ?? 0 }, columnOf);
      return () => {
        make();
        out.append(cells.writtenSince(cells.run(cells.wasm.appendRows, settings)));
        reportFormulas(job, work, settings);
      };
    },
  };
}
