// `normalize`: each URL as the platform's parser writes it. The kernel does those that are plain.

import { CellFlag } from '../../../assembly/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import { UNRESERVED } from '../../coding/sets.js';
import { readingOf, shapeWarnings } from '../../formats/shapes.js';
import { type PieceWork, SPLICE, type Step } from '../../formats/step.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { InputJob } from '../../options/input.js';
import { canonical } from '../../urls/canonical.js';
import { readResolving, type Resolving } from '../../urls/options.js';
import { NOT_A_URL, toUrl } from '../../urls/parts.js';
import { cellText, escapeStrays, forEachFilled, leadFor } from '../cell-text.js';
import { urlCommand } from '../url-command.js';

/** As in `https://$HOST/` and `https://%s/`. The kernel has passed over those in braces. */
const HOST_PLACEHOLDER = /^[^/]*\/\/[^/?#]*(?:\$|%[sd(](?![\da-f]))/i;

function normalizeStep(job: InputJob & Resolving & { canonical: boolean }, kernel: Kernel): Step {
  const reason = job.strict ? NOT_A_URL : `${NOT_A_URL}, so copied as it is`;

  function normalize({ cells, context }: PieceWork, cell: number): void {
    const flags = cells.flags(cell);
    const text = escapeStrays(cellText(cells, cell, kernel));
    // The parser would take a log's backslash for a slash.
    const url =
      flags & (CellFlag.BACKSLASHED | CellFlag.BARE_QUERY)
        ? undefined
        : toUrl(leadFor(cells, cell, text, job.defaultScheme) + text, job.base);
    const isRelative = !url && job.base === undefined && !/^[a-z][a-z\d+.-]*:/i.test(text);
    if (flags & CellFlag.IN_TEXT && (isRelative || HOST_PLACEHOLDER.test(text))) return;
    if (!url) return context.report('invalid-url', cells.start(cell), reason, 1);
    // The parser decodes a host, and a quote would end a log's field.
    const href = job.records.format === 'log' ? url.href.replaceAll('"', '%22') : url.href;
    cells.setResultText(cell, job.canonical ? canonical(href) : href);
  }

  return {
    growth: 1,
    // The parser decodes a host, and a base may have a query.
    reading: readingOf(job) | Reading.REWRITES | Reading.MAKES_AMPERSANDS,
    warnings: shapeWarnings(job),
    begin(work) {
      const { cells } = work;
      const unreserved = job.canonical ? cells.storeWords(asciiSet(UNRESERVED)) : 0;
      return () => {
        cells.run(cells.wasm.normalizeCells, unreserved);
        forEachFilled(cells, CellFlag.DEFERRED, (cell) => normalize(work, cell));
      };
    },
  };
}

export const NORMALIZE = /* @__PURE__ */ urlCommand({
  name: 'normalize',
  options: ['canonical', 'defaultScheme', 'base'],
  read: (reader) => ({
    ...readResolving(reader),
    canonical: reader.boolean('canonical') ?? false,
  }),
  pipeline: (job, kernel) => ({ steps: [normalizeStep(job, kernel)], sink: SPLICE }),
  workload: () => 'varying',
  aLineFor: () => 'every value',
});
