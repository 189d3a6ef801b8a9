import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { beforeAll, describe, test } from 'vitest';
import { CASES, expectResult, inputOf } from '../support/cases.js';
import { commandOf, runAll } from '../support/wine.js';

/** On Windows, a space in a list of patterns needs a backslash. */
const withSpacesEscaped = (cmd) =>
  cmd.map((word, i) =>
    /^--(?:remove|only|name|except|where|not)$/.test(cmd[i - 1]) ? word.replace(/(?<!\\) /g, '\\ ') : word,
  );

describe.each(CASES)('%s', (_, examples) => {
  let results, folders;
  beforeAll(() => {
    const root = mkdtempSync(join(tmpdir(), 'urlmill-cases-'));
    folders = examples.map(({ files = {} }) => {
      const folder = mkdtempSync(join(root, 'case-'));
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      }
      return folder;
    });
    results = runAll(
      examples.map((example, i) => ({
        command: commandOf(withSpacesEscaped(example.cmd)),
        input: inputOf(example),
        cwd: folders[i],
      })),
    );
    return () => rmSync(root, { recursive: true });
  });

  test.for(examples)('$name', (example, { skip }) => {
    skip(example.needs?.includes('bzip2') === true, "conda-forge's bzip2 for Windows has no program");
    expectResult(example, results[examples.indexOf(example)], folders[examples.indexOf(example)]);
  });
});
