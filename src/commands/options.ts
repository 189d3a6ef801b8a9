// The options of every command, by its name. Like all public types, these stand apart from the kernel's.

import type { Options } from '../coding/options.js';
import type { UrlmillError } from '../errors/errors.js';
import type { FilterOptions } from '../items/condition-options.js';
import type { InputOptions } from '../options/input.js';
import type { BuildOptions } from './build/options.js';
import type { CountOptions } from './count/options.js';
import type { GetOptions } from './get/options.js';
import type { MaskOptions } from './mask/options.js';
import type { NormalizeOptions } from './normalize/options.js';
import type { ParseOptions } from './parse/options.js';
import type { QueryOptions } from './query/options.js';
import type { RewriteOptions } from './rewrite/options.js';
import type { UniqueOptions } from './unique/options.js';

/** What a coder takes beside its command's options. */
export interface CoderSettings {
  /** Called once for each kind of fault that the command warns of, in each value or input. */
  onWarning?: ((warning: UrlmillError) => void) | undefined;
}

/** What a stream takes beside its command's options. */
export interface StreamSettings extends CoderSettings {
  /** Start the output with a UTF-8 byte-order mark. */
  bom?: boolean | undefined;
}

/** The options of a stream that encodes or decodes. */
export interface StreamOptions extends Options, StreamSettings {}

/** The options of each command that reads files: its flags, in camel case. */
export interface CommandOptions {
  encode: Options;
  decode: Options;
  build: BuildOptions;
  mask: MaskOptions;
  query: QueryOptions;
  rewrite: RewriteOptions;
  get: GetOptions;
  filter: FilterOptions;
  count: CountOptions;
  unique: UniqueOptions;
  normalize: NormalizeOptions;
  parse: ParseOptions;
  check: InputOptions;
}

/** A command that reads files. */
export type CommandName = keyof CommandOptions;

/** One that means something for one value alone. */
export type CoderName = Exclude<CommandName, 'count' | 'unique'>;

/** A command's options, and `More`, as the last argument of a function. Some commands cannot do without. */
export type OptionsArgument<Name extends CommandName, More = unknown> = Name extends
  'get' | 'count' | 'filter' | 'build' | 'rewrite'
  ? [options: CommandOptions[Name] & More]
  : [options?: (CommandOptions[Name] & More) | undefined];

type StepOf<Name extends CommandName> = Name extends unknown
  ? readonly [command: Name, ...OptionsArgument<Name>]
  : never;
type Edit = 'encode' | 'decode' | 'normalize' | 'query' | 'rewrite' | 'mask';

/** Commands that follow one another on each record, with the options of each. */
export type Chain = readonly [...StepOf<Edit | 'filter'>[], StepOf<Exclude<CommandName, 'build'>>];

/** One that has a coder. */
export type CoderChain = readonly [...StepOf<Edit>[], StepOf<Exclude<CoderName, 'build' | 'filter'>>];
/** The same, where a step may be a filter. */
export type FilterChain = readonly [...StepOf<Edit | 'filter'>[], StepOf<Exclude<CoderName, 'build'>>];

/** One that writes its records back. */
export type EditChain = readonly [...StepOf<Edit | 'filter'>[], StepOf<Edit | 'filter' | 'get'>];

/** The names in a list of items, or between its commas. */
export type NamesIn<Items> = Items extends readonly (infer Item extends string)[]
  ? Item
  : Items extends `${infer First},${infer Rest}`
    ? First | NamesIn<Rest>
    : Items & string;

/** A row of `get`. An empty item is null. */
export type ItemRow<Items> = Record<NamesIn<Items>, string | null>;

/** A row of `parse`. A value that is no URL has only `url` and `error`, and a form only `query`. */
export interface ParsedRow {
  url?: string;
  error?: string;
  scheme?: string;
  host?: string;
  port?: number | null;
  path?: string[];
  query?: [name: string, value: string][];
  fragment?: string | null;
}

export type { BuildOptions, FilterOptions, GetOptions, MaskOptions, QueryOptions, RewriteOptions };
export type { CountOptions, NormalizeOptions, ParseOptions, UniqueOptions };
