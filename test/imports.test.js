// ESLint holds the order of the folders. This holds the order within each.

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/process.js';

test('no file imports itself by way of others', () => {
  const importsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g)].map(([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
  const cleared = new Set();
  const visit = (file, trail) => {
    expect(trail).not.toContain(file);
    if (!cleared.has(file)) for (const imported of importsOf(file)) visit(imported, [...trail, file]);
    cleared.add(file);
  };
  const sources = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  for (const name of sources) visit(join(ROOT, 'src', name), []);
  expect(cleared.size).toBeGreaterThan(sources.length);
});
