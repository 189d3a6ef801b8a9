// A legacy charset, beside `iconv`, which converts the same text but writes and reads no escapes.

import { bytesOf } from '../../test/support/reference.js';
import type { Contests, Direction } from '../contest.js';
import type { Entrant } from '../processes.js';
import { coded, contest, entrant, has, type Setting, urlmill, US } from './setting.js';

const ICONV = 'iconv alone';

/** The first and last values of each byte of GBK's common letters. */
const LETTERS: [first: number, last: number][] = [
  [0xb0, 0xd6],
  [0xa1, 0xfe],
];

/** The text with each character beyond ASCII turned into some letter of GBK: in that charset, and in UTF-8. */
export function inGbk(text: Buffer): [legacy: Buffer, utf8: Buffer] {
  function letterFor(char: string): string {
    let number = char.charCodeAt(0);
    const bytes = LETTERS.map(([first, last]) => {
      const byte = first + (number % (last - first + 1));
      number = Math.floor(number / (last - first + 1));
      return byte;
    });
    return String.fromCharCode(...bytes);
  }
  const legacy = bytesOf(text.toString().replace(/\P{ASCII}/gu, letterFor));
  return [legacy, Buffer.from(new TextDecoder('gbk').decode(legacy))];
}

export function charsetContests(setting: Setting): Contests {
  const bytes = setting.bytes / 2;

  function entrants(direction: Direction): Entrant[] {
    const [legacy, utf8] = inGbk(setting.corpus('cjk'));
    const escaped = coded(legacy, 'encode');
    const [block, right] = direction === 'encode' ? [utf8, escaped] : [escaped, utf8];
    const [from, to] = direction === 'encode' ? [utf8, legacy] : [legacy, utf8];
    const names = direction === 'encode' ? '-f utf-8 -t gbk' : '-f gbk -t utf-8';
    const iconv = entrant(ICONV, (file) => `iconv ${names} < ${file}`, { block: from, bytes: bytes / 4 }, to);
    return [
      urlmill(US, `${direction} --charset gbk`, { block, bytes }, right),
      ...(has(setting, 'iconv') ? [{ ...iconv, countedBytes: block.length }] : []),
    ];
  }

  return {
    'encode-gbk': contest(setting, 'Encode in GBK', () => entrants('encode'), [[US, ICONV]]),
    'decode-gbk': contest(setting, 'Decode from GBK', () => entrants('decode'), [[US, ICONV]]),
  };
}
