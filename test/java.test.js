// Every character of a charset, against Java's URLEncoder and URLDecoder.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encode } from '../src/index.ts';
import { isInstalled, ROOT } from './support/process.js';

const POINTS = Array.from({ length: 0xff80 }, (_, i) => 0x80 + i).filter((point) => point < 0xd800 || point > 0xdfff);
const rows = readFileSync(join(ROOT, 'docs/compatibility.md'), 'utf8')
  .split('### Legacy charsets in Java')[1]
  .split('\n## ')[0]
  .match(/^\| `.*/gm)
  .map((row) =>
    row
      .split('|')
      .slice(1, 6)
      .map((cell) => cell.replace(/[`,]/g, '').trim()),
  );

const isJava17 = isInstalled('javac') && execFileSync('javac', ['--version']).toString().startsWith('javac 17.');

test.runIf(isInstalled('javac')).each(rows)('%s', (charset, ...documented) => {
  const lines = POINTS.map((point) => String.fromCharCode(point)).join('\n');
  const options = { charset, set: 'form', escapeTrailBytes: true, unmappable: 'replace', lines: true };
  const ours = encode(lines, options).split('\n');
  const input = POINTS.map((point, i) => `${point} ${ours[i]}\n`).join('');
  const java = execFileSync('java', [join(ROOT, 'test/support/JavaEncoder.java'), charset], {
    input,
    maxBuffer: 2 ** 30,
  });

  const counts = { same: 0, differ: 0, onlyOurs: 0, onlyJava: 0 };
  const unreadable = [];
  java
    .toString()
    .trim()
    .split('\n')
    .forEach((line, i) => {
      const [theirs, readsBack] = line.split(' ');
      const mine = ours[i] === '%3F' ? '-' : ours[i];
      if (mine !== '-' && theirs !== '-') counts[mine === theirs ? 'same' : 'differ']++;
      else if (mine !== theirs) counts[mine === '-' ? 'onlyJava' : 'onlyOurs']++;
      if (mine === theirs && mine !== '-' && readsBack !== 'true') unreadable.push(POINTS[i]);
    });
  // In Japanese, the yen sign and the overline share their bytes with ASCII characters.
  expect(unreadable.length).toBeLessThan(3);
  expect(counts.same).toBeGreaterThan(0.98 * Number(documented[0]));
  // Java's tables change a little from one release to the next.
  if (isJava17) expect(Object.values(counts)).toEqual(documented.map(Number));
});
