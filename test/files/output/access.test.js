// A file that is replaced is never open to more people than it was, and an input that is replaced is on the disk.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { copyCommand, needs, needsLinux, scratch, shell } from '../../support/process.js';

const WITHOUT_PROGRAMS = "require('node:child_process').spawnSync = () => ({ status: null });";

/** What `getfacl` shows before and after a command, and what that says. */
function accessAround(setUp, command, spy = '') {
  const folder = scratch({ 'a\nfile': 'a b', 'spy.cjs': spy });
  const script = `file=$'a\\nfile'; ${setUp}; getfacl -n "$file" > before
    NODE_OPTIONS='-r ./spy.cjs' urlmill ${command} -o "$file" && getfacl -n "$file" > after`;
  const { status, err } = shell(script, folder);
  const [before, after, text] = ['before', 'after', 'a\nfile'].map((name) => readFileSync(join(folder, name), 'utf8'));
  expect([status, text.trim(), readdirSync(folder).filter((name) => name.endsWith('.tmp'))]).toEqual([0, 'a%20b', []]);
  return { before, after, err };
}

const ONE_USER = 'chmod 600 "$file"; setfacl -m u:12345:rw "$file"';

describe.each([
  ["GNU's programs", ''],
  ['no programs', WITHOUT_PROGRAMS],
])('with %s', (_, spy) => {
  test.for([
    ['a list that lets one user in', ONE_USER],
    ['a list that keeps one user out', 'chmod 644 "$file"; setfacl -m u:12345:- "$file"'],
    ['no list, in a folder that hands one down', 'chmod 640 "$file"; setfacl -d -m u:12345:rw .'],
    ['no list', 'chmod 2674 "$file"'],
  ])('a file with %s stays so', ([, setUp], context) => {
    needs(context, 'setfacl');
    const { before, after, err } = accessAround(setUp, 'encode "$file"', spy);
    expect([after, err]).toEqual([before, '']);
  });

  test('so does an output that is no input', (context) => {
    needs(context, 'setfacl');
    const { before, after, err } = accessAround(ONE_USER, 'encode -t "a b"', spy);
    expect([after, err]).toEqual([before, '']);
  });
});

test('where neither way will do, the group loses its access, with a warning', (context) => {
  needs(context, 'setfacl');
  const { after, err } = accessAround(`${ONE_USER}; ln "$file" twin`, 'encode "$file"', WITHOUT_PROGRAMS);
  expect(after).toContain('user::rw-\ngroup::---\nother::---\n');
  expect(err).toMatch(/^urlmill: warning: a\\nfile: its mode is now 600 and not 660/);
});

test("a group that is not the user's own is not swapped for one that is", ({ skip }) => {
  needsLinux();
  skip(process.getuid() !== 0, 'only root can make such a file');
  const folder = scratch({ alone: 'a b', linked: 'a b' });
  copyCommand(folder);
  const drop = "process.setgroups([]); process.setgid(65534); process.setuid(65534); require('./urlmill.cjs')";
  const script = `chmod 777 .; chown 65534:12345 alone linked; chmod 640 alone linked; ln linked twin
    for file in alone linked; do node -e "${drop}" urlmill encode $file -o $file; done; stat -c '%a %g' alone linked; cat alone linked twin`;
  expect(shell(script, folder)).toMatchObject({
    out: '640 12345\n600 65534\na%20ba%20ba b',
    err: 'urlmill: warning: linked: its mode is now 600 and not 640, since its group could not be kept\n',
  });
});

test.each([
  ['file', 'sync file\nrename\nsync folder\n'],
  ['other', 'rename\n'],
  ['new', 'rename\n'],
])('what waits for the disk with the output %s', (output, steps) => {
  const spy = `const fs = require('node:fs'), { fsync, rename, renameSync } = fs;
    const after = (step, done) => (error) => (fs.writeSync(1, step + '\\n'), done(error));
    fs.fsync = (fd, done) => fsync(fd, after(fs.fstatSync(fd).isDirectory() ? 'sync folder' : 'sync file', done));
    fs.rename = (from, to, done) => rename(from, to, after('rename', done));
    fs.renameSync = (from, to) => (renameSync(from, to), fs.writeSync(1, 'rename\\n'));`;
  const folder = scratch({ file: 'a b', other: 'old', 'spy.cjs': spy });
  expect(shell(`NODE_OPTIONS='-r ./spy.cjs' urlmill encode file -o ${output}`, folder)).toMatchObject({
    status: 0,
    out: steps,
  });
});
