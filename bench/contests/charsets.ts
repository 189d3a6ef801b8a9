// Legacy charsets, beside `iconv`, which converts the same text but writes and reads no escapes.

import { bytesOf } from '../../test/support/reference.js';
import type { Contests, Direction } from '../contest.js';
import type { Entrant } from '../processes.js';
import { coded, contest, entrant, has, type Setting, urlmill, US } from './setting.js';

const ICONV = 'iconv alone';

/** For each charset, the first and last values of each byte of its common letters. */
const LETTERS: Record<string, [first: number, last: number][]> = {
  gbk: [
    [0xb0, 0xd6],
    [0xa1, 0xfe],
  ],
  shift_jis: [
    [0x89, 0x97],
    [0x80, 0xfc],
  ],
  'euc-kr': [
    [0xb0, 0xc8],
    [0xa1, 0xfe],
  ],
  big5: [
    [0xa4, 0xc5],
    [0xa1, 0xfe],
  ],
  'windows-1251': [[0xc0, 0xff]],
};

/** The text with each character beyond ASCII turned into some letter of the charset: in that charset, and in UTF-8. */
export function inCharset(text: Buffer, charset: string): [legacy: Buffer, utf8: Buffer] {
  function letterFor(char: string): string {
    let number = char.charCodeAt(0);
    const bytes = (LETTERS[charset] ?? []).map(([first, last]) => {
      const byte = first + (number % (last - first + 1));
      number = Math.floor(number / (last - first + 1));
      return byte;
    });
    return String.fromCharCode(...bytes);
  }
  const legacy = bytesOf(text.toString().replace(/\P{ASCII}/gu, letterFor));
  return [legacy, Buffer.from(new TextDecoder(charset).decode(legacy))];
}

export function charsetContests(setting: Setting): Contests {
  const bytes = setting.bytes / 2;

  function entrants(direction: Direction, charset: string): Entrant[] {
    const [legacy, utf8] = inCharset(setting.corpus('cjk'), charset);
    const escaped = coded(legacy, 'encode');
    const [block, right] = direction === 'encode' ? [utf8, escaped] : [escaped, utf8];
    const [from, to] = direction === 'encode' ? [utf8, legacy] : [legacy, utf8];
    // glibc's Shift_JIS has other signs for `\` and `~`, which the text lacks.
    const names = direction === 'encode' ? `-f utf-8 -t ${charset}` : `-f ${charset} -t utf-8`;
    const iconv = entrant(ICONV, (file) => `iconv ${names} < ${file}`, { block: from, bytes: bytes / 4 }, to);
    return [
      urlmill(US, `${direction} --charset ${charset}`, { block, bytes }, right),
      ...(has(setting, 'iconv') ? [{ ...iconv, countedBytes: block.length }] : []),
    ];
  }

  function lacking(): Entrant[] {
    const block = setting.corpus('cjk');
    const references = Buffer.from(block.toString().replace(/\P{ASCII}/gu, (char) => `&#${char.charCodeAt(0)};`));
    return [
      urlmill(
        US,
        'encode --charset windows-1251 --unmappable html',
        { block, bytes: bytes / 64 },
        coded(references, 'encode'),
      ),
    ];
  }

  const contests: Contests = { lacking: contest(setting, 'Encode characters that the charset lacks', lacking) };
  for (const charset of Object.keys(LETTERS)) {
    for (const direction of ['encode', 'decode'] as const) {
      const one = contest(setting, `${direction} --charset ${charset}`, () => entrants(direction, charset), [
        [US, ICONV],
      ]);
      contests[`${direction}-${charset}`] = charset === 'gbk' ? one : { ...one, optional: true };
    }
  }
  return contests;
}
