// The rules for queries and items, as plainly as possible, on binary strings. They share no code with the product.

import { isUtf8 } from 'node:buffer';
import { domainToUnicode } from 'node:url';
import { binaryOf, reference } from './reference.js';

const APPENDIX_B = /^(?:([^:/?#]+):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const WEB_URL = /^([^:]+):[/\\]*([^/\\?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const binary = (text) => binaryOf(Buffer.from(text));
const nameOf = (pair) => reference('decode', pair.split('=')[0], { plus: true });

function matches(pattern, name) {
  const source = binary(pattern).replace(/\\?[^]/g, (char) =>
    char === '*' ? '[^]*' : `\\x${char.at(-1).charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return new RegExp(`^${source}$`).test(name);
}

/** `replace` and `add` are lists of `[name, values]`. */
export function referenceEdit(url, { remove = [], keepMatching, replace = [], add = [], sort, separators = '&' }) {
  const [, front, query, fragment] = /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(url);
  const joint = separators[0];
  const encoded = (text) => reference('encode', binary(text), { set: 'form', escape: separators });
  const isGone = (name) =>
    remove.some((pattern) => matches(pattern, name)) || keepMatching?.every((pattern) => !matches(pattern, name));
  const replacements = new Map(replace);
  const unreplaced = new Map(replace);

  const pieces = query?.split(new RegExp(`([${separators}])`)) ?? [];
  const all = pieces.flatMap((pair, i) => (i % 2 ? [] : [{ pair, before: pieces[i - 1] }]));
  const kept = all.flatMap(({ pair, before }) => {
    const name = [...replacements.keys()].find((key) => binary(key) === nameOf(pair));
    if (pair !== '' && isGone(nameOf(pair))) return [];
    if (pair === '' || name === undefined) return [{ pair, before }];
    const values = unreplaced.get(name) ?? [];
    unreplaced.delete(name);
    return values.map((value, i) => ({ pair: `${pair.split('=')[0]}=${encoded(value)}`, before: i ? joint : before }));
  });
  const lostAll = all.some(({ pair }) => pair) && !kept.some(({ pair }) => pair);
  let result =
    query === undefined || lostAll ? undefined : kept.map(({ pair, before }, i) => (i ? before : '') + pair).join('');

  for (const [name, values] of [...unreplaced, ...add]) {
    for (const value of values)
      result = `${result ?? ''}${result && !separators.includes(result.at(-1)) ? joint : ''}${encoded(name)}=${encoded(value)}`;
  }
  if (sort && result) {
    const pairs = result.split(new RegExp(`[${separators}]`)).filter(Boolean);
    result =
      pairs.sort((a, b) => Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b))).join(joint) || undefined;
  }
  return front + (result === undefined ? '' : `?${result}`) + fragment;
}

/** Empty for a host that browsers refuse, which is then taken label by label. */
const inUnicode = (host) =>
  /[\0- \\]/.test(host) ? '' : binary(domainToUnicode(Buffer.from(host, 'latin1').toString()));

export function referenceItem(url, item, decodes) {
  const trimmed = url.replace(/^[ \t]+|[ \t]+$/g, '');
  const startsWithPort = /^[^:/?#.]*\.[^:/?#]*:\d+(?:[/?#]|$)/.test(trimmed);
  const bare = /^(?:\[::1\]|[\w\x80-\xff-][\w.\x80-\xff-]*\.com)(?::\d+)?(?:[/?#]|$)/i.test(trimmed);
  const split = /^(?:https?|wss?|ftp):/i.test(trimmed) ? WEB_URL : APPENDIX_B;
  const [, scheme = '', authority = '', path, query = '', fragment = ''] = split.exec(
    startsWithPort || bare ? `//${trimmed}` : trimmed,
  );
  const [, host, port = ''] = /^(?:.*@)?(\[[^\]]*(?:\][^:]*)?|[^:]*)(?::(.*))?$/s.exec(authority);
  const mayBeFile = (startsWithPort || bare) && !port && !path;
  if (mayBeFile && item === 'path') return referenceItem(`/${authority}`, item, decodes).slice(1);
  const pair = query.split('&').find((text) => text !== '' && `param:${nameOf(text)}` === binary(item)) ?? '';
  let written = { scheme, host, port, path, query, fragment }[item] ?? pair.replace(/^[^=]*=?/, '');
  let text = written;
  if (decodes && item === 'host' && /[%\x80-\xff]/.test(written) && isUtf8(Buffer.from(written, 'latin1')))
    written = inUnicode(written) || written.replace(/[^.]+/g, (label) => inUnicode(`${label}.a`).slice(0, -2) || label);
  if (decodes && (item === 'scheme' || item === 'host'))
    text = written.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
  else if (decodes && item !== 'port' && item !== 'query') {
    text = reference('decode', written, {
      asText: true,
      keepControls: true,
      keep: item === 'path' ? '/?#' : '',
      plus: item.startsWith('param:'),
    });
  }
  return text.replace(/[^ -~\x80-\xff]|\xc2[\x80-\x9f]/g, (control) => reference('encode', control));
}
