// `rewrite`: moves URLs to a new address. The kernel's part is assembly/commands/rewrite/.
import { Rewrite } from '../../../assembly/commands/contract.js';
import { Reading } from '../../../assembly/formats/contract.js';
import { editWarnings } from '../../edits/warnings.js';
import { readingOf, strayQueryWarning } from '../../formats/shapes.js';
import { SPLICE, type Step } from '../../formats/step.js';
import { IF_OPTIONS } from '../../items/condition-options.js';
import { gated } from '../../items/conditions.js';
import { hostMappers } from '../../items/hosts.js';
import { escapeOf } from '../../kernel/boundaries.js';
import type { CellKernel } from '../../kernel/cell-kernel.js';
import { storeRowSet } from '../../kernel/row-set.js';
import type { InputJob } from '../../options/input.js';
import { urlCommand } from '../url-command.js';
import { hostsLeftFinder } from './hosts-left.js';
import { readRewriteJob, REWRITE_OPTIONS, type RewriteJob } from './options.js';

/** The parser decodes a host, and what then stands raw in it could end a field or a string. */
const escapedHost = (host: string): string =>
  host.replace(/[^\w.:%[\]\x80-\uffff-]/g, (char) => escapeOf(char.charCodeAt(0)));

function rewriteStep(job: InputJob & RewriteJob): Step {
  const { map, prefixes, scheme, host, port, hostSpelling } = job;
  const mappers = hostMappers(escapedHost);
  const oldHosts = job.records.format === 'text' ? prefixes.flatMap((prefix) => prefix.host || []) : [];
  const findHostsLeft = oldHosts.length > 0 ? hostsLeftFinder(oldHosts) : undefined;
  const storeMap = (cells: CellKernel): number => (map ? storeRowSet(cells, map) : 0);
  const storePrefixes = (cells: CellKernel): number =>
    cells.storeSpans(prefixes.flatMap(({ key, target }) => [key, target]));
  return {
    growth: 1,
    reading:
      readingOf(job) | (map || prefixes.some(({ target }) => target.includes('&')) ? Reading.MAKES_AMPERSANDS : 0),
    warnings: [strayQueryWarning(job), ...editWarnings(job)],
    keepsMuch: true,
    prepare(cells) {
      cells.keep(storeMap);
      cells.keep(storePrefixes);
    },
    begin(work) {
      const { cells } = work;
      const reportHostsLeft = findHostsLeft?.(work);
      const settings = cells.storeStructs(Rewrite, [
        {
          map: cells.keep(storeMap),
          mapForms: map?.forms ?? 0,
          prefixes: cells.keep(storePrefixes),
          prefixCount: prefixes.length,
          parts: cells.storeSpans([scheme, host, port ? `:${port}` : '']),
          setsPort: port !== undefined,
          hostSpelling,
          hostMapper: cells.addCallbacks(...mappers),
        },
      ]);
      return () => {
        cells.run(cells.wasm.rewriteCells, settings);
        reportHostsLeft?.();
      };
    },
  };
}

export const REWRITE = /* @__PURE__ */ urlCommand({
  name: 'rewrite',
  options: [REWRITE_OPTIONS, IF_OPTIONS],
  read: readRewriteJob,
  pipeline: (job, kernel, plugins) => ({ steps: [gated(rewriteStep(job), job, kernel, plugins)], sink: SPLICE }),
  workload: () => 'cells',
  aLineFor: () => 'every value',
});
