// A filter on a log's status passes over most lines. It gives what the general way gives, which a pattern with letters forces.

import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { urlmill } from '../support/command.js';
import { fileOutcome, jobOf } from '../support/outcome.js';
import { scratch } from '../support/process.js';

const FIRST = '192.0.2.1 - - [01/Jan/2026:00:00:00 +0000] "GET /first HTTP/1.1" 404 5\n';
const line = fc
  .tuple(
    fc.constantFrom('a - - [t] ', 'a - - [t] ', 'a\t[t] ', '# [t] ', 'a "b" [t] ', ''),
    fc.constantFrom(
      '"GET /a?b HTTP/1.1"',
      '"POST /404 HTTP/2.0"',
      '"GET /\\" 404 b HTTP/1.1"',
      '"-"',
      '"x?y"',
      '"GET /a?b',
      '',
    ),
    fc.constantFrom(' 200', ' 200', ' 404', ' 403', ' 040', ' 0', ' -', ' 2000', ' 404x', '  404', '\t404', ''),
    fc.constantFrom(' 404 "-" "Bot"', ' 5', ''),
    fc.constantFrom('\n', '\n', '\r\n', '\r'),
  )
  .map((parts) => parts.join(''));
const condition = fc.constantFrom(
  { where: { 'field:status': '404' } },
  { where: { 'field:status': ['4*', '0'] }, not: { 'field:status': '*3' } },
  { not: { 'field:status': '200' } },
);
const last = fc.constantFrom([], [['count', { items: 'path' }]], [['unique']], [['query', { remove: 'b' }]]);

test('a filter on the status gives the same records and warnings in both ways', () => {
  const input = join(scratch(), 'in');
  const property = fc.asyncProperty(
    fc.array(line, { maxLength: 40 }),
    condition,
    last,
    async (lines, wanted, steps) => {
      writeFileSync(input, (FIRST + lines.join('')).slice(0, -1));
      const outcomeOf = (options) =>
        fileOutcome(jobOf([['filter', options], ...steps], { format: 'log' }), input, {
          jobs: 1,
          tuning: { shardBytes: 200 },
        });
      expect(await outcomeOf(wanted)).toEqual(
        await outcomeOf({ ...wanted, not: { 'field:status': [wanted.not?.['field:status'] ?? [], 'none'].flat() } }),
      );
    },
  );
  return fc.assert(property);
});

test('the lines that are passed over count as read', async () => {
  const input = (FIRST + FIRST.replace('404', '200').repeat(9)).repeat(5000);
  const args = 'filter --where field:status=404 then count path --stats'.split(' ');
  expect(await urlmill(args, { input })).toMatchObject({
    out: '5000\t/first\n',
    err: expect.stringContaining('50000 records read, 5000 kept'),
  });
});
