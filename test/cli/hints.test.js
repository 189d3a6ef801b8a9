// What the command line suggests: after a mistake, in `inspect`, and on the Tab key of real shells.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { urlmill } from '../support/command.js';
import { needs, scratch, shell } from '../support/process.js';

test.each([
  ['redact', 'mask'],
  ['uniq', 'unique'],
  ['grep', 'filter'],
  ['normalise', 'normalize'],
  ['query -sort', '--sort'],
  ['mask --inplace', '--in-place'],
  ['get host --nodecode', '--no-decode'],
  ['count domian', 'domain'],
  ['get param=q', 'param:q'],
  ['filter --where ext=png', 'extension'],
  ['xyzzy', undefined],
  ['encode -z', undefined],
])('%s points to %s', async (line, meant) => {
  const { status, err } = await urlmill(line.split(' '));
  expect([status, /did you mean (.*?)\?/.exec(err)?.[1]]).toEqual([2, meant]);
});

test.each([
  ['https://a/?q=a%2520b', /^double-encoded/],
  ['mailto:a%2520b', /^double-encoded/],
  ['https://a/?next=https%253A%252F%252Fb%252F', /^double-encoded/],
  ['/?next=%2Fb%3Fq%3Da%252520b', /^double-encoded/],
  ['/?next=%2Fb%3Fq%3Da%2520b\n/?next=%2F%2520', /^it holds an encoded URL/],
  ['é%25F0%259F%259A', /^double-encoded.*\na character is cut short at character 2: "%25F0%259F%259A"/],
  ['caf%E9', /cut short.*legacy charset$/],
  ['%D6%D0%CE%C4', /^the decoded bytes are not UTF-8/],
  ['👩‍🚀 ❤️ YQ==', /^$/],
  ['👩🏽‍⚕️ 🏳️‍🌈 🏴\u{e0067}\u{e0062}\u{e007f}', /^$/],
  ['/?a=https://b/c%2520d&e=see%20http%3A%2F%2Ff/%2520&g=/h%2520', /^it holds an encoded URL/],
  ['see "https://a/b%2520c"', /^double-encoded/],
  ['?a=%25admin%25&b=%2520', /^double-encoded: it takes 2/],
  ['%25cafe', /^$/],
  ['a\u200bb\u200b\u00a0 ', /U\+200B, a zero-width space; .* 3 characters.*\n.*ends with a space/],
])('the hints for %j', async (text, hints) => {
  const { out } = await urlmill(['inspect', text]);
  expect(out.match(/(?<=^Hint: ).*/gm)?.join('\n') ?? '').toMatch(hints);
});

test.each(['search?q=a', '#q=a&b=2', '<https://a/?q=a>', "'/?q=a',", '"GET /?q=a HTTP/2"', 'GET /?q=a'])(
  '%s has its pairs',
  async (text) => {
    expect((await urlmill(['inspect', text])).out).toMatch(/\n +q +a\n/);
  },
);

/** What is typed before a Tab, and the word that it becomes. */
const TYPED = [
  ['urlmill norm', 'normalize'],
  ['urlmill query --remove-t', '--remove-tracking'],
  ['urlmill get host --no-d', '--no-decode'],
  ['urlmill count ext', 'extension'],
  ['urlmill filter --format js', 'jsonl'],
  ['urlmill encode -s whatwg-u', 'whatwg-userinfo'],
  ['urlmill mask some-f', 'some-file.log'],
  ['urlmill get host -o some-f', 'some-file.log'],
  ['urlmill get --to csv ext', 'extension'],
  ['urlmill query --sort the', 'then'],
  ['urlmill query --sort then uni', 'unique'],
  ['urlmill query --sort then filter --not-i', '--not-in'],
  ['urlmill encode then count --top 3 dom', 'domain'],
  ['urlmill filter --not-in domain=some-f', 'domain=some-file.log'],
];

/** These two run in a terminal, where a function in the command's place notes its last word. */
const NOTE = 'urlmill() { for word; do :; done; echo "$word" >> words; }';
const IN_TERMINAL = (start, setUp) => ({
  programs: ['script'],
  input: `${setUp}source ./completion; ${NOTE}\n${TYPED.map(([line]) => `${line}\t\n`).join('')}exit\n`,
  script: `script -qec '${start}' /dev/null < keys > /dev/null; cat words`,
});
const SHELLS = {
  bash: IN_TERMINAL('bash --norc --noprofile', ''),
  zsh: IN_TERMINAL('zsh -f', 'autoload -U compinit; compinit -u -D; '),
  fish: {
    programs: [],
    input: `source completion\n${TYPED.map(([line]) => `complete -C '${line}' | cut -f1\n`).join('')}`,
    script: 'fish --no-config keys',
  },
};

test.for(Object.keys(SHELLS))('%s completes', async (name, context) => {
  const { programs, input, script } = SHELLS[name];
  needs(context, name, ...programs);
  const cwd = scratch({ keys: input, 'some-file.log': '' });
  writeFileSync(join(cwd, 'completion'), (await urlmill(['completion', name])).out);
  expect(shell(`export HOME="$PWD" TERM=xterm; ${script}`, cwd)).toMatchObject({
    out: TYPED.map(([, word]) => `${word}\n`).join(''),
    err: '',
  });
});
