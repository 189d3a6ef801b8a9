// The manual's examples and tables are true.

import encodeurl from 'encodeurl';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { USAGES } from '../src/cli/help.ts';
import { OUTCOMES } from '../src/errors/faults.ts';
import { urlmill } from './support/command.js';
import { atLeastOne, blocks, expectFirstCommands, PAGES, read } from './support/manual.js';
import { needs, needsLinux, ROOT, scratch, shell } from './support/process.js';

const examples = (language) =>
  atLeastOne(
    `example in ${language}`,
    PAGES.flatMap((page) => blocks(page, language).map((code, i) => [page, i + 1, code])),
  );

test.for(examples('console'))('%s, transcript %i', ([, , transcript], context) => {
  const commands = transcript.match(/(?<=^\$ ).*/gm).join('\n');
  needs(
    context,
    ...(commands.match(/\b(?:gzip|xz|jq|duckdb)\b/g) ?? []),
    ...(commands.includes('.zst') ? ['zstd'] : []),
  );
  expect(shell(commands, scratch())).toMatchObject({ out: transcript.replace(/^\$ .*\n/gm, ''), err: '' });
});

test("the README's first commands", (context) => {
  needs(context, 'zstd');
  expectFirstCommands((commands, folder) => shell(`set -e\n${commands}`, folder));
});

test("the README's command for a fresh clone, once that is built", () => {
  const [, command] = /^npm ci\n(node .*)$/m.exec(blocks('README.md', 'sh')[1]);
  const lines = read('docs/sample.txt').split('\n').length;
  expect(
    shell(command, ROOT)
      .out.split(/\n/)
      .filter((line) => /^[\w%.~-]*$/.test(line)),
  ).toHaveLength(lines);
});

test('the files that the manual names exist', () => {
  const named = PAGES.flatMap((page) => read(page).match(/(?<=`)[\w/-]+\/[\w.-]+\.(?:ts|js)(?=`)/g) ?? []);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((path) => !['', 'src'].some((top) => existsSync(join(ROOT, top, path))))).toEqual([]);
});

test.each(examples('js'))('%s, program %i', (_, __, code) => {
  needsLinux();
  const checked = code.replace(/^(.*); \/\/ => (.*)$/gm, 'deepStrictEqual($1, $2); console.log("checked");');
  const folder = scratch({ 'example.mjs': `import { deepStrictEqual } from 'node:assert';\n${checked}` });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/urlmill'));
  for (const name of ['apache-arrow', 'pino'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  expect(shell('node example.mjs', folder)).toMatchObject({
    out: 'checked\n'.repeat(code.match(/\/\/ =>/g).length),
    err: '',
  });
});

test('the table of codes has each fault, with its outcome', () => {
  const rows = Object.fromEntries(
    Array.from(read('docs/errors.md').matchAll(/^\| `([\w-]+)` +\| ([^|]*?) +\|/gm), ([, code, outcome]) => [
      code,
      outcome,
    ]),
  );
  expect(rows).toMatchObject(OUTCOMES);
  const source = readdirSync(join(ROOT, 'src'), { recursive: true })
    .flatMap((name) => (name.endsWith('.ts') ? read(`src/${name}`) : []))
    .join('');
  expect(Object.keys(rows).filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

test('the manual names every flag', () => {
  const flags = Object.values(USAGES).flatMap((usage) =>
    usage().flags.map(({ name, negatable }) => `--${negatable ? 'no-' : ''}${name}`),
  );
  const manual = ['cli', 'coding', 'mask', 'urls', 'items', 'files', 'records', 'text', 'chains', 'build', 'rewrite']
    .map((page) => read(`docs/${page}.md`))
    .join('');
  expect(flags.filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual))).toEqual([]);
});

test.each(PAGES)('%s has no dead link', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .trim()
      .replaceAll(' ', '-');
  const isDead = ([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return (
      !existsSync(join(ROOT, target)) ||
      (anchor &&
        !read(target)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  };
  const links = [
    ...read(page)
      .replace(/^```[^]*?^```/gm, '')
      .matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  expect(links.filter(isDead).map(([link]) => link)).toEqual([]);
});

describe('docs/compatibility.md', () => {
  const cellsOf = (row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.replaceAll('`', '').replaceAll('\\|', '|').trim());
  const rows = read('docs/compatibility.md')
    .match(/^\|.*\| `-s .*$/gm)
    .map(cellsOf);
  const ASCII = Array.from({ length: 127 }, (_, i) => String.fromCharCode(i + 1));
  const SAMPLE = `${ASCII.join('')}é中🚀%41`;
  const output = (command, input) => shell(command, scratch(), { input }).out;
  // The table has its options as a shell takes them.
  const wordsOf = (options) =>
    options.match(/'[^']*'|"[^"]*"|\S+/g).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
  const ours = async (options, input) => (await urlmill(['encode', '--raw', ...wordsOf(options)], { input })).out;

  test.each(rows)('%s is %s', async (_, options, kept, space, eAcute) => {
    const escaped = (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
    const expected = ASCII.map((char) =>
      char === ' ' ? space : /[a-z\d]/i.test(char) || kept.includes(char) ? char : escaped(char),
    );
    expect(await ours(options, `${ASCII.join('')}é`)).toBe(expected.join('') + eAcute);
  });

  const python = (call) => [
    'python3',
    () =>
      output(
        `python3 -c "import sys; from urllib.parse import *; data = sys.stdin.buffer.read(); print(${call}, end='')"`,
        SAMPLE,
      ),
  ];
  const php = (name) => ['php', () => output(`php -n -r 'echo ${name}(stream_get_contents(STDIN));'`, SAMPLE)];
  function java() {
    const folder = scratch();
    const body =
      'System.out.print(java.net.URLEncoder.encode(new String(System.in.readAllBytes(), "UTF-8"), "UTF-8"));';
    writeFileSync(
      join(folder, 'A.java'),
      `class A { public static void main(String[] a) throws Exception { ${body} } }`,
    );
    return shell('java A.java', folder, { input: SAMPLE }).out;
  }
  const ORACLES = {
    'JavaScript encodeURIComponent': ['node', () => encodeURIComponent(SAMPLE)],
    'JavaScript encodeURI': ['node', () => encodeURI(SAMPLE)],
    'JavaScript escape': ['node', () => escape(SAMPLE)],
    'JavaScript URLSearchParams': ['node', () => new URLSearchParams([['', SAMPLE]]).toString().slice(1)],
    'encodeurl 2.0.3': ['node', () => encodeurl(SAMPLE)],
    'Python 3.11 quote': python('quote(data)'),
    "Python 3.11 quote(safe='')": python("quote(data, safe='')"),
    'Python 3.11 quote_plus': python('quote_plus(data)'),
    'PHP 8.2 rawurlencode': php('rawurlencode'),
    'PHP 8.2 urlencode': php('urlencode'),
    'Java 17 URLEncoder.encode': ['javac', java],
  };

  test.for(Object.entries(ORACLES))('%s, run for real', async ([name, [program, oracle]], context) => {
    needs(context, program);
    const [, options] = rows.find(([encoder]) => encoder === name);
    expect(await ours(options, SAMPLE)).toBe(oracle());
  });
});
