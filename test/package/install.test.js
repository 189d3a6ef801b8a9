// The package as users get it: installed outside the checkout, from a tarball and from git.

import { build } from 'esbuild';
import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { blocks } from '../support/manual.js';
import { ENCODED_LINE, LINE, MANY, ROOT } from '../support/process.js';

const work = mkdtempSync(join(tmpdir(), 'urlmill-package-'));
const repository = join(work, 'repository');
const sh = (command, cwd) => execSync(command, { cwd, maxBuffer: 2 ** 30, stdio: 'pipe' }).toString();

/** A repository of the working tree as it is now, committed or not. */
beforeAll(() => {
  const files = sh('git ls-files -z --cached --others --exclude-standard', ROOT).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  sh('git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test', repository);
});

afterAll(() => rmSync(work, { recursive: true, force: true }));

test('the build writes into its own folder from any other', () => {
  const elsewhere = mkdtempSync(join(work, 'elsewhere-'));
  const copy = join(work, 'copy');
  cpSync(repository, copy, { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  sh(`node "${join(copy, 'scripts/build.js')}"`, elsewhere);
  expect([readdirSync(elsewhere), existsSync(join(copy, 'dist/urlmill.cjs'))]).toEqual([[], true]);
});

const GIT_URL = `git+${pathToFileURL(repository)}`;

test.each([11, 12])(
  "the README's way to install from git gives both commands with npm %i",
  (version) => {
    const [folder, prefix, tools] = ['packing-', 'global-', 'npm-'].map((name) => mkdtempSync(join(work, name)));
    // npm 12 does not run on Node.js 20.
    if (version === 12)
      sh('micromamba create --yes --quiet --prefix ./env --override-channels --channel conda-forge nodejs=24', tools);
    sh(`npm install --prefix . npm@${version}`, tools);
    const commands = blocks('README.md', 'sh').find((block) => block.includes('npm pack'));
    const setUp = `set -e; export npm_config_prefix="${prefix}" PATH="${tools}/node_modules/.bin:${tools}/env/bin:$PATH"`;
    sh(`${setUp}; npm --version | grep '^${version}\\.'\n${commands.replace('URL', repository)}`, folder);
    expect(sh('bin/urlmill encode -t "a b"; echo a | bin/urlenc -l', prefix)).toBe('a%20b\n%61\n');
  },
  600_000,
);

test('each build that holds the Public Suffix List holds its notice', () => {
  const holders = sh("grep -rlF 'kawasaki.jp' dist", ROOT).trim().split('\n');
  expect(holders).toContain('dist/spark/urlmill.cjs');
  expect(
    holders.filter((file) => !readFileSync(join(ROOT, file), 'utf8').includes('Mozilla Public License 2.0')),
  ).toEqual([]);
});

test.each([
  ['npm', `npm install -g --loglevel=error --prefix . "${GIT_URL}"`, 'bin/urlmill'],
  [
    'Yarn 1',
    `YARN_IGNORE_ENGINES=true npx --yes yarn@1 add --registry "$(npm config get registry)" --cache-folder cache "${GIT_URL}"`,
    'node_modules/.bin/urlmill',
  ],
])('an install from git by %s gives the command, or fails', (_, install, command) => {
  const folder = mkdtempSync(join(work, 'install-'));
  writeFileSync(join(folder, 'package.json'), '{"private": true}');
  const script = `if ${install} > log 2>&1; then ${command} encode -t "a b"; else grep -q "Run npm pack" log && echo failed; fi`;
  expect(['a%20b\n', 'failed\n']).toContain(sh(script, folder));
});

const SOURCES = {
  tarball: () => join(work, sh(`npm pack --silent --pack-destination "${work}"`, ROOT).trim().split('\n').at(-1)),
  git: () => GIT_URL,
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const app = join(work, source);
  const bin = (name) => join(app, 'node_modules/.bin', name);

  beforeAll(() => {
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), '{"private": true}');
    writeFileSync(join(app, 'large'), LINE.repeat(MANY));
    sh(`npm install "${SOURCES[source]()}"`, app);
  });

  test('both commands run, and so does the pool', () => {
    expect(sh(`echo a | ${bin('urlenc')} -l`, app)).toBe('%61\n');
    expect(sh(`${bin('urlmill')} encode --charset gbk -t 中`, app)).toBe('%D6%D0\n');
    expect(readFileSync(sh(`${bin('urlmill')} page`, app).trim(), 'utf8')).toContain('<textarea');
    const spark = sh(`${bin('urlmill')} spark`, app).trim();
    expect(readdirSync(spark).sort()).toEqual(['urlmill.cjs', 'urlmill_spark.py']);
    // The input goes on until a worker has written.
    const spy = `const fs = require('node:fs'), write = fs.writeSync;
      if (!require('node:worker_threads').isMainThread) fs.writeSync = (...args) => (fs.mkdirSync('worked', { recursive: true }), write(...args));`;
    writeFileSync(join(app, 'spy.cjs'), spy);
    const feed = 'for i in $(seq 300); do test -d worked || cat large; done';
    expect(sh(`${feed} | NODE_OPTIONS='-r ./spy.cjs' ${bin('urlmill')} encode -j 2 | uniq`, app)).toBe(ENCODED_LINE);
    expect(existsSync(join(app, 'worked'))).toBe(true);
  });

  test.each([
    ['mjs', '', 'await import'],
    ['cjs', '', 'require'],
    ['cjs', '--no-experimental-require-module', 'require'],
  ])('the entry points load in .%s %s', (extension, flag, load) => {
    const program = `const main = ${load}('urlmill'), node = ${load}('urlmill/node'), compat = ${load}('urlmill/compat');
      node.runBuffer('normalize', Buffer.from('HTTP://a/\\n'.repeat(1e6)), { jobs: 2 })
        .then(({ length }) => node.encodeFile(length === 1e7 && 'large', 'out', { jobs: 2 }))
        .then(({ bytesWritten }) => console.log(main.encode(' '), compat.escape('é'), bytesWritten))
        .then(() => node.encodeFile('gone', 'out'))
        .catch((error) => console.log(error instanceof main.UrlmillError));`;
    writeFileSync(join(app, `use.${extension}`), program);
    expect(sh(`node ${flag} use.${extension}`, app)).toBe(`%20 %E9 ${ENCODED_LINE.length * MANY}\ntrue\n`);
  });

  test('import and require give one and the same library', () => {
    const program =
      "import('urlmill').then(({ UrlmillError }) => console.log(UrlmillError === require('urlmill').UrlmillError))";
    expect(sh(`node -e "${program}"`, app)).toBe('true\n');
  });

  test.runIf(source === 'tarball').each([29, 30])('Jest %i loads it as CommonJS, with no configuration', (version) => {
    const project = join(app, `jest-${version}`);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"private": true}');
    cpSync(join(ROOT, 'test/package/in-jest.js.txt'), join(project, 'use.test.js'));
    sh(`npm install jest@${version}`, project);
    expect(sh('npx jest --no-color 2>&1 || true', project)).toMatch(/^Tests: +4 passed, 4 total$/m);
  });

  test.each(['mts', 'cts'])('the types check in .%s, and every export has its documentation', (extension) => {
    const file = join(app, `use.${extension}`);
    const program = `import { type Chain, createCoder, createEncoder, createStream, encode } from 'urlmill'; import { encodeFile } from 'urlmill/node'; import { escape } from 'urlmill/compat'; import { decode } from 'urlmill/core';
      export const plain: string = decode('a');
      export const text: string = escape(encode('a', { set: 'form' }));
      export const totals: Promise<{ bytesRead: number }> = encodeFile('a', 'b', { jobs: 2 });
      const chain: Chain = [['filter', { not: { host: 'a' } }], ['get', { items: 'host' }]], piped = createStream(chain);
      export const hosts: (string | null)[] = createCoder('get', { items: 'host,param:q' }).rows(['a']).map(({ host }) => host);
      export const kept: string | null = createCoder('filter', { not: { host: 'a' } }).run('a');
      const coder = createEncoder();
      export const strings: string[] = coder.many(['a']), gaps: (string | null)[] = coder.many(['a', null]);
      export const small: Int32Array = coder.column(new Uint8Array(), new Int32Array()).offsets;
      export const large: BigInt64Array = coder.column(new Uint8Array(), new BigInt64Array()).offsets;
      // @ts-expect-error
      export const whole: string[] = coder.many(['a', undefined]);
      // @ts-expect-error
      encode('a', { set: 'nope' });`;
    writeFileSync(file, program);
    const typeRoots = [join(ROOT, 'node_modules/@types')];
    const compiled = ts.createProgram([file], {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
      typeRoots,
    });
    const ours = ts.getPreEmitDiagnostics(compiled).filter((problem) => !problem.file?.fileName.includes('@types'));
    expect(ours.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);

    const checker = compiled.getTypeChecker();
    const imports = compiled.getSourceFile(file).statements.filter(ts.isImportDeclaration);
    const exported = imports.flatMap(({ moduleSpecifier }) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier)),
    );
    const resolved = exported.map((symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    );
    expect(resolved.length).toBeGreaterThan(20);
    expect(
      resolved.filter((symbol) => symbol.getDocumentationComment(checker).length === 0).map(({ name }) => name),
    ).toEqual([]);
  });

  const OLDEST = /TypeScript (\d\.\d)/.exec(readFileSync(join(ROOT, 'docs/library.md'), 'utf8'))[1];
  test.each(['ours', OLDEST])('a CommonJS project compiles with TypeScript %s, and runs', (version) => {
    const project = join(app, `project-${version}`);
    mkdirSync(project);
    const compilerOptions = {
      module: 'node16',
      target: 'es2022',
      strict: true,
      types: ['node'],
      outDir: 'out',
      rootDir: '.',
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.ts'] }));
    writeFileSync(join(project, 'package.json'), '{"private": true}');
    cpSync(join(ROOT, 'test/package/use.ts.txt'), join(project, 'use.ts'));
    sh(`npm install @types/node@20 typescript@~${version === 'ours' ? ts.version : version}`, project);
    expect(sh('npx tsc && node out/use.js || true', project)).toBe('/?q=a example.com\n');
  });

  test('a bundle of encode alone leaves out the other jobs and the public suffixes', async () => {
    const stdin = { contents: "export { encode } from 'urlmill';", resolveDir: app };
    const { outputFiles, warnings } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
    expect([outputFiles[0].text.match(/keepMatching|github\.io/), warnings]).toEqual([null, []]);
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(260_000);
  });

  test('all of the core bundles to 38 kB gzipped at most', async () => {
    const stdin = { contents: "export * from 'urlmill/core';", resolveDir: app };
    const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(38_000);
  });

  test('it bundles for a browser with no set-up, and compiles nothing until it is used', async () => {
    const contents = `import { decode, encode } from 'urlmill'; import { escape } from 'urlmill/compat';
      globalThis.use = () => [encode('中 ', { charset: 'gbk' }), decode('%E4%B8%AD'), escape('é')].join();`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: app },
      bundle: true,
      platform: 'browser',
      write: false,
    });
    const browser = { TextDecoder, TextEncoder, atob, btoa };
    const spy =
      'const { Module } = WebAssembly; globalThis.compiled = 0; WebAssembly.Module = function (bytes) { compiled++; return new Module(bytes); };';
    runInNewContext(spy + outputFiles[0].text, browser);
    // The whole kernel, and the core for `compat`.
    expect([browser.compiled, browser.use(), browser.compiled]).toEqual([0, '%D6%D0%20,中,%E9', 2]);
  });
});
