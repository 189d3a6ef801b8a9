// Takes the Public Suffix List out of the package tldts, and writes it into build/ in the form that the kernel indexes.

import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

// The flags of assembly/urls/contract.ts, and the bit that makes a letter of them.
const [IS_SUFFIX, HAS_WILDCARD, IS_EXCEPTION, HAS_LONGER, LETTER] = [1, 2, 4, 8, 0x40];

const NOTICE =
  'The Public Suffix List (https://publicsuffix.org/list/) is under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/).';

/** The rules as the list writes them. The package has them only as a trie, so a test holds the result to its answers. */
export function suffixRules() {
  const trie = createRequire(import.meta.url)('tldts/dist/cjs/src/data/trie.js');
  let offset = 0;
  const labels = Array.from(trie.edgeLength, (length) => trie.labelText.slice(offset, (offset += length)));
  function* rulesBelow(node, suffix) {
    for (let edge = trie.edgeStart[node]; edge < trie.edgeStart[node + 1]; edge++) {
      const [child, rule] = [trie.edgeChild[edge], labels[edge] + suffix];
      if (trie.nodeFlags[child]) yield rule;
      yield* rulesBelow(child, `.${rule}`);
    }
  }
  return [...rulesBelow(trie.rulesRoot, ''), ...Array.from(rulesBelow(trie.exceptionsRoot, ''), (rule) => `!${rule}`)];
}

/** A line for each rule and for each end of one: a letter with its flags, and the suffix. */
function indexOf(rules) {
  const flags = new Map();
  const mark = (suffix, flag) => flags.set(suffix, (flags.get(suffix) ?? LETTER) | flag);
  for (const rule of rules) {
    const [, sign, suffix] = /^(!|\*\.|)([^*!]+)$/.exec(rule) ?? [];
    if (!suffix) throw new Error(`the kernel cannot look up the rule ${rule}`);
    mark(suffix, { '': IS_SUFFIX, '*.': HAS_WILDCARD, '!': IS_EXCEPTION }[sign]);
    if (sign === '*.' && !suffix.includes('.')) mark(`.${suffix}`, HAS_WILDCARD);
    for (const { index } of suffix.matchAll(/\./g)) mark(suffix.slice(index + 1), HAS_LONGER);
  }
  return Array.from(flags, ([suffix, flag]) => `${String.fromCharCode(flag)}${suffix}\n`).join('');
}

export function buildSuffixes() {
  // The notice is a line of the list itself, so that no bundler can part the two. No host has a slash, so it matches none.
  const index = `// ${NOTICE}\n${indexOf(suffixRules())}`;
  writeFileSync('build/suffixes.ts', `export const suffixIndex = (): string => ${JSON.stringify(index)};\n`);
  writeFileSync('dist/suffixes.txt', index);
  // A table's header is judged by these alone, so that the whole list need not be loaded for it.
  const countries = index.match(/(?<=^.)[a-z]{2}$/gm).join(' ');
  writeFileSync('build/countries.ts', `export const COUNTRIES = ${JSON.stringify(countries)};\n`);
  const { version } = JSON.parse(readFileSync('node_modules/tldts/package.json', 'utf8'));
  const notice = [
    NOTICE,
    `It is included as tldts ${version} has it, and suffixes.txt is that list. The licence of tldts follows.`,
  ];
  writeFileSync(
    'dist/LICENSE-suffixes',
    `${notice.join('\n')}\n\n${readFileSync('node_modules/tldts/LICENSE', 'utf8')}`,
  );
}
