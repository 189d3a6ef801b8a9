// What cmd.exe and PowerShell make of a command line, and what urlmill makes of that.

import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectFirstCommands } from '../support/manual.js';
import { binOf, scratch } from '../support/process.js';
import { commandOf, PACKERS, PWSH, runAll, shimsFor, urlmill, windowsPath } from '../support/wine.js';

test("the README's first commands in cmd.exe", () => {
  // npm's own script passes its arguments on like this, but with a `goto` that Wine's cmd.exe does not survive.
  const path = [windowsPath(scratch({ 'urlmill.cmd': `@node "${windowsPath(binOf('urlmill'))}" %*\r\n` })), PACKERS];
  expectFirstCommands((commands, cwd) => {
    // In a batch file, only `call` comes back from another.
    writeFileSync(join(cwd, 'first.cmd'), commands.replace(/^(.+)\n/gm, '@call $1\r\n'));
    return runAll([{ command: ['cmd.exe', '/c', 'first.cmd'], cwd, path }])[0];
  });
});

// PowerShell for Windows does not run under Wine. That for Linux has the same parser, and takes npm's script too.
function inPowerShell(commands, shims, cwd) {
  const env = { ...process.env, PATH: [shims, process.env.PATH].join(delimiter) };
  const { status, stdout, stderr } = spawnSync(PWSH, ['-NoProfile', '-Command', commands], {
    cwd,
    env,
    encoding: 'utf8',
  });
  return { status, out: stdout, err: stderr };
}

test("the README's first commands in PowerShell", async () => {
  const shims = await shimsFor('urlmill', binOf('urlmill'));
  expectFirstCommands((commands, cwd) => inPowerShell(commands, shims, cwd));
});

test('PowerShell turns the commas of a list into spaces, unless the list is in quotes', async () => {
  const folder = scratch({ 'show.js': '#!/usr/bin/env node\nconsole.log(JSON.stringify(process.argv.slice(2)));' });
  const { out } = inPowerShell(
    'show param:q,host "Page URL",ref "a,b"',
    await shimsFor('show', join(folder, 'show.js')),
  );
  expect(JSON.parse(out)).toEqual(['param:q host', 'Page URL ref', 'a,b']);
});

describe('a list with spaces for its commas', () => {
  const URL = 'http://a.example/p?q=1&a+b=2&key=K&api%20key=A#f';
  const csv = ['get', 'path', '--format', 'csv', '--field'];
  const json = ['get', 'path', '--format', 'jsonl', '--field'];

  test.each([
    [['get', 'path param:q'], URL, '/p\t1\n', ''],
    [['get', 'param:q host'], URL, '1\ta.example\n', ''],
    [['get', 'param:q param:a b host'], URL, '1\t2\ta.example\n', ''],
    [['get', 'param:q host,path'], URL, '\t/p\n', ''],
    [['get', 'param:no such'], URL, '\n', ''],
    [[...csv, '1 3'], '/a,/b,/c\n', '/a\t/c\n', ''],
    [[...csv, 'url ref'], 'url,ref,url ref\n/a,/b,/c\n', '/c\n', ''],
    [[...json, 'a.b c'], '{"a":{"b c":"/a"}}\n', '/a\n', ''],
    [['encode', '--part', 'path values'], '/a b?c d=e f', '/a%20b?c d=e%20f', ''],
    [['query', '--drop', 'query fragment'], URL, 'http://a.example/p', ''],
    [['query', '--remove', 'a\\ b'], URL, URL.replace('&a+b=2', ''), ''],
  ])('%j on %j', (args, input, out, err) => {
    expect(urlmill(args, { input })).toMatchObject({ status: 0, out, err });
  });

  test.each([
    ['query', '--remove', 'q key'],
    ['mask', '--only', 'q key'],
  ])('%s %s refuses to guess, and shows both spellings', (...args) => {
    const { status, err } = urlmill(args, { input: URL });
    expect([status, err]).toEqual([2, expect.stringMatching(/"q,key".*"q\\ key"/)]);
  });
});

describe('wildcards', () => {
  function logs() {
    const cwd = scratch();
    for (const folder of ['one', 'two', 'three']) mkdirSync(join(cwd, folder));
    for (const name of ['b.log', 'A.LOG', 'a.log.1', '[c] (1).log', 'one/x', 'two/x', 'é.txt'])
      writeFileSync(join(cwd, name), `${name}\n`);
    return cwd;
  }

  test.each([
    [['*.log'], ['[c] (1).log', 'A.LOG', 'b.log']],
    [
      ['b*', 'a.log*'],
      ['b.log', 'A.LOG', 'a.log.1'],
    ],
    [['?.txt'], ['é.txt']],
    [['[c] (?).log'], ['[c] (1).log']],
    [['*\\x'], ['one/x', 'two/x']],
    [['./t*/*'], ['two/x']],
    [['FOLDER\\b*'], ['b.log']],
    [['\\\\?\\FOLDER\\b*'], ['b.log']],
  ])('%j', (patterns, names) => {
    const cwd = logs();
    const result = urlmill(['decode', ...patterns.map((pattern) => pattern.replace('FOLDER', windowsPath(cwd)))], {
      cwd,
    });
    expect(result).toMatchObject({ status: 0, out: `${names.join('\n')}\n`, err: '' });
  });

  test('one that matches nothing is a missing file', () => {
    expect(urlmill(['decode', 'b*', '*.csv'], { cwd: logs() })).toMatchObject({
      status: 1,
      err: expect.stringMatching(/cannot read \*\.csv: no such file/),
    });
  });

  test('a text is no file', () => {
    const cwd = logs();
    expect(urlmill(['decode', '-t', '*.log'], { cwd }).out).toBe('*.log\n');
    expect(urlmill(['inspect', '--json', 'b*'], { cwd }).out).toContain('b%2A');
  });

  test('urlenc reads the first match, and says so', () => {
    const [result] = runAll([{ command: commandOf(['urlenc', '-d', '?.log']), cwd: logs() }]);
    expect(result).toMatchObject({ out: 'A.LOG\n', err: expect.stringContaining('not "b.log"') });
  });
});
