// `mask`: the masking of `query`, with names that are built in.
import type { Task } from '../../formats/task.js';
import { queryTask, shortEditors } from '../query/command.js';
import { urlCommand } from '../url-command.js';
import { listing } from './list.js';
import { readMasking } from './options.js';

const HAR_NAME = /\.har(?:\.(?:gz|zstd?|xz|bz2))?$/i;
const HAR_WARNING =
  'the cookies and bodies of a HAR file may hold more secrets than their names tell; "A HAR file" in docs/recipes.md drops them';

export const MASK = /* @__PURE__ */ urlCommand({
  name: 'mask',
  usualFormat: 'text',
  options: ['name', 'except', 'maskWith', 'list'],
  read: readMasking,
  task(job, kernel, plugins, format) {
    const task: Task = {
      ...queryTask(job, kernel, plugins, format),
      inspectInput(context) {
        if (HAR_NAME.test(context.state.source)) context.report('har-file', 0, HAR_WARNING);
      },
    };
    return job.output ? listing(task) : task;
  },
  workload: () => 'cells',
  shortPaths: shortEditors,
  aLineFor: () => 'every value',
});
