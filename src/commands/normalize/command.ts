// `normalize`: each URL as the platform's parser writes it. The kernel does those that are plain.

import { CellFlag, Reading } from '../../../assembly/formats/contract.js';
import { UNRESERVED } from '../../coding/sets.js';
import { readingOf, shapeWarnings } from '../../formats/shapes.js';
import { type PieceWork, SPLICE, type Step } from '../../formats/step.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { InputJob, Notice } from '../../options/input.js';
import { optionName, type OptionReader } from '../../options/reader.js';
import { readResolving, type Resolving } from '../../urls/options.js';
import { NOT_A_URL, toUrl } from '../../urls/parts.js';
import { cellText, escapeStrays, forEachFilled, leadFor } from '../cell-text.js';
import { urlCommand } from '../url-command.js';

/** As in `https://$HOST/` and `https://%s/`. The kernel has passed over those in braces. */
const HOST_PLACEHOLDER = /^[^/]*\/\/[^/?#]*(?:\$|%[sd(](?![\da-f]))/i;

/** Whether the character, put at the index, could make an escape of a `%` that was none. */
function completesEscape(text: string, index: number, char: string): boolean {
  return /%[\da-f]{1,2}$/i.test(text.slice(Math.max(0, index - 2), index) + char);
}

/** RFC 3986 6.2.2. */
function canonical(href: string): string {
  return href.replace(/%[0-9a-f]{2}/gi, (escape: string, index: number) => {
    const char = String.fromCharCode(parseInt(escape.slice(1), 16));
    return UNRESERVED.includes(char) && !completesEscape(href, index, char) ? char : escape.toUpperCase();
  });
}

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
    const isRelative = !url && job.base === undefined && text.startsWith('/');
    if (flags & CellFlag.IN_TEXT && (isRelative || HOST_PLACEHOLDER.test(text))) return;
    if (!url) return context.report('invalid-url', cells.start(cell), reason, 1);
    cells.setResultText(cell, job.canonical ? canonical(url.href) : url.href);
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

function baseNotices(reader: OptionReader<string>): Notice[] {
  if (reader.get('base') === undefined || reader.get('format') !== 'text') return [];
  const message = `in text, ${optionName(reader.spelling, 'base')} resolves a relative link only if it starts with / and has a query or an escape; others are not found`;
  return [{ code: 'base-in-text', message }];
}

export const NORMALIZE = /* @__PURE__ */ urlCommand({
  name: 'normalize',
  options: ['canonical', 'defaultScheme', 'base'],
  read: (reader) => ({
    ...readResolving(reader),
    canonical: reader.boolean('canonical') ?? false,
    notices: baseNotices(reader),
  }),
  pipeline: (job, kernel) => ({ steps: [normalizeStep(job, kernel)], sink: SPLICE }),
  workload: () => 'varying',
  aLineFor: () => 'every value',
});
