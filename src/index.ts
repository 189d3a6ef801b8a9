/**
 * Percent-encoding and decoding of strings, bytes and web streams, and the parts of URLs.
 * Synchronous, and the same in Node.js, browsers and workers.
 * @module
 */

import { Reading } from '../assembly/formats/contract.js';
import { charsets } from './coding/charsets/tables.js';
import { codersFor, componentDecoder, pairEncoder } from './coding/coders.js';
import { DECODE, ENCODE } from './coding/commands.js';
import type { Options } from './coding/options.js';
import type { SetName } from './coding/sets.js';
import { EXPAND } from './commands/build/command.js';
import { parseTemplate } from './commands/build/template.js';
import { withRecordFormats } from './commands/encode-decode/records.js';
import type { GetOptions } from './commands/get/options.js';
import { inspectText } from './commands/inspect/inspect.js';
import type { Inspection } from './commands/inspect/inspection.js';
import type {
  Chain,
  CoderChain,
  CoderName,
  CoderSettings,
  CommandName,
  FilterChain,
  ItemRow,
  OptionsArgument,
  ParsedRow,
  StreamOptions,
  StreamSettings,
} from './commands/options.js';
import { QUERY_COMMAND } from './commands/query/command.js';
import { commandNamed } from './commands/table.js';
import { QueryEditor } from './edits/editor.js';
import { EDIT_OPTIONS, type EditOptions, readEdits } from './edits/options.js';
import { fromWtf8, toWtf8 } from './edits/wtf8.js';
import { remembering } from './engine/recent.js';
import { expectString, UrlmillError, withinLimits, wrongArgument } from './errors/errors.js';
import { quote } from './errors/quote.js';
import type { ItemList, ItemName } from './items/items.js';
import { fullModule } from './kernel/full-module.js';
import type { InputOptions } from './options/input.js';
import { OptionReader } from './options/reader.js';
import { createWebStream } from './streams/chunk-stream.js';
import { pairsOf, type QueryParameters, readParameters, readSeparators, writePairs } from './urls/pairs.js';
import { NOT_A_URL, segmentsOf, toUrl } from './urls/parts.js';
import { valueCoder } from './values/coder.js';
import { withRows } from './values/rows.js';
import type { Coded, RowsOf, ValueCoder } from './values/types.js';

export { UrlmillError };
export type * from './commands/options.js';
export type * from './values/types.js';
export type { EditOptions, InputOptions, Inspection, ItemList, ItemName, Options, QueryParameters, SetName };

const plugins = /* @__PURE__ */ withRecordFormats({ charsets, module: fullModule });
const coders = /* @__PURE__ */ codersFor(plugins);
const editorFor = /* @__PURE__ */ remembering((edits: EditOptions) => {
  const editor = new QueryEditor(readEdits(new OptionReader(edits, EDIT_OPTIONS)), coders);
  const coder = valueCoder(QUERY_COMMAND, edits, plugins);
  // As bytes, half a surrogate pair passes through unharmed.
  return (url: string): string =>
    editor.edit(url, Reading.FINDS_TEXT | Reading.TRIMS) ?? fromWtf8(coder.run(toWtf8(url)));
});

/**
 * Percent-encodes a string. A lone surrogate becomes U+FFFD unless `strict`.
 * @example encode('a b/é') // 'a%20b%2F%C3%A9'
 */
export function encode(value: string, options?: Options): string;
/** Percent-encodes bytes into a new array. */
export function encode<Bytes extends Uint8Array>(value: Bytes, options?: Options): Coded<Bytes>;
/** Percent-encodes a string to a string, or bytes to bytes. */
export function encode(value: string | Uint8Array, options?: Options): string | Uint8Array<ArrayBuffer>;
export function encode(value: string | Uint8Array, options?: Options): string | Uint8Array {
  return coders.encode(options).run(value);
}

/**
 * Decodes a string. Unless `strict`, a malformed escape passes through, and so do escapes that are not UTF-8.
 * @example decode('a%20b%zz') // 'a b%zz'
 */
