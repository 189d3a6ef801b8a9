// Builds dist/: the kernel, then the library, the commands, the page and the type declarations.

import * as esbuild from 'esbuild';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { buildSuffixes } from './suffixes.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const STAMP = 'build/kernels.sha256';
const PORTABLE_ENTRY_POINTS = ['src/index.ts', 'src/core.ts', 'src/compat.ts'];
const ENTRY_POINTS = [...PORTABLE_ENTRY_POINTS, 'src/node.ts'];

const AS_COMMONJS = {
  format: 'cjs',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'moduleUrl' },
};
const SMALL_PACKAGES = ['leven', 'parse-ms', 'pretty-bytes', 'pretty-ms'];
const STRICT = "'use strict';\n";
const MODULE_URL = "const moduleUrl = require('node:url').pathToFileURL(__filename).href;";

/** These are so small that loading each from a file of its own would cost more than having it in each bundle. */
const BUNDLED = {
  'punycode.js': './node_modules/punycode.js/punycode.es6.js',
  ...Object.fromEntries(SMALL_PACKAGES.map((name) => [name, `./node_modules/${name}/index.js`])),
};

/** esbuild takes note of the current folder as it loads, before the script can change it. */
const build = (options) => esbuild.build({ absWorkingDir: ROOT, alias: BUNDLED, ...options });

/** Compiling takes most of a build's time, so it is done only when something that goes into it has changed. */
async function updateKernels(flags) {
  const sources = readdirSync('assembly', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const inputs = [
    ...sources.map((name) => `assembly/${name}`),
    'asconfig.json',
    'scripts/kernels.js',
    fileURLToPath(import.meta.resolve('assemblyscript/package.json')),
  ];
  const contents = inputs.map((path) => [path, readFileSync(path, 'utf8')]);
  const stamp = createHash('sha256')
    .update(JSON.stringify([flags, contents]))
    .digest('hex');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  rmSync(STAMP, { force: true });
  const { buildKernels } = await import('./kernels.js');
  await buildKernels(flags);
  writeFileSync(STAMP, stamp);
}

/** Shared code goes into chunks, so that there is one kernel and one UrlmillError. */
async function buildLibrary(overrides, convert = (text) => text) {
  const { outputFiles } = await build({
    entryPoints: ENTRY_POINTS,
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    packages: 'external',
    target: 'es2023',
    write: false,
    ...overrides,
  });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    // No chunk has a side effect, and users' bundlers warn of an import that is only for those.
    writeFileSync(path, convert(text.replace(/import ?"\.\/\w+-\w+\.c?js";\n?/g, ''), path));
  }
}

function asCommonJs(text, minify = false) {
  const banner = STRICT + (text.includes('import.meta.url') ? MODULE_URL : '');
  return esbuild.transformSync(text, { ...AS_COMMONJS, banner, minifyWhitespace: minify }).code;
}

/** Has a bundle take `contents(target)` for a kernel's binary, wherever that gives any. */
function binariesAs(contents) {
  const filter = /build[\\/](\w+)-binary\.ts$/;
  return {
    name: 'binaries',
    setup: ({ onLoad }) =>
      onLoad({ filter }, ({ path }) => {
        const text = contents(filter.exec(path)[1]);
        return !text ? undefined : { contents: text, loader: 'ts', resolveDir: dirname(path) };
      }),
  };
}

/** Has a command read the public suffixes from the file beside it, and so only when a job needs them. */
const SUFFIXES_FROM_FILE = {
  name: 'suffixes',
  setup: ({ onLoad }) =>
    onLoad({ filter: /build[\\/]suffixes\.ts$/ }, () => ({
      contents:
        "export const suffixIndex = () => process.getBuiltinModule('node:fs').readFileSync(`${__dirname}/suffixes.txt`, 'utf8');",
    })),
};

/** workerd compiles no WebAssembly from bytes, but it imports a binary as a module. */
async function buildForWorkerd() {
  await buildLibrary({
    entryPoints: PORTABLE_ENTRY_POINTS,
    outdir: 'dist/workerd',
    external: ['./kernel.wasm'],
    plugins: [binariesAs(() => "export { default as BINARY } from './kernel.wasm';")],
  });
  copyFileSync('build/full.wasm', 'dist/workerd/kernel.wasm');
}

/**
 * For loaders that cannot load ES modules, such as Jest's. Node.js itself takes the modules even for `require`, so that a
 * program has one copy. esbuild makes chunks only of ES modules, so each file is converted afterwards.
 */
function buildForRequire() {
  const overrides = { outdir: 'dist/cjs', outExtension: { '.js': '.cjs' }, packages: 'bundle', external: ['node:*'] };
  return buildLibrary(overrides, (text) => asCommonJs(text));
}

/** What most jobs do not need is loaded in two files: the other commands, and the rest. The charsets stay apart. */
const LATE_GROUPS = {
  commands: /src[\\/](?:cli[\\/](?!completion|progress)|commands[\\/])/,
  extras: /^(?!.*charsets)/,
};
const DYNAMIC_IMPORT = /(?<!typeof )\bimport\('(\.[^']*)\.js'\)/g;

/**
 * Has each `import()` of our own load its whole group. esbuild makes a file for each set of modules that the same imports
 * share, and Node.js takes as long over one more file as over 15 kB of code.
 */
