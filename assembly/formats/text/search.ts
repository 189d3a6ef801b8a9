// The state of a search in a text: a whole piece, or one value of another format.
import { Byte } from '../../contract';
import { each, LANES, zeros } from '../../simd/lanes';
import { byteAt } from '../../simd/scan';
import { copyWord } from '../../simd/words';
import { LINE_ENDS_BEFORE, Search, SEARCH_BYTES } from '../contract';

/** It has what the finder has learned of the bytes ahead, so that it goes over none of them twice. */
export class TextSearch extends Search {
  /** No URL, no path and no regular expression starts before each of these. */
  urlsFrom: usize = 0;
  pathsFrom: usize = 0;
  patternsFrom: usize = 0;
  /** The end of the last regular expression. */
  patternEnd: usize = 0;
  /** The next `?` or `&name=` after a list's separator, or what ends the list; which of those it is; the last URL before it. */
  signAt: usize = 0;
  sign: i32 = 0;
  lastListed: usize = 0;
  /** How far a search for a closing quote or slash has looked. */
  seen: usize = 0;
  /** The table of the bytes that are searched for, once that is known. */
  anchors: usize = 0;
  /** The last string of PHP that was met: its mark, and its end. And how far marks have been looked for. */
  mark: usize = 0;
  stringEnd: usize = 0;
  marksFrom: usize = 0;
}

const VALUE_SEARCH = memory.data(SEARCH_BYTES, 16);
/** The bytes around the value in hand: those before it, and then the one after it. */
const SAVED = memory.data(LINE_ENDS_BEFORE + 1, 16);

/** Starts a search of one value. Line ends stand around it, as they do around a piece, until `leaveValue`. */
export function enterValue(start: usize, end: usize): TextSearch {
  const search = changetype<TextSearch>(VALUE_SEARCH);
  for (let at: usize = 0; at < <usize>SEARCH_BYTES; at += LANES) v128.store(VALUE_SEARCH + at, zeros());
  search.first = search.at = start;
  search.end = end;
  copyWord(SAVED, start - LINE_ENDS_BEFORE);
  store<u8>(SAVED, byteAt(end), LINE_ENDS_BEFORE);
  for (let at = start - LINE_ENDS_BEFORE; at < start; at += LANES) v128.store(at, each(Byte.LF));
  store<u8>(end, Byte.LF);
  return search;
}

export function leaveValue(search: TextSearch): void {
  copyWord(search.first - LINE_ENDS_BEFORE, SAVED);
  store<u8>(search.end, load<u8>(SAVED, LINE_ENDS_BEFORE));
}
