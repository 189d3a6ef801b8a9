// Pipes, redirections and terminals.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { describeProgress } from '../../src/cli/progress-bar.ts';
import { ENCODED_LINE, LINE, MANY, needs, ROOT, scratch, shell, start, until } from '../support/process.js';

test.each(['encode -j 1', 'encode -j 2', 'parse'])('%s | head ends quietly', (command) => {
  const result = shell(`yes 'a b' | urlmill ${command} | head -c 30000000 | wc -c; echo \${PIPESTATUS[1]}`, scratch());
  expect(result).toMatchObject({ out: '30000000\n0\n', err: '' });
});

test('each line is shown as it arrives, before the pool starts and after', async () => {
  const running = start(['decode', '-j', '2']);
  let expected = '';
  for (const [sent, shown] of [
    ['a%20\n', 'a \n'],
    ['%41\r\n%4', 'A\r\n'],
    ['2\n', 'B\n'],
    [ENCODED_LINE.repeat(MANY), LINE.repeat(MANY)],
    ['%43\n', 'C\n'],
  ]) {
    running.child.stdin.write(sent);
    expected += shown;
    await until(() => running.out === expected);
  }
  running.child.stdin.end();
  expect([(await running.ended).status, running.err]).toEqual([0, '']);
});

test('a failure ends the command while its input stays open', async () => {
  const running = start(['decode', '--strict', '-j', '3']);
  running.child.stdin.write(`${ENCODED_LINE.repeat(MANY)}%zz\n`);
  expect((await running.ended).status).toBe(1);
});

test('a reader that takes nothing stops the reading', async () => {
  const running = start(['encode', '-j', '2']);
  running.child.stdout.pause();
  const input = Buffer.from(LINE.repeat(10 * MANY));
  let taken = false;
  running.child.stdin.end(input, () => (taken = true));
  await sleep(1500);
  expect(taken).toBe(false);
  running.child.stdout.resume();
  expect([(await running.ended).status, running.out.length]).toEqual([0, ENCODED_LINE.length * 10 * MANY]);
});

test('>> appends, and redirected input is read from its offset to its end', () => {
  const folder = scratch({ in: `header\n${LINE.repeat(MANY)}`, out: 'first\n' });
  expect(shell('{ read -r header; urlmill encode -j 2 >> out; cat; } < in', folder)).toMatchObject({
    status: 0,
    out: '',
    err: '',
  });
  expect(readFileSync(join(folder, 'out'), 'utf8') === `first\n${ENCODED_LINE.repeat(MANY)}`).toBe(true);
});

test('process substitution, a FIFO whose writer comes late, and a file that claims to be empty', () => {
  const script = `mkfifo fifo; (sleep 0.5; echo 'c d' > fifo) &
    urlmill encode <(echo 'a b') fifo; urlmill encode /proc/version | urlmill decode | cmp - /proc/version`;
  expect(shell(script, scratch())).toMatchObject({ status: 0, out: 'a%20b\nc%20d\n', err: '' });
});

test('an endless line is refused by the commands that need whole lines', () => {
  for (const command of ['normalize -j 2', 'encode --field 1']) {
    const result = shell(`{ echo; echo; tr '\\0' x < /dev/zero; } | urlmill ${command}`, scratch());
    expect(result).toMatchObject({ status: 1, out: '\n\n', err: expect.stringMatching(/line 3.*64 MiB/) });
  }
});

test('--progress without a terminal writes plain lines', () => {
  const result = shell('urlmill encode --progress in empty | wc -c', scratch({ in: LINE.repeat(MANY), empty: '' }));
  expect(result).toMatchObject({
    out: `${ENCODED_LINE.length * MANY}\n`,
    err: expect.stringMatching(/^([ -~]*\n)*\[#+\] 100%.*\n$/),
  });
});

test('on a terminal, progress shows after a second and never amid data', (context) => {
  needs(context, 'script');
  const commands = ['urlmill encode -o a', 'urlmill encode --no-progress -o b', 'urlmill encode --progress'];
  const onTerminal = (command, i) => `TERM=xterm script -qec "(echo 'a b'; sleep 3) | ${command}" /dev/null > ${i} &`;
  const folder = scratch();
  shell(`${commands.map(onTerminal).join('\n')} wait`, folder);
  const [shown, unwanted, amidData] = commands.map((_, i) => readFileSync(join(folder, String(i)), 'utf8'));
  expect(shown).toMatch(/^\r4 B {2}\d B\/s/);
  expect(shown.endsWith('\r\x1b[K')).toBe(true);
  expect(unwanted).toBe('');
  expect(amidData).toBe('a%20b\r\n');
});

test('the bar shows share, rate and time left, and fits the terminal', () => {
  const progress = { bytesRead: 5e8, bytesWritten: 0, totalBytes: 2e9 };
  expect(describeProgress(progress, 25, 80)).toBe(
    '[######------------------]  25%  500 MB of 2 GB  20 MB/s  1:15 left',
  );
  for (let columns = 2; columns < 80; columns++)
    expect(describeProgress(progress, 25, columns).length).toBeLessThan(columns);
});

test('check exits 1 with a finding, also where the reader has closed the pipe', () => {
  const folder = scratch({ in: '%zz\n'.repeat(100_000) });
  expect(shell('urlmill check in | head -n 1 > /dev/null; echo ${PIPESTATUS[0]}', folder)).toMatchObject({
    out: '1\n',
    err: '',
  });
});

test('an error that is kept does not keep the objects of the calls that led to it', () => {
  const code = `import { decode } from '${join(ROOT, 'dist/index.js')}';
    let kept;
    const watched = new WeakRef({ fail() { decode('%zz', { strict: true }); } });
    try { watched.deref().fail(); } catch (error) { kept = error; }
    await new Promise(setImmediate);
    gc();
    console.log(kept.code, watched.deref());`;
  expect(shell('node --expose-gc kept.mjs', scratch({ 'kept.mjs': code })).out).toBe('malformed-escape undefined\n');
});
