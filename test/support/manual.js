// The manual's pages, and the examples in them.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { ROOT, scratch } from './process.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const read = (page) => readFileSync(join(ROOT, page), 'utf8');

export const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

/** For what a test looks for itself. If a search finds nothing, the test must not pass for that. */
export function atLeastOne(what, found) {
  if (!found?.length) throw new Error(`the manual has no ${what}`);
  return found;
}

/** `shell(commands, folder)` runs the README's first commands, and gives their output and errors. */
export function expectFirstCommands(shell) {
  const request = (word) => `192.0.2.1 - - [20/Dec/2026:10:00:00 +0000] "GET /s?q=${word} HTTP/1.1" 200 5\n`;
  const folder = scratch({
    'app.log.gz': gzipSync('GET https://me:pw@example.com/?a_token=S token=S\n'),
    'urls.txt': '/a b?utm_id=1&q=x\n',
    'access.log': request('a+b'),
    'access.log.1': request('c'),
    'export.csv.gz': gzipSync('id,url\n1,/a%2Cb\n'),
  });
  execFileSync('zstd', ['-q', 'urls.txt'], { cwd: folder });
  const [commands] = atLeastOne('commands', blocks('README.md', 'sh'));
  expect(shell(commands, folder)).toMatchObject({ status: 0, out: '1\t/s\ta b\n1\t/s\tc\n', err: '' });
  const textOf = (name) => String((name.endsWith('.gz') ? gunzipSync : Buffer.from)(readFileSync(join(folder, name))));
  expect(['safe.log.gz', 'clean.txt', 'decoded.csv.gz', 'encoded.txt'].map(textOf)).toEqual([
    'GET https://me:REDACTED@example.com/?a_token=REDACTED token=REDACTED\n',
    '/a b?q=x\n',
    'id,url\n1,"/a,b"\n',
    '%2Fa%20b%3Futm_id%3D1%26q%3Dx\n',
  ]);
}
