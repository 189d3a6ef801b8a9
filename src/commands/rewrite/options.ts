// The options, flags and help of `rewrite`.
import { KeyForm } from '../../../assembly/commands/contract.js';
import { IN_ASCII, IN_UNICODE } from '../../../assembly/items/contract.js';
import type { Plugins } from '../../engine/codec.js';
import { usageError } from '../../errors/errors.js';
import { type Conditions, ifFlags, type IfOptions, readIfConditions } from '../../items/condition-options.js';
import { asciiHost, isPlainAscii, unicodeHost } from '../../items/hosts.js';
import { commonFlags, FILE_OPERANDS, flag, type Usage } from '../../options/flags.js';
import type { InputOptions } from '../../options/input.js';
import { optionNames, type OptionReader } from '../../options/reader.js';
import { readParameters } from '../../urls/pairs.js';
import { AN_ADDRESS, asTarget, type Key, keyOf } from './address.js';
import { type MapLines, UrlMap } from './map.js';

/** The options of `rewrite`. */
export interface RewriteOptions extends InputOptions, IfOptions {
  /** Old URLs, each with the new one that takes its place. */
  map?: Readonly<Record<string, string>> | Iterable<readonly [from: string, to: string]> | undefined;
  /** Prefixes to replace: `scheme://host/path`, `//host/path` or `/path`. The longest wins. */
  from?: string | readonly string[] | undefined;
  /** The new prefix for each of those. */
  to?: string | readonly string[] | undefined;
  scheme?: string | undefined;
  host?: string | undefined;
  /** An empty one removes the port. */
  port?: number | string | undefined;
  /** Write each host in its `xn--` spelling. */
  punycode?: boolean | undefined;
  /** Write each host in Unicode. */
  unicodeHost?: boolean | undefined;
}

export const REWRITE_OPTIONS = ['map', 'from', 'to', 'scheme', 'host', 'port', 'punycode', 'unicodeHost'] as const;

/** @internal */
export interface RewriteJob {
  map: MapLines | undefined;
  /** Those that win come first. */
  prefixes: (Key & { target: string })[];
  /** Empty where they are not set. */
  scheme: string;
  host: string;
  port: string | undefined;
  hostSpelling: number;
  gate: Conditions | undefined;
}

type Reader = OptionReader<string>;

function readMap(reader: Reader): MapLines | undefined {
  const given = reader.get('map');
  if (given === undefined || given instanceof UrlMap) return given?.lines;
  const map = new UrlMap();
  for (const [from, targets] of readParameters('map', given)) for (const to of targets) map.add(from, to);
  return map.lines;
}

function readPrefixes(reader: Reader): RewriteJob['prefixes'] {
  const [from, to] = [reader.strings('from', 'a prefix') ?? [], reader.strings('to', 'a prefix') ?? []];
  if (from.length !== to.length) reader.rejectPair('from', 'must be given as often as', 'to');
  function read(option: string, text: string): Key {
    const key = keyOf(text);
    return key && !(key.form & (KeyForm.WITH_QUERY | KeyForm.WITH_FRAGMENT))
      ? key
      : reader.reject(option, `${AN_ADDRESS}, with no query or fragment`, text);
  }
  const prefixes = from.map((text, i) => {
    const target = to[i] ?? '';
    read('to', target);
    return { ...read('from', text), target: asTarget(target).replace(/(?<![/:])\/+$|(?<=^file:\/\/)\/$/, '') };
  });
  const targets = new Map(prefixes.map(({ key, target }) => [key, target]));
  const twice = prefixes.findIndex(({ key, target }) => targets.get(key) !== target);
  if (twice >= 0) reader.reject('from', 'given only one target', from[twice]);
  return prefixes.sort((a, b) => b.pathLength - a.pathLength || a.form - b.form);
}

function readPort(reader: Reader): string | undefined {
  const given = reader.get('port');
  if (given === undefined) return undefined;
  const port = typeof given === 'number' || typeof given === 'string' ? String(given) : '-';
  return /^\d{0,5}$/.test(port) && Number(port) <= 0xffff
    ? port
    : reader.reject('port', 'a number up to 65535, or empty');
}

function readHost(reader: Reader, spelling: number): string {
  const isHost = (text: string): boolean =>
    /^\[[\da-f:.]+\]$/i.test(text) || (!/["<>`,;|'()*&]/.test(text) && !!asciiHost(text));
  const host = reader.string('host', 'a host, with no scheme, port or path', isHost) ?? '';
  if (spelling === IN_UNICODE) return /xn--/i.test(host) ? unicodeHost(host) : host;
  return (spelling === IN_ASCII && !isPlainAscii(host) && asciiHost(host)) || host;
}

/** @internal */
export function readRewriteJob(reader: Reader, plugins: Plugins): RewriteJob {
  const [punycode, unicode] = [reader.boolean('punycode'), reader.boolean('unicodeHost')];
  if (punycode && unicode) reader.rejectPair('punycode', 'does not go with', 'unicodeHost');
  if (REWRITE_OPTIONS.every((name) => (reader.get(name) ?? false) === false))
    throw usageError(`rewrite needs an edit: ${optionNames(reader.spelling, ...REWRITE_OPTIONS).join(', ')}`);
  const hostSpelling = punycode ? IN_ASCII : unicode ? IN_UNICODE : 0;
  return {
    map: readMap(reader),
    prefixes: readPrefixes(reader),
    scheme:
      reader.string('scheme', 'a scheme such as https, with no colon', (text) => /^[a-z][a-z\d+.-]*$/i.test(text)) ??
      '',
    host: readHost(reader, hostSpelling),
    port: readPort(reader),
    hostSpelling,
    gate: readIfConditions(reader, plugins),
  };
}

export const rewriteUsage = (): Usage => ({
  summary: 'Move URLs to a new address: by a map, by a prefix, or by their scheme, host or port',
  operands: FILE_OPERANDS,
  details: `A PREFIX is ${AN_ADDRESS}. The edits are made in the order of this list.`,
  flags: [
    flag('--map FILE', "Replace a URL that is in the file's first column with the one in its second"),
    flag('--from PREFIX...', 'Replace this start of a URL; the longest that matches wins'),
    flag('--to PREFIX...', 'The new start for each --from'),
    flag('--scheme NAME', 'Set the scheme of each URL that has a host'),
    flag('--host NAME', 'Set its host'),
    flag('--port N', 'Set its port; an empty one removes it'),
    flag('--punycode', 'Write its host in the xn-- spelling'),
    flag('--unicode-host', 'Write its host in Unicode'),
    ...ifFlags(),
    ...commonFlags('invalid text, a skipped record or an old host that is left'),
  ],
  examples: [
    'urlmill rewrite --from //old.example/blog --to https://new.example/news --format text --in-place site/',
    'urlmill rewrite --map moved.csv --format csv --field url export.csv',
    'urlmill rewrite --scheme https --if site=example.com urls.txt',
  ],
});
