// Carries a string through bytes unharmed: as UTF-8, in which a lone surrogate is written like any other code point.

import { ByteList, fromLatin1, fromUtf8, REPLACEMENT, toLatin1, toUtf8 } from '../kernel/bytes.js';

export function toWtf8(text: string): Uint8Array {
  if (text.isWellFormed()) return toUtf8(text);
  const bytes = new ByteList();
  for (const [i, part] of text.split(/(\p{Surrogate})/u).entries()) {
    const unit = part.charCodeAt(0);
    if (i % 2 === 0) bytes.appendText(part);
    else bytes.append(Uint8Array.of(0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)));
  }
  return bytes.bytes;
}

export function fromWtf8(bytes: Uint8Array): string {
  const text = fromUtf8(bytes);
  if (!text.includes(REPLACEMENT)) return text;
  const unitOf = (part: string): number => 0xd000 | ((part.charCodeAt(1) & 0x3f) << 6) | (part.charCodeAt(2) & 0x3f);
  return fromLatin1(bytes)
    .split(/(\xed[\xa0-\xbf][\x80-\xbf])/)
    .map((part, i) => (i % 2 === 0 ? fromUtf8(toLatin1(part)) : String.fromCharCode(unitOf(part))))
    .join('');
}
