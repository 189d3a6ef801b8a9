// Every character of a charset, against Java's URLEncoder and URLDecoder.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encode } from '../../src/index.ts';
import { needs, ROOT } from '../support/process.js';
import { withoutTraces } from '../support/reference.js';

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

const LINES = POINTS.map((point) => String.fromCharCode(point)).join('\n');
const SHORT_RUN = ['-XX:TieredStopAtLevel=1', '-XX:-StackTraceInThrowable', '-XX:+UseSerialGC'];
const OPTIONS = { set: 'form', escapeTrailBytes: true, unmappable: 'replace', lines: true };

/** For each charset, our escapes of each character and Java's answers. One run of Java serves all. */
const results = new Map();
let release;
function compareAll() {
  const all = rows.map(([charset]) => [charset, encode(LINES, { ...OPTIONS, charset }).split('\n')]);
  const input = all.flatMap(([charset, ours]) => POINTS.map((point, i) => `${charset} ${point} ${ours[i]}\n`)).join('');
  const java = execFileSync('java', [...SHORT_RUN, join(ROOT, 'test/support/JavaEncoder.java')], {
    input,
    maxBuffer: 2 ** 30,
  });
  const answers = java.toString().split('\n');
  release = answers.shift();
  for (const [charset, ours] of all) results.set(charset, [ours, answers.splice(0, POINTS.length)]);
}

test.for(rows)('%s', ([charset, ...documented], context) => {
  needs(context, 'javac');
  if (results.size === 0) withoutTraces(compareAll);
  const [ours, answers] = results.get(charset);
  const counts = { same: 0, differ: 0, onlyOurs: 0, onlyJava: 0 };
  const unreadable = [];
  answers.forEach((line, i) => {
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
  if (release === '17') expect(Object.values(counts)).toEqual(documented.map(Number));
});
