// The recipes of docs/clusters.md, over two SSH servers that these tests start on the loopback address.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { binOf, ENCODED_LINE, LINE, MANY, needs, ROOT, scratch, shell, until } from '../support/process.js';

const SSHD = '/usr/sbin/sshd';
const [LOCAL, REMOTE, BY_FILE] = readFileSync(join(ROOT, 'docs/clusters.md'), 'utf8')
  .match(/^parallel --.*/gm)
  .map((command) => command.replace(/--block \S+/, '--block 1M'));
const numbered = (line) => Array.from({ length: MANY / 2 }, (_, i) => `${i}${line}`).join('');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A server that takes only the folder's key, and works in a folder of its own. Returns its entry for `ssh_config`. */
async function startHost(folder, name) {
  const [home, port] = [join(folder, name), await freePort()];
  mkdirSync(home);
  symlinkSync(binOf('urlmill'), join(home, 'urlmill'));
  const settings = {
    ListenAddress: `127.0.0.1:${port}`,
    HostKey: join(folder, 'host-key'),
    AuthorizedKeysFile: join(folder, 'key.pub'),
    AuthenticationMethods: 'publickey',
    PermitUserRC: 'no',
    StrictModes: 'no',
    PidFile: 'none',
    SetEnv: `HOME=${home} PATH=${home}:${dirname(process.execPath)}:/usr/bin:/bin`,
    ForceCommand: 'cd && echo "$SSH_ORIGINAL_COMMAND" >> commands && eval "$SSH_ORIGINAL_COMMAND"',
  };
  writeFileSync(
    join(home, 'sshd_config'),
    Object.entries(settings)
      .map((setting) => `${setting.join(' ')}\n`)
      .join(''),
  );
  const server = spawn(SSHD, ['-D', '-e', '-f', join(home, 'sshd_config')], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => server.kill());
  let log = '';
  server.stderr.on('data', (data) => (log += data));
  await until(() => log.includes('listening') || server.exitCode !== null);
  expect(log).toContain('listening');
  return `Host ${name}\n  HostName 127.0.0.1\n  Port ${port}\n`;
}

/** Gives a function that runs a command in the folder, where `host1` and `host2` can be reached. */
async function cluster(folder) {
  // As root, sshd needs the folder that its service would have made.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  for (const key of ['key', 'host-key'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(folder, key)]);
  writeFileSync(join(folder, 'known_hosts'), `* ${readFileSync(join(folder, 'host-key.pub'))}`);
  const hosts = (await startHost(folder, 'host1')) + (await startHost(folder, 'host2'));
  const common = [
    `IdentityFile ${folder}/key`,
    'IdentitiesOnly yes',
    'IdentityAgent none',
    `UserKnownHostsFile ${folder}/known_hosts`,
    'BatchMode yes',
  ];
  writeFileSync(join(folder, 'ssh_config'), `${common.join('\n')}\n${hosts}`);
  return (command) => shell(`HOME=$PWD PARALLEL_SSH="ssh -F $PWD/ssh_config" ${command}`, folder);
}

const tasksOn = (folder, host) =>
  readFileSync(join(folder, host, 'commands'), 'utf8').match(/^exec perl/gm)?.length ?? 0;

describe('GNU parallel', () => {
  beforeEach((context) => needs(context, 'parallel'));

  test('on this machine', () => {
    const folder = scratch({ 'urls.txt': numbered(LINE) });
    expect(shell(`HOME=$PWD ${LOCAL}`, folder).status).toBe(0);
    expect(readFileSync(join(folder, 'encoded.txt'), 'utf8') === numbered(ENCODED_LINE)).toBe(true);
  });

  describe('on two hosts', () => {
    beforeEach((context) => needs(context, SSHD, 'ssh', 'rsync'));

    test('one large file gives the same bytes, and a part that fails fails the whole', async () => {
      const folder = scratch({ 'urls.txt': numbered(LINE) });
      const run = await cluster(folder);
      expect(run(REMOTE)).toMatchObject({ status: 0, err: '' });
      expect(readFileSync(join(folder, 'encoded.txt'), 'utf8') === numbered(ENCODED_LINE)).toBe(true);
      expect(Math.min(tasksOn(folder, 'host1'), tasksOn(folder, 'host2'))).toBeGreaterThan(0);

      writeFileSync(
        join(folder, 'urls.txt'),
        Buffer.concat([numbered(LINE), Buffer.of(0xe9), LINE].map((part) => Buffer.from(part))),
      );
      expect(run(REMOTE.replace('-j 1', '-j 1 --strict'))).toMatchObject({
        status: 1,
        err: expect.stringContaining('not UTF-8'),
      });
    });

    test('many compressed files, a file a task', async () => {
      const folder = scratch();
      const run = await cluster(folder);
      const log = (i, target) => `${i} - - [20/Dec/2026:10:00:00 +0000] "GET ${target} HTTP/1.1" 200 5\n`;
      mkdirSync(join(folder, 'logs'));
      for (const i of [1, 2, 3, 4]) writeFileSync(join(folder, `logs/${i}.gz`), gzipSync(log(i, '/caf%C3%A9')));
      expect(run(BY_FILE)).toMatchObject({ status: 0, err: '' });
      for (const i of [1, 2, 3, 4])
        expect(String(gunzipSync(readFileSync(join(folder, `logs/${i}.decoded.gz`))))).toBe(log(i, '/café'));

      writeFileSync(join(folder, 'logs/1.gz'), gzipSync(log(1, '/')).subarray(0, -3));
      const { status, err } = run(BY_FILE);
      expect([status === 0, err]).toEqual([false, expect.stringContaining('cut short')]);
    });
  });
});
