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
import { dirname } from 'node:path';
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
const STRICT = "'use strict';\n";
const MODULE_URL = "const moduleUrl = require('node:url').pathToFileURL(__filename).href;";

/** It is so small that loading it from a file of its own would cost more than having it in each bundle. */
const BUNDLED = { 'punycode.js': './node_modules/punycode.js/punycode.es6.js' };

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
    writeFileSync(path, convert(text.replace(/^import "\.\/chunk-\w+\.c?js";\n/gm, '')));
  }
}

/** Has a bundle take `contents(target)` for a kernel's binary, wherever that gives any. */
function binariesAs(contents) {
  const filter = /build[\\/](\w+)-binary\.ts$/;
  return {
    name: 'binaries',
    setup: ({ onLoad }) =>
      onLoad({ filter }, ({ path }) => {
        const text = contents(filter.exec(path)[1]);
        return text && { contents: text, loader: 'ts', resolveDir: dirname(path) };
      }),
  };
}

/** Has a command read the public suffixes from the file beside it, and so only when a job needs them. */
const SUFFIXES_FROM_FILE = {
  name: 'suffixes',
  setup: ({ onLoad }) =>
    onLoad({ filter: /build[\\/]suffixes\.ts$/ }, () => ({
      contents:
        "export const suffixIndex = () => require('node:fs').readFileSync(`${__dirname}/suffixes.txt`, 'utf8');",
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
  const convert = (text) => {
    const banner = STRICT + (text.includes('import.meta.url') ? MODULE_URL : '');
    return esbuild.transformSync(text, { ...AS_COMMONJS, banner }).code;
  };
  return buildLibrary(overrides, convert);
}

/** One CommonJS file each: Node.js starts that sooner than it starts ES modules. */
async function buildCommands() {
  const { version, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  const options = {
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    entryNames: '[name]',
    bundle: true,
    ...AS_COMMONJS,
    minify: true,
    platform: 'node',
    packages: 'external',
    target: 'node20.19',
    define: { URLMILL_VERSION: JSON.stringify(version), ...AS_COMMONJS.define },
  };
  const commands = {
    ...options,
    banner: { js: `#!/usr/bin/env node\n${STRICT}${MODULE_URL}` },
    // Base64 is the least text to scan, and Node.js decodes it natively.
    plugins: [
      binariesAs(
        (name) => `export const BINARY = Buffer.from('${readFileSync(`build/${name}.wasm`, 'base64')}', 'base64');`,
      ),
    ],
  };
  await Promise.all([
    build({
      ...commands,
      entryPoints: ['src/cli/bin/urlmill.ts', 'src/cli/bin/urlenc.ts'],
      plugins: [...commands.plugins, SUFFIXES_FROM_FILE],
    }),
    // Spark's executors have no node_modules, so this file has the charsets and the public suffixes in it.
    build({ ...commands, entryPoints: ['src/spark/urlmill.ts'], outdir: 'dist/spark', packages: 'bundle' }),
    // A worker is given its kernel. It compiles those for gzip itself, if it gets a whole file that needs them.
    build({
      ...options,
      entryPoints: ['src/files/threads/worker.ts'],
      plugins: [
        binariesAs((name) => (name.endsWith('flate') ? undefined : "export const BINARY = '';")),
        SUFFIXES_FROM_FILE,
      ],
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
