// Reads the hosts out of a list as people keep one: a name on each line, a hosts file, or the rules of an ad blocker.
import { Byte } from '../../assembly/contract.js';
import { fromUtf8 } from '../kernel/bytes.js';

const EXCLAMATION = 0x21;
const CARET = 0x5e;
/** Those of a name, with an escape's `%` and all beyond ASCII. */
const IN_NAMES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.%\x80-\xff-]/.test(String.fromCharCode(byte))),
);
const IN_ADDRESSES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\da-f.:%lo]/i.test(String.fromCharCode(byte))),
);

export interface HostList {
  end: number;
  count: number;
  /** The lines that cannot be hosts, and the first of them. */
  badCount: number;
  firstBad: string | undefined;
}

/** Moves the hosts to the text's front, each on a line. Its lines end in LF, and have no spaces around them. */
export function keepHosts(text: Uint8Array, takesRules: boolean): HostList {
  const list: HostList = { end: 0, count: 0, badCount: 0, firstBad: undefined };
  const isSpace = (at: number): boolean => text[at] === Byte.SPACE || text[at] === Byte.TAB;

  function after(at: number, bytes: Uint8Array): number {
    while (bytes[text[at] as number]) at++;
    return at;
  }

  function afterSpaces(at: number): number {
    while (isSpace(at)) at++;
    return at;
  }

  function keep(start: number, end: number): void {
    if (takesRules) while (text[start] === Byte.DOT) start++;
    while (end > start && text[end - 1] === Byte.DOT) end--;
    while (start < end) text[list.end++] = text[start++] as number;
    text[list.end++] = Byte.LF;
    list.count++;
  }

  /** The start and end of each name of a line; nothing if it has anything else. */
  function namesIn(start: number, end: number): number[] | undefined {
    if (takesRules && text[start] === EXCLAMATION) return [];
    if (takesRules && text[start] === Byte.BAR && text[start + 1] === Byte.BAR)
      return text[end - 1] === CARET && after(start + 2, IN_NAMES) === end - 1 ? [start + 2, end - 1] : undefined;
    if (text[start] === Byte.OPEN_BRACKET) return after(start + 1, IN_ADDRESSES) === end - 1 ? [start, end] : undefined;
    if (takesRules && text[start] === Byte.STAR && text[start + 1] === Byte.DOT) start += 2;
    const addressEnd = after(start, IN_ADDRESSES);
    const isAddress = (text[start] as number) <= Byte.COLON || text.subarray(start, addressEnd).includes(Byte.COLON);
    const isHostsFile = isSpace(addressEnd) && isAddress && text[afterSpaces(addressEnd)] !== Byte.HASH;
    const names: number[] = [];
    for (let at = isHostsFile ? afterSpaces(addressEnd) : start; at < end && text[at] !== Byte.HASH;) {
      const stop = after(at, IN_NAMES);
      // Adblock's `##`, `#@#` and `#?#` hide an element of that site, which a comment is not to be taken for.
      const isRule = text[stop] === Byte.HASH && text.subarray(stop + 1, Math.min(stop + 4, end)).includes(Byte.HASH);
      if (stop === at || isRule || (names.length > 0 && !isHostsFile)) return undefined;
      names.push(at, stop);
      at = afterSpaces(stop);
    }
    return names;
  }

  for (let start = 0, end; start < text.length; start = end + 1) {
    end = after(start, IN_NAMES);
    if (text[end] === Byte.LF) {
      keep(start, end);
      continue;
    }
    while (text[end] !== Byte.LF) end++;
    const names = namesIn(start, end);
    if (!names && list.badCount++ === 0) list.firstBad = fromUtf8(text.slice(start, end));
    for (let i = 0; names && i < names.length; i += 2) keep(names[i] as number, names[i + 1] as number);
  }
  return list;
}
