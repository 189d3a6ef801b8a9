// The prefixes of `rewrite`, and the entries of its map. The kernel makes the same key of a URL: see assembly/commands/rewrite/key.ts.
import { KeyForm } from '../../../assembly/commands/contract.js';
import { asciiHost, isPlainAscii } from '../../items/hosts.js';
import { canonical } from '../../urls/canonical.js';

const ADDRESS =
  /^(?:(?:([a-z][a-z\d+.-]*:))?\/\/(?:[^/?#@]*@)?([^/?#@:[\] ]+|\[[\da-f:.]+\])(?::(\d*))?(?=[/?#]|$)|(file:)\/\/(?=\/)|(?=\/(?!\/)))([^?#]*)(\?[^#]*)?(#.*)?$/is;
const DEFAULT_PORTS: Record<string, string[]> = {
  'http:': ['80'],
  'ws:': ['80'],
  'https:': ['443'],
  'wss:': ['443'],
  'ftp:': ['21'],
  '': ['80', '443'],
};
/** What would end a URL in a list, a log or a text. */
const NEVER_RAW = /[\0- "<>`\\\x7f]/g;

/** As the URL Standard has it. */
const ESCAPED_IN_PATHS = /[^!-~]+|["<>`{}]/g;

export const AN_ADDRESS = 'scheme://host/path, //host/path or /path';

export interface Key {
  key: string;
  /** Its `KeyForm`. */
  form: number;
  /** In its `xn--` spelling, or empty. */
  host: string;
  pathLength: number;
}

export const isAddress = (text: string): boolean => ADDRESS.test(text);

/** Nothing for a text that is no address. */
export function keyOf(text: string): Key | undefined {
  const match = /[\t\n\r]/.test(text) ? null : ADDRESS.exec(text);
  if (!match) return undefined;
  const [, given, name = '', port = '', file = '', path = '', query = '', fragment = ''] = match;
  const scheme = (given ?? file).toLowerCase();
  const written = canonical(path.toWellFormed().replace(ESCAPED_IN_PATHS, encodeURIComponent));
  const host = (isPlainAscii(name) ? undefined : asciiHost(name)) ?? name.toLowerCase();
  const authority = host && `//${host}${port === '' || DEFAULT_PORTS[scheme]?.includes(port) ? '' : `:${port}`}`;
  let pathLength = written.length;
  while (written[pathLength - 1] === '/') pathLength--;
  const start = scheme ? KeyForm.FROM_SCHEME : host ? KeyForm.FROM_HOST : KeyForm.FROM_PATH;
  return {
    key: `${scheme}${authority}${written.slice(0, pathLength)}/${query}${fragment}`,
    form: start | (query ? KeyForm.WITH_QUERY : 0) | (fragment ? KeyForm.WITH_FRAGMENT : 0),
    host,
    pathLength,
  };
}

export function asTarget(text: string): string {
  return text.replace(NEVER_RAW, encodeURIComponent);
}

/**
 * Gives the function that makes the entries of many lines of a map at once, if all of them are as plain as most are: two
 * addresses in ASCII, whose hosts are in lower case and have no port.
 */
export function plainEntriesMaker(separator: string): (lines: string) => string | undefined {
  const start = String.raw`(?:https?:\/\/[a-z\d.-]+(?=[/?${separator}\r\n])|(?=\/[^/]))`;
  const byte = String.raw`(?:[\w.~!$&'()*+=:@-]|%[89A-F][\dA-F]|%20)`;
  const query = String.raw`(?:\?[\w.~%!$&'()*+=:@/?-]*)?`;
  const path = `(?:\\/+${byte}+)*`;
  const line = new RegExp(`(${start}${path})\\/*(${query})${separator}(${start}${path}\\/*${query})\\r?\\n`, 'gy');
  return (lines) => (lines.replace(line, '') === '' ? lines.replace(line, '$1/$2\n\t$3\n') : undefined);
}
