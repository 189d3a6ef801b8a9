// A URL's parts, by the platform's parser.

import { LONGEST_HOST } from '../../assembly/items/contract.js';
import { bytesOfEscapes, LONGEST_CHARACTER } from '../kernel/boundaries.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { UTF8 } from '../options/charsets.js';

/** The path, the query and the fragment are still encoded. */
export interface UrlParts {
  scheme: string;
  host: string;
  port: number | null;
  path: string;
  query: string;
  fragment: string | undefined;
}

export const NOT_A_URL = 'not a URL';

/** What lies before the query, as assembly/urls/split.ts reads it. A test holds the two together. */
export function splitFront(front: string): { scheme?: string; authority?: string; path: string } {
  const special = /^[\0- ]*(https?|wss?|ftp):[/\\]*([^/\\]*)(.*)$/is;
  const [, scheme, authority, path = ''] =
    special.exec(front) ?? /^(?:([^:/]+):)?(?:\/\/([^/]*))?(.*)$/s.exec(front) ?? [];
  return { ...(scheme !== undefined && { scheme }), ...(authority !== undefined && { authority }), path };
}

function hasLongHost(text: string): boolean {
  if (LONGEST_CHARACTER * text.length <= LONGEST_HOST) return false;
  // Against a base, a URL without a scheme may have its host after any slashes too.
  const { authority = '' } = splitFront(
    splitUrl(text.replace(/[\t\r\n]/g, '').replace(/^[\0- ]*(?=[/\\]{2})/, 'http:')).front,
  );
  const host = authority.slice(authority.lastIndexOf('@') + 1).trimEnd();
  return toUtf8(host.replace(/:\d{0,5}$/, '')).length > LONGEST_HOST;
}

/** Nothing for text that is no URL. */
export function toUrl(text: string, base?: string): URL | undefined {
  if (hasLongHost(text)) return undefined;
  return URL.parse(text, base) ?? undefined;
}

/** The platform escapes non-ASCII text as UTF-8, which another charset would misread. This has it as it was written. */
function withWrittenText(url: URL, text: string): string {
  if (toUrl(text)) return text.trim();
  // It is relative, so its text is put back into the URL that it stands for.
  const written = new Set(text.toWellFormed().match(/\P{ASCII}/gu));
  return url.href.replace(/%[C-F][0-9A-F](?:%[89AB][0-9A-F])+/g, (escapes) => {
    const char = fromUtf8(bytesOfEscapes(escapes));
    return written.has(char) ? char : escapes;
  });
}

export function partsOf(text: string, charset = UTF8, base?: string): UrlParts | undefined {
  const url = toUrl(text, base);
  if (!url) return undefined;
  const asWritten = charset !== UTF8 && /\P{ASCII}/u.test(text);
  const parts = splitUrl(asWritten ? withWrittenText(url, text) : url.href);
  const { port } = url;
  return {
    scheme: url.protocol.slice(0, -1),
    host: url.hostname,
    port: port === '' ? null : Number(port),
    path: asWritten ? splitFront(parts.front).path : url.pathname,
    query: parts.query ?? '',
    fragment: parts.fragment,
  };
}

/** A URL cut at its `?` and `#` as in RFC 3986 appendix B. Nothing is validated or changed. */
export interface SplitUrl {
  /** Scheme, authority and path. */
  front: string;
  query: string | undefined;
  fragment: string | undefined;
}

export function splitUrl(url: string): SplitUrl {
  const hash = url.indexOf('#');
  const end = hash < 0 ? url.length : hash;
  const question = url.indexOf('?');
  const hasQuery = question >= 0 && question < end;
  return {
    front: url.slice(0, hasQuery ? question : end),
    query: hasQuery ? url.slice(question + 1, end) : undefined,
    fragment: hash < 0 ? undefined : url.slice(hash + 1),
  };
}

export function segmentsOf(path: string, decode: (segment: string) => string): string[] {
  return path === ''
    ? []
    : path
        .slice(path.startsWith('/') ? 1 : 0)
        .split('/')
        .map((segment) => decode(segment));
}