export function decode(value: string, options?: Options): string;
/** Decodes bytes into a new array. Unless `strict`, a malformed escape passes through. */
export function decode<Bytes extends Uint8Array>(value: Bytes, options?: Options): Coded<Bytes>;
/** Decodes a string to a string, or bytes to bytes. */
export function decode(value: string | Uint8Array, options?: Options): string | Uint8Array<ArrayBuffer>;
export function decode(value: string | Uint8Array, options?: Options): string | Uint8Array {
  return coders.decode(options).run(value);
}

/**
 * An encoder for many values: the options are checked, and the tables built, once.
 * @example createEncoder({ set: 'form' }).many(['a b', 'c&d']) // ['a+b', 'c%26d']
 */
export function createEncoder(options?: Options & CoderSettings): ValueCoder {
  return valueCoder(ENCODE, options, plugins);
}

/** A decoder for many values: the options are checked, and the tables built, once. */
export function createDecoder(options?: Options & CoderSettings): ValueCoder {
  return valueCoder(DECODE, options, plugins);
}

/**
 * A coder that does to each value what a command does to that of `--text`. `get`, `parse` and `check` give their rows
 * without the last line end.
 * @example createCoder('query', { remove: ['utm_*'] }).many(['/?utm_id=1&q=a']) // ['/?q=a']
 */
export function createCoder<const Items extends ItemList>(
  command: 'get',
  options: Omit<GetOptions, 'items'> & { items: Items } & CoderSettings,
): ValueCoder & RowsOf<ItemRow<Items>>;
/** The same for any other command. That of `filter` gives null for a value that does not pass. */
export function createCoder<Name extends CoderName>(
  command: Name,
  ...options: OptionsArgument<Name, CoderSettings>
): ValueCoder<Name extends 'filter' ? null : never> & (Name extends 'parse' ? RowsOf<ParsedRow> : unknown);
/** The same for a chain, each of whose steps has a coder. */
export function createCoder(chain: CoderChain, options?: InputOptions & CoderSettings): ValueCoder;
/** The same for a chain with a filter. */
export function createCoder(chain: FilterChain, options?: InputOptions & CoderSettings): ValueCoder<null>;
export function createCoder(name: unknown, options?: object): ValueCoder<null> {
  const command = commandNamed(name);
  const coder = valueCoder(command, options, plugins);
  if (name === 'parse') return withRows(coder, () => coder);
  return name === 'get' ? withRows(coder, () => valueCoder(command, { ...options, to: 'jsonl' }, plugins)) : coder;
}

/**
 * A web stream that runs a command on a text file's bytes. It unpacks nothing.
 * @example response.body.pipeThrough(createStream('normalize', { canonical: true }))
 */
export function createStream<Name extends CommandName>(
  command: Name,
  ...options: OptionsArgument<Name, StreamSettings>
): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
/** The same for a chain. */
export function createStream(
  chain: Chain,
  options?: InputOptions & StreamSettings,
): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>>;
export function createStream(
  command: unknown,
  options?: unknown,
): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(commandNamed(command), options, plugins);
}

/** A web stream that encodes a text file's bytes line by line, as the command does. It unpacks nothing. */
export function encodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(ENCODE, options, plugins);
}

/** A web stream that decodes a text file's bytes, as the command does. It unpacks nothing. */
export function decodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(DECODE, options, plugins);
}

/** The coder of the template that was last expanded. */
let expander: { template: string; coder: ValueCoder } | undefined;

/**
 * Expands a URI template, as RFC 6570 says. Arrays are lists, objects are maps, and null is undefined. For many records, use a coder for `build`.
 * @example expandTemplate('/search{?q,tag*}', { q: 'a b', tag: ['x', 'y'] }) // '/search?q=a%20b&tag=x&tag=y'
 */
