// `parse`: each URL's decoded parts as a line of JSON.

import { BARE_QUERY, HAS_VALUE } from '../../assembly/contract.js';
import type { Plugins } from '../job/plugins.js';
import type { ByteList } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import type { PieceWork, Task } from '../records/task.js';
import { cellText, forEachFilled, reportTabbed, schemeFor, tabbedFlag } from './cell-text.js';
import { codersFor, componentDecoder } from './components.js';
import { NOT_A_URL, partsOf } from './parse.js';
import { segmentsOf } from './path.js';
import { pairsOf } from './query.js';
import { escapeStrays } from './stray-bytes.js';
import type { ParseJob } from './url-job.js';

/** A list is decoded and written this much at a time. Its items take a hundred times the memory of their text. */
const SLICE_UNITS = 16 * 1024;

export function parseTask(job: ParseJob, kernel: Kernel, plugins: Plugins): Task {
  const { separators, charset, base, defaultScheme } = job;
  const coders = codersFor(plugins);
  const decode = componentDecoder(coders, false, charset);
  const decodeForm = componentDecoder(coders, true, charset);
  const json = JSON.stringify;
  /** Not turned into bytes yet: that is cheaper for many rows at once. */
  let pending = '';

  function flush(out: ByteList): void {
    out.appendText(pending);
    pending = '';
  }

  /** Each slice of the text but the first starts with one of the `marks`. */
  function writeList(out: ByteList, text: string, marks: string, itemsOf: (slice: string) => unknown[]): void {
    let joint = '';
    pending += '[';
    for (let start = 0, end; start < text.length; start = end) {
      for (end = start + SLICE_UNITS; end < text.length && !marks.includes(text.charAt(end));) end++;
      const items = json(itemsOf(text.slice(start, end))).slice(1, -1);
      if (items === '') continue;
      pending += joint + items;
      joint = ',';
      if (pending.length > SLICE_UNITS) flush(out);
    }
    pending += ']';
  }

  function writeQuery(out: ByteList, query: string): void {
    pending += '"query":';
    writeList(out, query, separators, (slice) => pairsOf(slice, separators, decodeForm));
  }

  function writeMembers({ cells, context, out }: PieceWork, cell: number): void {
    const url = escapeStrays(cellText(cells, cell, kernel));
    const isTabbed = (cells.flags(cell) & tabbedFlag(job)) !== 0;
    if (!isTabbed && (job.form || cells.flags(cell) & BARE_QUERY)) return writeQuery(out, url);
    const parts = isTabbed ? undefined : partsOf(schemeFor(cells, cell, url, defaultScheme) + url, charset, base);
    if (!parts) {
      if (job.strict && !isTabbed) context.report('invalid-url', cells.start(cell), NOT_A_URL);
      pending += `"url":${json(url)},"error":${json(NOT_A_URL)}`;
      return;
    }
    const { scheme, host, port, path, query, fragment } = parts;
    pending += `"url":${json(url)},"scheme":${json(scheme)},"host":${json(host)},"port":${json(port)},"path":`;
    writeList(out, path, '/', (slice) => segmentsOf(slice, decode));
    pending += ',';
    writeQuery(out, query);
    pending += `,"fragment":${fragment === undefined ? 'null' : json(decode(fragment))}`;
  }

  return {
    style: 'reports',
    growth: 1,
    begin: (work) => () => {
      pending = '';
      forEachFilled(work.cells, HAS_VALUE, (cell) => {
        pending += '{';
        writeMembers(work, cell);
        pending += '}\n';
      });
      flush(work.out);
      reportTabbed(work, job);
    },
  };
}
