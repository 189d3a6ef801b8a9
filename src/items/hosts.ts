// The spellings of a host that is not plain ASCII. The platform's parser applies IDNA, as browsers do.

import punycode from 'punycode.js';
import { LONGEST_HOST } from '../../assembly/items/contract.js';
import type { Callback } from '../kernel/arena.js';
import { fromUtf8, REPLACEMENT, toUtf8 } from '../kernel/bytes.js';
import { toUrl } from '../urls/parts.js';
import { lowered } from '../urls/rules.js';
import { suffixFlags } from './suffixes.js';

/** In a URL these would end the host, or be dropped from it. */
const NOT_IN_HOSTS = /[\0- /\\?#@\ufffd]|:(?![\da-f:.]*\]$)/i;
const MOST_REMEMBERED = 10_000;

/** Whether a host is no more than put in lower case. */
export const isPlainAscii = (host: string): boolean => !/[^\0-$&-\x7f]/.test(host);

/** With `xn--` labels. Nothing if browsers refuse the host. */
export function asciiHost(host: string): string | undefined {
  return NOT_IN_HOSTS.test(host) ? undefined : toUrl(`http://${host}/`)?.hostname;
}

/** Parsers differ in which labels they refuse, so one is decoded only if encoding gives it back. */
function unicodeLabel(label: string): string {
  try {
    const decoded = punycode.toUnicode(label);
    return decoded === label || asciiHost(`${decoded}.a`) === `${label}.a` ? decoded : label;
  } catch {
    return label;
  }
}

/** A host that browsers refuse as a whole is taken label by label. They drop tabs and line ends. */
function inAscii(written: string): string {
  const host = written.replace(/[\t\n\r]/g, '');
  const ofLabel = (label: string): string =>
    (isPlainAscii(label) ? undefined : asciiHost(`${label}.a`)?.slice(0, -2)) ?? lowered(label);
  return asciiHost(host) ?? host.split('.').map(ofLabel).join('.');
}

export const unicodeHost = (host: string): string => inAscii(host).split('.').map(unicodeLabel).join('.');

/** As the item `host` has it, but for the case of ASCII and for `xn--`, since a condition holds for both spellings. */
export function mappedHost(host: string): string {
  const mayChange = !isPlainAscii(host) || /^\[|(?:^|\.)\d[\dxa-f]*\.?$/i.test(host);
  return (mayChange ? unicodeHost(host) : host).replace(/\.+$/, '');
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

/** The kernel's callbacks for IS_LISTED, IN_ASCII and IN_UNICODE. `written` spells a host for its place. */
export function hostMappers(written = (host: string): string => host): Callback[] {
  const spellings = [inAscii, unicodeHost].map((spell) => (host: string) => {
    const spelled = spell(host);
    return spelled === lowered(host) || spelled.includes(REPLACEMENT) ? undefined : written(spelled);
  });
  const ifListed = (label: string): string | undefined => (suffixFlags(label.toLowerCase()) ? '' : undefined);
  return [ifListed, ...spellings].map(remembered);
}
