// The flags of the command line, and their help. Each command lists its own beside its options.

export interface Flag {
  /** As the help shows it. */
  spelling: string;
  name: string;
  short: string | undefined;
  /** What its value is called. Without it the flag is a switch. */
  value: string | undefined;
  negatable: boolean;
  repeats: boolean;
  help: string;
  /** In the help, it starts a group with this heading. */
  heading: string | undefined;
}

/** `spelling` is such as `-o, --output FILE`, `--[no-]bom`, or `--remove NAME...` for a flag that may repeat. */
export function flag(spelling: string, help: string, heading?: string): Flag {
  const [, short, no, name = '', value, dots] =
    /^(?:-(.), )?--(\[no-\])?([\w-]+)(?: ([^.]+))?(\.{3})?$/.exec(spelling) ?? [];
  return { spelling: spelling.replace('...', ''), name, short, value, negatable: !!no, repeats: !!dots, help, heading };
}

export function longNames({ name, negatable }: Flag): string[] {
  return negatable ? [name, `no-${name}`] : [name];
}

export type FlagValues = Record<string, string | boolean | string[] | undefined>;

export const HELP_FLAG = /* @__PURE__ */ flag('-h, --help', 'Show this help');

export interface Usage {
  summary: string;
  operands: string;
  details?: string;
  flags: Flag[];
  examples: string[];
}

export const FILE_OPERANDS = '[options] [file or folder...]';

function eachFileFlags(): Flag[] {
  return [
    flag('--in-place', 'Replace each input file, if its text changes'),
    flag('--output-dir DIR', 'Write a file for each input file into this folder'),
  ];
}

/** The flags of every command that reads files. `faults` says what a strict run stops at. */
export function commonFlags(faults: string, writesRecords = true): Flag[] {
  return [
    flag('--strict', `Stop with an error at ${faults}`),
    flag('--format NAME', 'lines, csv, jsonl, log or text; default by the name and the first line', 'Input'),
    flag('--field LIST...', 'Work only on these columns or keys, by name or by number from 1'),
    flag('--separator CHAR', 'The character between columns; default tab, and detected in csv'),
    flag('--header', 'The first record is a header; needed only where --field gives numbers'),
    flag('--raw', 'Read bytes instead of text: decompress nothing, and treat line ends as data'),
    flag('--input-encoding NAME', 'The encoding of the input file, such as windows-1252; default UTF-8'),
    flag('--include PATTERN...', 'Of the files in a folder, take only those whose name matches, as in "*.log"'),
    flag('--exclude PATTERN...', 'Of the files in a folder, leave out those whose name matches'),
    flag('-t, --text STRING', 'Work on this string instead of a file'),
    flag('-o, --output FILE', 'Write this file, only on success; .gz, .zst, .xz and .bz2 are compressed', 'Output'),
    ...(writesRecords ? eachFileFlags() : []),
    flag('--[no-]bom', 'Start the output with a byte-order mark, which Excel needs for UTF-8'),
    flag('--level N', 'The compression level: 1 to 9, or 1 to 22 for .zst'),
    flag('-j, --jobs N', 'Use at most N threads; default one for each core', 'Running'),
    flag('--slice K/N', 'Do only the Kth of N equal shares of the files; joined, they give the whole output'),
    flag('--[no-]progress', 'Show a progress bar; by default a terminal gets one after a second'),
    flag('--stats', 'At the end, print the format, the records kept, the bytes, the time and the rate'),
    HELP_FLAG,
  ];
}

/** The same for a command whose output depends on all its inputs. */
export function wholeRunFlags(faults: string): Flag[] {
  return commonFlags(faults, false).filter(({ name }) => name !== 'slice');
}
