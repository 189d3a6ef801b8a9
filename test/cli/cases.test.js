import { describe, test } from 'vitest';
import { CASES, expectResult, inputOf } from '../support/cases.js';
import { run } from '../support/command.js';
import { needs, scratch } from '../support/process.js';

describe.each(CASES)('%s', (_, examples) => {
  test.for(examples)('$name', async (example, context) => {
    needs(context, ...(example.needs ?? []));
    const cwd = example.files && scratch(example.files);
    expectResult(example, await run(example.cmd, { input: inputOf(example), cwd }), cwd);
  });
});
