// Scripts that complete commands, flags and their values in a shell. They are made from the tables that the help is.

import { UNMAPPABLE } from '../coding/job.js';
import { PART_MARKS } from '../coding/read-selection.js';
import { setNames } from '../coding/sets.js';
import { DROPPED_PARTS } from '../edits/options.js';
import { FIELD, ITEM_NAMES, PARAM } from '../items/items.js';
import { TABLE_FORMATS } from '../items/table-options.js';
import { type Flag, longNames, type Usage } from '../options/flags.js';
import { FORMATS } from '../options/input.js';

interface Completed {
  name: string;
  summary: string;
  flags: Flag[];
  /** The words that its first operand can be. Without them, operands are files. */
  words: readonly string[] | undefined;
}

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

const itemWords = (): string[] => [...ITEM_NAMES, PARAM, FIELD];

/** The words that a flag's value can be, where they are few. */
function choicesOf({ name, value }: Flag): readonly string[] | undefined {
  const choices: Record<string, readonly string[]> = {
    format: FORMATS,
    set: setNames(),
    to: TABLE_FORMATS,
    by: itemWords(),
    unmappable: UNMAPPABLE,
    part: Object.keys(PART_MARKS),
    drop: Object.keys(DROPPED_PARTS),
  };
  return value === 'PREFIX' ? undefined : choices[name];
}

const takesFile = ({ value = '' }: Flag): boolean => /(?:FILE|DIR)$/.test(value);
const spellings = (flag: Flag): string[] => [
  ...(flag.short ? [`-${flag.short}`] : []),
  ...longNames(flag).map((name) => `--${name}`),
];
const valueFlags = (flags: Flag[]): string[] => flags.filter(({ value }) => value).flatMap(spellings);
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Where it offers nothing, bash completes the names of files. */
function forBash(commands: Completed[]): string {
  function branch({ name, flags, words }: Completed): string {
    const values = flags
      .filter((flag) => flag.value)
      .map((flag) => `        ${spellings(flag).join('|')}) words=${quoted(choicesOf(flag)?.join(' ') ?? '')} ;;\n`);
    const operands = words
      ? `elif _urlmill_first ${quoted(valueFlags(flags).join(' '))}; then words=${quoted(words.join(' '))}; `
      : '';
    const others = `if [[ $word == -* ]]; then words=${quoted(flags.flatMap(spellings).join(' '))}; ${operands}elif [[ $word == the* && -z $(compgen -f -- "$word") ]]; then words=then; fi`;
    return `    ${name})\n      case $before in\n${values.join('')}        *) ${others} ;;\n      esac ;;\n`;
  }
  return `# Whether the step in hand has no operand yet. Its flags that take a value are given.
_urlmill_first() {
  local i
  for ((i = step + 1; i < COMP_CWORD; i++)); do
    [[ \${COMP_WORDS[i]} == [-=:]* || \${COMP_WORDS[i-1]} == [=:] || " $1 " == *" \${COMP_WORDS[i-1]} "* ]] || return 1
  done
}
_urlmill() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} words= step=1 i
  for ((i = 2; i < COMP_CWORD; i++)); do [[ \${COMP_WORDS[i]} == then ]] && step=$((i + 1)); done
  ((COMP_CWORD == step)) && words=${quoted(commands.map(({ name }) => name).join(' '))}
  ((COMP_CWORD > step)) && case \${COMP_WORDS[step]} in
${commands.map(branch).join('')}  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _urlmill urlmill
`;
}

function forZsh(commands: Completed[]): string {
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, '\\$&');
  const list = (words: readonly string[]): string => `(${words.map(escaped).join(' ')})`;
  function specsOf(flag: Flag): string[] {
    const choices = choicesOf(flag);
    const value = flag.value
      ? `:${flag.value}:${choices ? list(choices) : takesFile(flag) ? (flag.value.includes('=') ? '{compset -P 1 "*=" && _files}' : '_files') : ' '}`
      : '';
    return spellings(flag).map((spelling) => `${flag.repeats ? '*' : ''}${spelling}[${escaped(flag.help)}]${value}`);
  }
  function branch({ name, flags, words }: Completed): string {
    const specs = [
      ...flags.flatMap(specsOf),
      ...(words ? [`1:${name}:${list(words)}`] : []),
      '*:file:{_alternative "files:file:_files" "steps:step:(then)"}',
    ];
    return `    ${name}) _arguments ${specs.map(quoted).join(' \\\n      ')} ;;\n`;
  }
  return `#compdef urlmill
_urlmill() {
  local joint=\${words[1,CURRENT-1][(I)then]}
  if ((joint > 1)); then
    shift $((joint - 1)) words
    ((CURRENT -= joint - 1))
  fi
  if ((CURRENT == 2)); then
    local names=(${commands.map(({ name, summary }) => quoted(`${name}:${summary}`)).join('\n      ')})
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(branch).join('')}  esac
}
if [[ $funcstack[1] == _urlmill ]]; then _urlmill "$@"; else compdef _urlmill urlmill; fi
`;
}

function forFish(commands: Completed[]): string {
  const inFish = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  function linesOf({ name, summary, flags, words }: Completed): string[] {
    const isNamed = `contains -- ${name} (__urlmill_step)[1]`;
    const within = `-n '${isNamed}'`;
    const ofFlags = flags.map((flag) => {
      const names = [...(flag.short ? [`-s ${flag.short}`] : []), ...longNames(flag).map((long) => `-l ${long}`)];
      const value = !flag.value
        ? []
        : takesFile(flag)
          ? ['-r']
          : ['-x', `-a ${inFish(choicesOf(flag)?.join(' ') ?? '')}`];
      return [within, ...names, ...value, `-d ${inFish(flag.help)}`].join(' ');
    });
    const isFirst = `-n '${isNamed}; and __urlmill_first ${valueFlags(flags).join(' ')}'`;
    const operands = words ? [`${isFirst} -f -a ${inFish(words.join(' '))}`] : [];
    return [`-n 'not __urlmill_step | count > /dev/null' -f -a ${name} -d ${inFish(summary)}`, ...ofFlags, ...operands];
  }
  const lines = [
    ...commands.flatMap(linesOf),
    `-n '__urlmill_step | count > /dev/null' -a then -d 'Go on with another command'`,
  ];
  return `# The words of the step in hand, from its command on.
function __urlmill_step
  set -l step
  for word in (commandline -opc)[2..]
    if test "$word" = then; set step; else; set -a step $word; end
  end
  for word in $step; printf '%s\\n' $word; end
end
# Whether that has no operand yet. Its flags that take a value are given.
function __urlmill_first
  set -l before
  for word in (__urlmill_step)[2..]
    string match -q -- '-*' $word; or contains -- "$before" $argv; or return 1
    set before $word
  end
  not contains -- "$before" $argv
end
${lines.map((line) => `complete -c urlmill ${line}\n`).join('')}`;
}

export function completionScript(shell: (typeof SHELLS)[number], usages: Record<string, () => Usage>): string {
  const commands = Object.entries(usages).map(([name, usage]): Completed => {
    const { summary, flags, operands } = usage();
    return {
      name,
      summary,
      flags,
      words: operands.startsWith('ITEMS') ? itemWords() : operands === 'SHELL' ? SHELLS : undefined,
    };
  });
  return { bash: forBash, zsh: forZsh, fish: forFish }[shell](commands);
}
