// The spellings of a host that is not plain ASCII. The platform's parser applies IDNA, as browsers do.

import punycode from 'punycode.js';
import { suffixIndex } from '../../build/suffixes.js';
import { LONGEST_HOST } from '../../assembly/items/contract.js';
import { IS_SUFFIX } from '../../assembly/urls/contract.js';
import type { Callback } from '../kernel/arena.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { toUrl } from '../urls/parts.js';

/** In a URL these would end the host, or be dropped from it. */
const NOT_IN_HOSTS = /[\0- /\\?#@:\ufffd]/;
const MOST_REMEMBERED = 10_000;

/** Whether a host is no more than put in lower case. */
export const isPlainAscii = (host: string): boolean => !/[^\0-$&-\x7f]/.test(host);

/** With `xn--` labels. Nothing if browsers refuse the host. */
export function asciiHost(host: string): string | undefined {
  return NOT_IN_HOSTS.test(host) ? undefined : toUrl(`http://${host}/`)?.hostname;
}

export function unicodeHost(host: string): string | undefined {
  const ascii = asciiHost(host);
  try {
    return ascii && punycode.toUnicode(ascii);
  } catch {
    // Some parsers let a label pass that is no Punycode.
    return undefined;
  }
}

/** As the item `host` has it, but for the case of ASCII. */
export function mappedHost(host: string): string {
  return isPlainAscii(host) ? host : (unicodeHost(host) ?? host);
}

/** A list has few hosts that need it, and has those many times. */
function remembered(spell: (host: string) => string | undefined): Callback {
  const known = new Map<string, Uint8Array | undefined>();
  return (bytes) => {
    if (bytes.length > LONGEST_HOST) return undefined;
    const host = fromUtf8(bytes);
    if (!known.has(host)) {
      const spelled = spell(host);
      if (known.size >= MOST_REMEMBERED) known.clear();
      known.set(host, spelled === undefined ? undefined : toUtf8(spelled));
    }
    return known.get(host);
  };
}

/** The kernel's callbacks for AS_MAPPED, IN_ASCII and IN_UNICODE. */
export function hostMappers(): Callback[] {
  const unlessPlain =
    (spell: typeof asciiHost): typeof asciiHost =>
    (host) =>
      isPlainAscii(host) ? undefined : spell(host);
  return [unlessPlain(unicodeHost), unlessPlain(asciiHost), unicodeHost].map(remembered);
}

/** The first line of a text that is a public suffix. */
export function findPublicSuffix(lines: string): string | undefined {
  const suffixes = new Set<string>();
  for (const line of suffixIndex().split('\n')) if (line.charCodeAt(0) & IS_SUFFIX) suffixes.add(line.slice(1));
  return lines
    .toLowerCase()
    .split('\n')
    .find((name) => suffixes.has(name));
}
