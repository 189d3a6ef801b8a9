import { UTF8 } from '../job/job.js';
import { type Coders, componentDecoder } from './components.js';
import { segmentsOf } from './path.js';
import { type Pair, pairsOf } from './query.js';
import { pathOf, splitUrl } from './split.js';

export interface ParsedUrl {
  /** As it was given. */
  url: string;
  scheme: string;
  host: string;
  port: number | null;
  path: string[];
  query: Pair[];
  fragment: string | null;
}

export const NOT_A_URL = 'not a URL';

/** Nothing for text that is no URL. */
export function toUrl(text: string, base?: string): URL | undefined {
  return URL.parse(text, base) ?? undefined;
}

export function urlParser(coders: Coders, separators: string, charset = UTF8): (text: string) => ParsedUrl | undefined {
  const decode = componentDecoder(coders, false, charset);
  const decodeForm = componentDecoder(coders, true, charset);
  return (text) => {
    const url = toUrl(text);
    if (!url) return undefined;
    // The platform escapes non-ASCII text as UTF-8, which another charset would misread.
    const asWritten = charset !== UTF8 && /\P{ASCII}/u.test(text);
    const parts = splitUrl(asWritten ? text.trim() : url.href);
    const { port } = url;
    return {
      url: text,
      scheme: url.protocol.slice(0, -1),
      host: url.hostname,
      port: port === '' ? null : Number(port),
      path: segmentsOf(asWritten ? pathOf(parts) : url.pathname, decode),
      query: pairsOf(parts.query ?? '', separators, decodeForm),
      fragment: parts.fragment === undefined ? null : decode(parts.fragment),
    };
  };
}
