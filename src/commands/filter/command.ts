// `filter`: the records whose items meet the conditions.

import { SPLICE } from '../../formats/step.js';
import { CONDITION_OPTIONS, readConditions } from '../../items/condition-options.js';
import { selectingStep } from '../../items/conditions.js';
import { ITEM_OPTIONS } from '../../items/items.js';
import { rowsWorkload } from '../../items/reader.js';
import { usualField } from '../../items/usual-field.js';
import { urlCommand } from '../url-command.js';

export const FILTER = /* @__PURE__ */ urlCommand({
  name: 'filter',
  usualField,
  takesOneField: true,
  options: [CONDITION_OPTIONS, ITEM_OPTIONS],
  read: readConditions,
  pipeline: (job, kernel, plugins) => ({ steps: [selectingStep(job, kernel, plugins)], sink: SPLICE }),
  workload: rowsWorkload,
});