export function expandTemplate(template: string, values: Readonly<Record<string, unknown>>): string {
  expectString('the template', template);
  if (typeof (values as unknown) !== 'object' || Array.isArray(values) || (values as unknown) === null)
    throw wrongArgument('values', 'an object', values);
  if (!template.includes('{')) return parseTemplate(template).end;
  if (expander?.template !== template)
    expander = { template, coder: valueCoder(EXPAND, { template, format: 'jsonl' }, plugins) };
  const asJson = (_key: string, value: unknown): unknown =>
    value instanceof Map ? Object.fromEntries(value) : typeof value === 'bigint' ? String(value) : value;
  return expander.coder.run(JSON.stringify(values, asJson));
}

/**
 * The decoded pairs of a query or a form body, with or without its `?`.
 * @param options.separators The characters that separate pairs. Default `&`.
 * @param options.charset The charset of the escapes. Default UTF-8.
 * @example parseQuery('a=1&a=b+c') // [['a', '1'], ['a', 'b c']]
 */
export function parseQuery(text: string, options?: { separators?: string; charset?: string }): [string, string][] {
  expectString('the query', text);
  const reader = new OptionReader(options, ['separators', 'charset']);
  return pairsOf(
    text.replace(/^\?/, ''),
    readSeparators(reader, 'separators'),
    componentDecoder(coders, true, reader.string('charset')),
  );
}

/**
 * A query or a form body, without a `?`. An array value repeats its name.
 * @param options.separator What stands between pairs. Default `&`.
 * @param options.set How names and values are encoded. Default `form`.
 * @param options.charset The charset of the escapes. What it lacks is written as browsers do.
 * @example formatQuery({ a: [1, 2], b: 'c d' }) // 'a=1&a=2&b=c+d'
 */
export function formatQuery(
  parameters: QueryParameters,
  options?: { separator?: string; set?: SetName; charset?: string },
): string {
  const separator = readSeparators(new OptionReader(options, ['separator', 'set', 'charset']), 'separator');
  const pairs = readParameters('parameters', parameters);
  return withinLimits(() => writePairs(pairs, pairEncoder(coders, separator, options)).join(separator));
}

/**
 * Edits the query of a URL, absolute or not, or of each URL in a text, and leaves all other text as written.
 * @example editQuery('/p?a=1#top', { add: { q: 'x y' } }) // '/p?a=1&q=x+y#top'
 */
export function editQuery(url: string, edits: EditOptions): string {
  expectString('the URL', url);
  const edit = editorFor(edits);
  return withinLimits(() => edit(url));
}

/**
 * The decoded segments of a path.
 * @example parsePath('/a%2Fb/c/') // ['a/b', 'c', '']
 */
export function parsePath(path: string): string[] {
  expectString('the path', path);
  return segmentsOf(path, componentDecoder(coders, false, undefined, false));
}

/**
 * A path with a `/` before each encoded segment.
 * @example formatPath(['a/b', 'c d']) // '/a%2Fb/c%20d'
 */
export function formatPath(segments: readonly string[]): string {
  if (!Array.isArray(segments)) throw wrongArgument('segments', 'an array of strings', segments);
  segments.forEach((segment: unknown, i) => expectString(`segments[${i}]`, segment));
  const encoder = coders.encode({ set: 'path-segment' });
  return withinLimits(() => segments.map((segment: string) => `/${encoder.run(segment)}`).join(''));
}

/**
 * A URL as a browser would send it. Throws `invalid-url` for text that is no URL.
 * @example normalizeUrl('HTTP://Example.com:80/a/../b c') // 'http://example.com/b%20c'
 */
export function normalizeUrl(url: string, base?: string): string {
  expectString('the URL', url);
  if (base !== undefined) expectString('the base', base);
  const parsed = toUrl(url, base);
  if (parsed) return parsed.href;
  const culprit = base === undefined || toUrl(base) ? quote(url) : `the base ${quote(base)}`;
  throw new UrlmillError('invalid-url', `${culprit} is ${NOT_A_URL}`, { offset: 0 });
}

/** A text in every set, in Base64 and as hex bytes, and decoded layer by layer. */
export function inspect(text: string): Inspection {
  expectString('the text', text);
  return withinLimits(() => inspectText(text, coders));
}
