// What a reader should know about a text.

import { NOT_FOUND } from '../../../assembly/contract.js';
import { type Coders, componentDecoder } from '../../coding/coders.js';
import { codePointName, quote } from '../../errors/quote.js';
import { fromUtf8, toUtf8 } from '../../kernel/bytes.js';
import { type Kernel, sharedKernel } from '../../kernel/kernel.js';
import { describeMalformed } from '../check/checker.js';
import { textLayersOf } from './inspect.js';
import { roundsOf } from './rounds.js';
import { type TypedUrl, urlIn } from './typed-url.js';

export interface Hint {
  message: string;
  /** The stretch of the text that it is about. */
  place?: [start: number, end: number];
}

/** What takes up no room, or looks like a space and is none. The joiners and tags within an emoji are neither. */
export const UNSEEN =
  /(?![ \n\r]|\ufe0f)(?!(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d\p{Extended_Pictographic})(?!(?<=\u{1f3f4}[\u{e0020}-\u{e007e}]{0,8})[\u{e0020}-\u{e007f}])[\p{Cc}\p{Z}\p{Default_Ignorable_Code_Point}]/u;

/** The first that fits is a character's name. */
const UNSEEN_NAMES: [RegExp, string][] = [
  [/\t/, 'a tab'],
  [/\p{Cc}/u, 'a control character'],
  [/[\xa0\u202f]/, 'a no-break space'],
  [/\xad/, 'a soft hyphen'],
  [/\u200b/, 'a zero-width space'],
  [/\u200c/, 'a zero-width non-joiner'],
  [/\u200d/, 'a zero-width joiner'],
  [/\u2060/, 'a word joiner'],
  [/\ufeff/, 'a byte-order mark'],
  [/\p{Bidi_Control}/u, 'a mark of the direction of writing'],
  [/\p{Variation_Selector}/u, 'a variation selector'],
  [/\p{Zs}/u, 'a special space'],
  [/\p{Z}/u, 'a separator of lines or paragraphs'],
];

/** An escape that may have been encoded again, up to its two digits. */
const ESCAPE = '%(?:25)*';
const NEXT = `(?:${ESCAPE}[89ab][\\da-f])`;
/** The first byte of a character in UTF-8, with fewer after it than it needs. */
const CUT_SHORT = new RegExp(`${ESCAPE}(?:[cd][\\da-f]|e[\\da-f]${NEXT}?|f[0-4]${NEXT}{0,2})(?!${NEXT})`, 'i');

const characterAt = (text: string, index: number): string => `character ${Array.from(text.slice(0, index)).length + 1}`;

function layerHint(text: string, layers: number, coders: Coders): Hint | false {
  const rounds = roundsOf(text, componentDecoder(coders, false));
  if (rounds > 1) return { message: `double-encoded: it takes ${Math.max(rounds, layers)} rounds to decode` };
  return (
    layers > 1 && {
      message: 'it holds an encoded URL that has escapes of its own; that is correct, so leave its layers as they are',
    }
  );
}

function malformedHint(text: string, kernel: Kernel): Hint | false {
  const bytes = toUtf8(text);
  const malformed = kernel.fitting(bytes.length).findMalformed(bytes);
  if (malformed === NOT_FOUND) return false;
  const { length } = fromUtf8(bytes.subarray(0, malformed));
  const [units] = /^(?:%u[\da-f]{4})+/i.exec(text.slice(length)) ?? [];
  if (units) {
    const meant = units.replace(/%u(....)/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
    const message = `${quote(units)} at ${characterAt(text, length)} is ${quote(meant.toWellFormed())} as JavaScript's escape() writes it; URL decoders do not read that, but unescape() does`;
    return { message, place: [length, length + units.length] };
  }
  const message = `malformed escape at ${characterAt(text, length)}: ${describeMalformed(bytes, malformed)}; for a percent sign, write %25`;
  return { message, place: [length, length + 1] };
}

function charsetHint(text: string, coders: Coders): Hint | false {
  function isText(encoded: string): boolean {
    const plain = textLayersOf(encoded, coders).at(-1);
    return !plain || sharedKernel(coders.module()).validUtf8Length(plain) === plain.length;
  }
  if (isText(text)) return false;
  const cut = CUT_SHORT.exec(text);
  const legacy = 'they may be in a legacy charset';
  if (!cut || !isText(text.replace(CUT_SHORT, ''))) return { message: `the decoded bytes are not UTF-8: ${legacy}` };
  const { 0: escapes, index } = cut;
  // One byte alone is a letter in many charsets.
  const doubt = escapes.lastIndexOf('%') === 0 ? `; if the bytes are not UTF-8, ${legacy}` : '';
  return {
    message: `a character is cut short at ${characterAt(text, index)}: ${quote(escapes)} is only its start${doubt}`,
    place: [index, index + escapes.length],
  };
}

function unseenHint(text: string): Hint | false {
  const { 0: char, index = 0 } = UNSEEN.exec(text) ?? { 0: undefined };
  if (char === undefined) return false;
  const name = UNSEEN_NAMES.find(([pattern]) => pattern.test(char))?.[1] ?? 'an invisible character';
  const count = text.match(new RegExp(UNSEEN, 'gu'))?.length ?? 1;
  const others = count > 1 ? `; the text has ${count} characters that cannot be seen` : '';
  const message = `${characterAt(text, index)} cannot be seen: it is ${codePointName(char.codePointAt(0) ?? 0)}, ${name}${others}`;
  return { message, place: [index, index + char.length] };
}

function ampersandHint(text: string, url: TypedUrl | undefined): Hint | false {
  const { 0: spelled, index = 0 } = /&amp;(?=[^\s=&]+=)/.exec(text) ?? { 0: undefined };
  if (!url || spelled === undefined) return false;
  const message = `&amp; at ${characterAt(text, index)} is how HTML writes &; outside HTML, write & between pairs`;
  return { message, place: [index, index + spelled.length] };
}

export function hintsFor(text: string, coders: Coders): Hint[] {
  const url = urlIn(text, coders.module());
  const hints: (Hint | false)[] = [
    layerHint(text, textLayersOf(text, coders).length, coders),
    malformedHint(text, sharedKernel(coders.module())),
    charsetHint(text, coders),
    unseenHint(text),
    ampersandHint(text, url),
    text.startsWith(' ') && { message: 'the text starts with a space, which is encoded too', place: [0, 1] },
    /[\r\n]/.test(text.slice(-1)) && {
      message: 'the text ends with a line end, which is encoded too',
      place: [text.length - 1, text.length],
    },
    text.endsWith(' ') && {
      message: 'the text ends with a space, which is encoded too',
      place: [text.length - 1, text.length],
    },
    url?.isGuess === true && { message: `it has no scheme, so ${quote(url.host)} is taken for its host` },
  ];
  return hints.filter((hint) => hint !== false);
}
