// `mask`: the masking of `query`, with names that are built in.
import { WHOLE_INPUT } from '../../errors/faults.js';
import { SPLICE } from '../../formats/step.js';
import { kindOfFile } from '../../options/file-names.js';
import { queryPipeline, shortEditors } from '../query/command.js';
import { urlCommand } from '../url-command.js';
import { listSink } from './list.js';
import { readMasking } from './options.js';

const HAR_WARNING =
  'the cookies and bodies of a HAR file may hold more secrets than their names tell; "A HAR file" in docs/recipes.md drops them';

export const MASK = /* @__PURE__ */ urlCommand({
  name: 'mask',
  usualFormat: 'text',
  options: ['name', 'except', 'maskWith', 'list'],
  read: readMasking,
  pipeline(job, kernel, plugins, format) {
    const { steps } = queryPipeline(job, kernel, plugins, format);
    return { steps, sink: job.output ? listSink(job.edits.scope?.spared ?? []) : SPLICE };
  },
  wrap: (codec) => ({
    ...codec,
    open(head, ended, context) {
      const length = codec.open?.(head, ended, context);
      if (length !== undefined && kindOfFile(context.state.source) === 'har')
        context.report('har-file', WHOLE_INPUT, HAR_WARNING);
      return length;
    },
  }),
  workload: () => 'cells',
  shortPaths: shortEditors,
  aLineFor: () => 'every value',
});
