// The flags of the command line, and their help. Each command lists its own beside its options.

export interface Flag {
  name: string;
  short?: string;
  /** What its value is called in the help. Without it the flag is a switch. */
  value?: string;
  /** The switch has a `--no-` form. */
  negatable?: true;
  repeats?: true;
  /** In the help, it starts a group with this heading. */
  heading?: string;
  help: string;
}

export type FlagValues = Record<string, string | boolean | string[] | undefined>;

export const HELP_FLAG: Flag = { name: 'help', short: 'h', help: 'Show this help' };

export interface Usage {
  summary: string;
  operands: string;
  details?: string;
  flags: Flag[];
  examples: string[];
}

export const FILE_OPERANDS = '[options] [file...]';

/** `faults` says what a strict run stops at. The other flags are those of every command that reads files. */
export function commonFlags(faults: string): Flag[] {
  return [
    { name: 'strict', help: `Stop with an error at ${faults}` },
    {
      heading: 'Input',
      name: 'format',
      value: 'NAME',
      help: 'Where the URLs are: lines (default), csv, jsonl, log, or text for anywhere',
    },
    {
      name: 'field',
      value: 'LIST',
      repeats: true,
      help: 'Work only on these columns or keys, by name or by number from 1',
    },
    { name: 'separator', value: 'CHAR', help: 'The character between columns; default tab, and detected in csv' },
    { name: 'header', help: 'Copy the first record unchanged; not needed when --field gives names' },
    { name: 'raw', help: 'Read bytes instead of text: unpack nothing, and treat line ends as data' },
    {
      name: 'input-encoding',
      value: 'NAME',
      help: 'The encoding of the input file, such as windows-1252; default UTF-8',
    },
    { name: 'text', short: 't', value: 'STRING', help: 'Work on this string instead of a file' },
    {
      heading: 'Output',
      name: 'output',
      short: 'o',
      value: 'FILE',
      help: 'Write this file, only on success; .gz, .zst, .xz and .bz2 are compressed',
    },
    { name: 'bom', negatable: true, help: 'Start the output with a byte-order mark, which Excel needs for UTF-8' },
    { name: 'level', value: 'N', help: 'The compression level: 1 to 9, or 1 to 22 for .zst' },
    {
      heading: 'Running',
      name: 'jobs',
      short: 'j',
      value: 'N',
      help: 'Use at most N threads; default one for each core',
    },
    { name: 'progress', negatable: true, help: 'Show a progress bar; by default a terminal gets one after a second' },
    { name: 'stats', help: 'Print the bytes read and written, the time and the rate at the end' },
    HELP_FLAG,
  ];
}
