// Reads a URL or a form body as people paste one. Its parts stay as they are written, which the platform's parser would
// not leave them: it drops a default port, and takes `localhost:3000` for a scheme and a path.

import { TEXT_ENDS } from '../../../assembly/contract.js';
import { TEXT } from '../../../assembly/formats/contract.js';
import { LONGEST_HOST } from '../../../assembly/items/contract.js';
import { withCells } from '../../kernel/cell-kernel.js';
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
const RELATIVE = /^(?:[/?]\S|[^\s=?#:<([{"'`]*[?#][^\s=&]+=)/;
/** These start with slashes or have an `=`, and yet are code: a comment, a tag, or an attribute. */
const CODE = /^(?:\/\*|\/\/(?!localhost$)[^./:]*$|<|[\w-]+=["'])/;
/** JSON and markup spell a URL's characters so. */
const SPELLING = /\\[/u]|&amp;/;
const REQUEST_LINE = /^[A-Z]{3,16} (\S.*) HTTP\/\d(?:\.\d)?$|^(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) (\/\S*)$/;
/** Code and prose may have a comma or the like after the closing sign. */
const ENCLOSED = /^(?:"(.*)"|'(.*)'|`(.*)`|<([a-z][^\s<>]*[^\s<>/]|\w+:\S*)>|“(.*)”)[,;.]?$/;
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
  if (CODE.test(text)) return undefined;
  const { front, query, fragment } = splitUrl(text);
  const url = frontOf(front, text);
  if (url) return { ...url, query, fragment };
  return FORM_BODY.test(text) ? { path: '', query: text, isForm: true } : undefined;
}

/** The first two URLs that the format `text` finds, with their spellings undone. */
function firstUrlsIn(text: string, module: WebAssembly.Module): string[] {
  return withCells(module, (cells) => {
    const length = cells.search.loadShort(text);
    cells.search.start({ format: TEXT, fields: 0, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading: 0 });
    const urls: string[] = [];
    for (let at = 0; at < length && urls.length < 2; at = cells.search.to) {
      cells.find(at);
      for (let cell = 0; cell < Math.min(cells.count, 2); cell++) urls.push(cells.text(cell));
    }
    return urls;
  });
}

/** The URL that a text is, or else the only one that it holds. */
export function urlIn(text: string, module: WebAssembly.Module): TypedUrl | undefined {
  const whole = typedUrl(text);
  if (whole && (whole.isForm || !SPELLING.test(text))) return whole;
  const [only, another] = firstUrlsIn(text, module);
  return (only !== undefined && another === undefined && typedUrl(only)) || whole;
}
