import { beforeAll, describe, test } from 'vitest';
import { CASES, expectResult, inputOf } from '../support/cases.js';
import { commandOf, runAll } from '../support/wine.js';

describe.each(CASES)('%s', (_, examples) => {
  let results;
  beforeAll(() => {
    results = runAll(examples.map((example) => ({ command: commandOf(example.cmd), input: inputOf(example) })));
  });

  test.for(examples)('$name', (example, { skip }) => {
    skip(example.needs?.includes('bzip2') === true, "conda-forge's bzip2 for Windows has no program");
    expectResult(example, results[examples.indexOf(example)]);
  });
});
