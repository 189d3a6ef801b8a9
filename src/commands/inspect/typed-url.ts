// Reads a URL or a form body as people paste one. Its parts stay as they are written, which the platform's parser would
// not leave them: it drops a default port, and takes `localhost:3000` for a scheme and a path.

import { LONGEST_HOST } from '../../../assembly/items/contract.js';
import { splitFront, splitUrl } from '../../urls/parts.js';

export interface TypedUrl {
  scheme?: string | undefined;
  user?: string | undefined;
  password?: string | undefined;
  host?: string | undefined;
  port?: string | undefined;
  path: string;
  query?: string | undefined;
  fragment?: string | undefined;
  /** Nothing but its look says that it starts with a host. */
  isGuess?: boolean;
  /** It is only pairs. */
  isForm?: boolean;
}

/** The common ones that no `//` follows. Any other word before a colon is more likely a label. */
const OPAQUE_SCHEME = /^(?:about|blob|data|file|geo|javascript|jdbc|magnet|mailto|sip|sms|tel|urn|xmpp):(?=\S)/i;
const STARTS_WITH_AUTHORITY = /^(?:(?:https?|wss?|ftp):\S|(?:[a-z][a-z\d+.-]*:)?\/\/)/i;
const AUTHORITY = /^(?:([^:]*)(?::(.*))?@)?(\[[^\]\s@]*\]|[^:\s@]*)(?::(\d*))?$/s;
/** A dot alone does not tell a host from a file's name, so a port, a path or a query has to follow. */
const STARTS_WITH_HOST =
  /^(?:www\.[\p{L}\d.-]+$|(?:localhost|\[[\da-f:]+\]|[\p{L}\d-]+(?:\.[\p{L}\d-]+)*\.\p{L}[\p{L}\d-]+|\d+(?:\.\d+){3})(?::\d+$|(?::\d+)?[/?#])|[a-z][\w-]*:\d+\/)/iu;
/** A path from the root, or one that a pair follows. */
const RELATIVE = /^(?:[/?]\S|[^\s=?#]*[?#][^\s=&]+=)/;
const REQUEST_LINE = /^[A-Z]{3,16} (\S.*) HTTP\/\d(?:\.\d)?$|^(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) (\/\S*)$/;
/** Code and prose may have a comma or the like after the closing sign. */
const ENCLOSED = /^(?:"(.*)"|'(.*)'|`(.*)`|<(.*)>|“(.*)”)[,;.]?$/;
/** Base64 has `=` only at its end. */
const FORM_BODY = /^[^\s=&?#/]+=(?!=*$)/;

function withAuthority(front: string): TypedUrl | undefined {
  const { scheme, authority = '', path } = splitFront(front);
  const [found, user, password, host, port] = (authority.length < LONGEST_HOST && AUTHORITY.exec(authority)) || [];
  return found !== undefined && (scheme ?? host) ? { scheme, user, password, host, port, path } : undefined;
}

function frontOf(front: string, text: string): TypedUrl | undefined {
  if (STARTS_WITH_HOST.test(text.slice(0, LONGEST_HOST))) {
    const url = withAuthority(`//${front}`);
    return url && { ...url, isGuess: true };
  }
  if (STARTS_WITH_AUTHORITY.test(front)) return withAuthority(front);
  const [scheme] = OPAQUE_SCHEME.exec(text) ?? [];
  if (scheme) return { scheme: scheme.slice(0, -1), path: front.slice(scheme.length) };
  return RELATIVE.test(text) ? { path: front } : undefined;
}

/** What the pattern's one group has, or else the text. */
const inside = (pattern: RegExp, text: string): string => pattern.exec(text)?.slice(1).join('').trim() ?? text;

/** Nothing for other text, or for several lines. */
export function typedUrl(given: string): TypedUrl | undefined {
  if (/[\r\n]/.test(given.trim())) return undefined;
  const text = inside(REQUEST_LINE, inside(ENCLOSED, given.trim()));
  const { front, query, fragment } = splitUrl(text);
  const url = frontOf(front, text);
  if (url) return { ...url, query, fragment };
  return FORM_BODY.test(text) ? { path: '', query: text, isForm: true } : undefined;
}
