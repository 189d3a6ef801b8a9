// The packed package in Bun, Deno and Cloudflare's workerd, whose binaries come from their npm packages.

import { build } from 'esbuild';
import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ENCODED_LINE, LINE, MANY, ROOT } from '../support/process.js';

const app = mkdtempSync(join(tmpdir(), 'urlmill-runtimes-'));
const env = {
  ...process.env,
  DENO_DIR: join(app, '.deno'),
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
};
const sh = (command, cwd = app) =>
  execSync(command, { cwd, env, maxBuffer: 2 ** 30, stdio: 'pipe', timeout: 300_000 }).toString();

const isArm = process.arch === 'arm64';
/** Each runtime's package for Linux, and its program in that. */
const BINARIES = {
  bun: [`@oven/bun-linux-${isArm ? 'aarch64' : 'x64'}`, '1', 'bin/bun'],
  deno: [`@deno/linux-${process.arch}-glibc`, '2', 'deno'],
  workerd: [`@cloudflare/workerd-linux-${isArm ? 'arm64' : '64'}`, '1', 'bin/workerd'],
};
const programOf = (name) => join(app, 'node_modules', BINARIES[name][0], BINARIES[name][2]);

const PORTABLE = `import * as main from 'urlmill'; import * as core from 'urlmill/core'; import * as compat from 'urlmill/compat';
  export async function results() {
    const streamed = new Blob(['a b\\n']).stream().pipeThrough(core.encodeStream());
    const { data } = core.createEncoder().column(new TextEncoder().encode('a/'), Int32Array.of(0, 1, 2));
    return [
      core.decode('caf%C3%A9'), core.createEncoder().many(['é', ' ']).join(), new TextDecoder().decode(data),
      await new Response(streamed).text(), main.encode('中', { charset: 'gbk' }), compat.encodeURIComponent('é'),
      main.decode('1,a%2Cb', { format: 'csv', field: 2 }), main.editQuery('/?b&utm_a&a', { remove: 'utm_*', sort: true }),
    ].join('|');
  }`;
/** Enough to start the pool, and packed still enough for a helper program to read the file itself. */
const NOISE = Array.from({ length: 1_000_000 }, (_, i) => `${(Math.sin(i) * 1e15).toFixed()}%20\n`).join('');
const RESULTS = 'café|%C3%A9,%20|a%2F|a%20b\n|%D6%D0|%C3%A9|1,"a,b"|/?a&b';

beforeAll(() => {
  const tarball = sh(`npm pack --silent --pack-destination "${app}"`, ROOT).trim().split('\n').at(-1);
  writeFileSync(join(app, 'package.json'), '{"private": true, "type": "module"}');
  sh(
    `npm install --ignore-scripts ./${tarball} ${Object.values(BINARIES)
      .map(([name, major]) => `${name}@${major}`)
      .join(' ')}`,
  );
  sh(`chmod +x ${Object.keys(BINARIES).map(programOf).join(' ')}`);
  writeFileSync(join(app, 'portable.js'), PORTABLE);
  writeFileSync(join(app, 'large'), LINE.repeat(3 * MANY));
  writeFileSync(join(app, 'large.gz'), gzipSync(LINE.repeat(MANY)));
  writeFileSync(join(app, 'noise'), NOISE);
  sh('gzip -1k noise && zstd -q noise && xz -0k noise');
});

afterAll(() => rmSync(app, { recursive: true, force: true }));

describe.each([
  ['bun', 'run'],
  ['deno', 'run -A'],
])('%s', (name, run) => {
  test('values and streams', () => {
    writeFileSync(join(app, 'print.js'), "import { results } from './portable.js'; console.log(await results());");
    expect(sh(`${programOf(name)} ${run} print.js`)).toBe(`${RESULTS}\n`);
  });

  test('files, with threads asked for', () => {
    const program = `import { decodeFile, encodeFile, runBuffer } from 'urlmill/node';
      const { length } = await runBuffer('normalize', new TextEncoder().encode('HTTP://a\\n'.repeat(1e6)), { jobs: 2 });
      if (length !== 1e7) throw new Error(String(length));
      await encodeFile('large', 'out', { jobs: 2, nfc: true });
      await encodeFile('large.gz', 'out.gz');
      await decodeFile('out.gz', 'back');`;
    writeFileSync(join(app, 'files.js'), program);
    sh(`${programOf(name)} ${run} files.js`);
    const read = (file) => readFileSync(join(app, file), 'utf8');
    expect([read('out') === ENCODED_LINE.repeat(3 * MANY), read('back') === LINE.repeat(MANY)]).toEqual([true, true]);
  });

  test.each(['noise', '< noise', 'noise.gz', '< noise.gz', 'noise.zst', 'noise.xz'])(
    'decode -j 2 %s, to a pipe and to files',
    (input) => {
      const command = `${programOf(name)} ${run} node_modules/urlmill/dist/urlmill.cjs decode -j 2 ${input}`;
      const outputs = [command, `${command} -o out && cat out`, `${command} -o out.zst && zstd -dc out.zst`].map(
        (script) => sh(script),
      );
      expect(outputs.map((output) => output === NOISE.replaceAll('%20', ' '))).toEqual([true, true, true]);
    },
  );

  test('the command', () => {
    expect(
      sh(`echo 'a b' | ${programOf(name)} ${run} node_modules/urlmill/dist/urlmill.cjs encode - large.gz | uniq`),
    ).toBe(`a%20b\n${ENCODED_LINE}`);
  });
});

test('workerd: values and streams, bundled as Wrangler does', async () => {
  const contents = `import { results } from './portable.js';
    export default { async test() { console.log('results', JSON.stringify(await results())); } };`;
  await build({
    stdin: { contents, resolveDir: app },
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    external: ['*.wasm'],
    outfile: join(app, 'worker.js'),
  });
  cpSync(join(app, 'node_modules/urlmill/dist/workerd/kernel.wasm'), join(app, 'kernel.wasm'));
  const modules =
    '(name = "worker.js", esModule = embed "worker.js"), (name = "kernel.wasm", wasm = embed "kernel.wasm")';
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "2024-09-23"))]);`;
  writeFileSync(join(app, 'config.capnp'), config);
  expect(sh(`${programOf('workerd')} test config.capnp 2>&1 || true`)).toContain(`results ${JSON.stringify(RESULTS)}`);
});