function inLateGroups(isUsed) {
  const sources = readdirSync('src', { recursive: true }).map((name) => resolve('src', name));
  const targetOf = (source, path) => resolve(dirname(source), `${path}.ts`);
  const importsOf = (source) =>
    Array.from(readFileSync(source, 'utf8').matchAll(DYNAMIC_IMPORT), ([, path]) => targetOf(source, path));
  const late = [...new Set(sources.filter((source) => source.endsWith('.ts')).flatMap(importsOf))]
    .filter(isUsed)
    .sort();
  const groupOf = (target) => Object.keys(LATE_GROUPS).find((name) => LATE_GROUPS[name].test(relative(ROOT, target)));
  function setup({ onResolve, onLoad }) {
    onResolve({ filter: /^late:/ }, ({ path }) => ({ path: path.slice('late:'.length), namespace: 'late' }));
    onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: late
        .map((target, i) => (groupOf(target) === path ? `export * as late${i} from ${JSON.stringify(target)};` : ''))
        .join(''),
      resolveDir: ROOT,
    }));
    onLoad({ filter: /src[\\/].*\.ts$/, namespace: 'file' }, ({ path: source }) => ({
      loader: 'ts',
      contents: readFileSync(source, 'utf8').replace(DYNAMIC_IMPORT, (call, path) => {
        const target = targetOf(source, path);
        return groupOf(target) && isUsed(target)
          ? `import('late:${groupOf(target)}').then((all) => all.late${late.indexOf(target)})`
          : call;
      }),
    }));
  }
  return { name: 'late', setup };
}

/** CommonJS, since Node.js starts that sooner than it starts ES modules. */
async function buildCommands() {
  const { version, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  const options = {
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    entryNames: '[name]',
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20.19',
    define: { URLMILL_VERSION: JSON.stringify(version) },
  };
  const shebang = '#!/usr/bin/env node\n';
  // Base64 is the least text to scan, and Node.js decodes it natively.
  const inBase64 = (name) =>
    `export const BINARY = Buffer.from('${readFileSync(`build/${name}.wasm`, 'base64')}', 'base64');`;
  const fromFile =
    "export const BINARY = process.getBuiltinModule('node:fs').readFileSync(`${__dirname}/kernel.wasm`);";
  function inChunks(entry, binaries, isUsed = () => true) {
    const name = basename(entry, '.ts');
    const plugins = [binariesAs(binaries), SUFFIXES_FROM_FILE, inLateGroups(isUsed)];
    const convert = (text, path) => (bin[basename(path, '.cjs')] ? shebang : '') + asCommonJs(text, true);
    return buildLibrary({ ...options, entryPoints: [entry], chunkNames: `${name}-[hash]`, plugins }, convert);
  }
  copyFileSync('build/full.wasm', 'dist/kernel.wasm');
  const withKernel = (name) => (name === 'full' ? fromFile : inBase64(name));
  await Promise.all([
    inChunks('src/cli/bin/urlmill.ts', withKernel),
    inChunks('src/cli/bin/urlenc.ts', withKernel, (path) => !/cli[\\/]co(?:mmands|mpletion)/.test(path)),
    // A worker is given its kernel. It compiles those for gzip itself, if it gets a whole file that needs them.
    inChunks(
      'src/files/threads/worker.ts',
      (name) => (name.endsWith('flate') ? inBase64(name) : "export const BINARY = '';"),
      (path) => !/src[\\/]cli[\\/]|scheduler/.test(path),
    ),
    // Spark's executors get one file and have no node_modules, so it has the charsets and the public suffixes in it.
    build({
      ...options,
      ...AS_COMMONJS,
      define: { ...options.define, ...AS_COMMONJS.define },
      banner: { js: shebang + STRICT + MODULE_URL },
      entryPoints: ['src/spark/urlmill.ts'],
      outdir: 'dist/spark',
      plugins: [binariesAs(inBase64)],
    }),
  ]);
  copyFileSync('src/spark/urlmill_spark.py', 'dist/spark/urlmill_spark.py');
  for (const path of Object.values(bin)) chmodSync(path, 0o755);
}

/** Script and style go inline, and the page's security policy allows these two and nothing else. */
async function buildPage() {
  const inline = async (entry) => {
    const { outputFiles } = await build({
      entryPoints: [entry],
      bundle: true,
      minify: true,
      write: false,
      target: 'es2023',
    });
    return outputFiles[0].text;
  };
  const [script, style] = await Promise.all([inline('src/page/main.ts'), inline('src/page/style.css')]);
  const hash = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`;
  const slots = {
    '<script></script>': `<script>${script}</script>`,
    '<style></style>': `<style>${style}</style>`,
    SCRIPT_HASH: hash(script),
    STYLE_HASH: hash(style),
  };
  const page = readFileSync('src/page/index.html', 'utf8');
  writeFileSync(
    'dist/urlmill.html',
    page.replace(new RegExp(Object.keys(slots).join('|'), 'g'), (slot) => slots[slot]),
  );
}

function buildTypes() {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  // What is marked @internal would draw the kernel's types, which need WebAssembly's, into those of users.
  const emit = {
    stripInternal: true,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: 'dist/types',
  };
  const { diagnostics } = ts.createProgram(ENTRY_POINTS, { ...options, ...emit }).emit();
  if (diagnostics.length > 0) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  // Under `module: node16`, TypeScript lets CommonJS import only CommonJS.
  cpSync('dist/types', 'dist/types-cjs', { recursive: true });
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
}

process.chdir(ROOT);
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
await updateKernels(process.argv.slice(2));
buildSuffixes();
await Promise.all([buildLibrary(), buildForRequire(), buildForWorkerd(), buildCommands(), buildPage()]);
buildTypes();
// The builds for `require` and for Spark have this library's code in them.
copyFileSync('node_modules/@exodus/bytes/LICENSE', 'dist/LICENSE-exodus-bytes');
copyFileSync('node_modules/punycode.js/LICENSE-MIT.txt', 'dist/LICENSE-punycode');
for (const name of SMALL_PACKAGES) copyFileSync(`node_modules/${name}/license`, `dist/LICENSE-${name}`);
