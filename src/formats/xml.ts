// What the format `text` learns of an XML document from its first bytes.

import { fromLatin1 } from '../kernel/bytes.js';
import { unicodeEncoding, UTF8 } from '../options/charsets.js';
import type { Head } from './format.js';

/** Whether an input is XML is judged by this much, so that the verdict does not depend on how it arrives. */
const JUDGED_BYTES = 64 * 1024;

/** Whether it has an XML declaration, or is one element other than HTML's. Nothing if that cannot be told yet. */
export function isXml({ bytes, ended }: Head): boolean | undefined {
  const text = fromLatin1(bytes.subarray(0, JUDGED_BYTES));
  const isCut = bytes.length >= JUDGED_BYTES;
  const start = text.trimStart();
  if (start.startsWith('<?xml')) return true;
  if (/^(?:[^<]|<[^a-z_?])/i.test(start)) return false;
  if (!ended && !isCut) return undefined;
  const root = /^<([a-z_][\w:-]*)[\s>]/i.exec(start)?.[1];
  if (root === undefined || root.toLowerCase() === 'html') return false;
  let depth = 0;
  for (const { 0: tag, index } of start.matchAll(new RegExp(`</?${root}(?:\\s[^<>]*)?>`, 'g'))) {
    depth += tag.startsWith('</') ? -1 : Number(!tag.endsWith('/>'));
    if (depth === 0) return start.slice(index + tag.length).trim() === '';
  }
  return isCut;
}

/** A declaration is no longer. */
const DECLARATION_BYTES = 256;

/** The encoding that the XML declaration names: empty if it names none but UTF-8. Nothing if that cannot be told yet. */
export function declaredEncoding({ bytes, ended }: Head): string | undefined {
  const text = fromLatin1(bytes.subarray(0, DECLARATION_BYTES));
  const mayGoOn = '<?xml'.startsWith(text.slice(0, 5)) && !text.includes('>');
  if (mayGoOn && !ended && text.length < DECLARATION_BYTES) return undefined;
  const [, name = ''] = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']/.exec(text) ?? [];
  return unicodeEncoding(name) === UTF8 ? '' : name;
}

export function contradiction(encoding: string): string {
  return `the result is UTF-8, but the XML declaration says ${encoding}; convert the file to UTF-8, and declare that`;
}
