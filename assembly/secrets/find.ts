// The finder of `mask`. It gives a cell to each URL of a text, as the format `text` does, and to each secret outside them.
// Besides the anchors of URLs, it stops at each `=` and `%`, and at the literals of scan.ts.
import { Byte, Cell, CellFlag, Span } from '../contract';
import { cellAt, latestEnd, latestText } from '../formats/cell';
import { addCopy, endValue, searchValue } from '../formats/derive';
import { holdsUrl } from '../formats/shape';
import { forgetSources } from '../formats/spelling';
import { isBreak } from '../formats/text/breaks';
import { findAnchor, found, Found, takeUrl, tryLink, tryUrl } from '../formats/text/find';
import { findLink } from '../formats/text/links';
import { contextFrom, settledBy } from '../formats/text/pieces';
import { characterEnd, readCharacter } from '../formats/text/spellings';
import { byteAt, find, findAny, findOutside, isLetter, isLineEnd } from '../simd/scan';
import { DEEPEST_NESTING } from '../urls/contract';
import { NAME_BYTES } from '../urls/names';
import { after, level, readNested } from '../urls/nesting';
import { LONGEST_NAME } from './names';
import { findPair } from './pairs';
import { findAfterEscapedName, findNextOfList, findSecret, openSecretStart } from './rules';
import { bucketsAt, nextLiteral, OF_LOOKS, OF_NAMES, startScan } from './scan';
import { maskerOf, secret, SecretSearch, setSecret, takeSecret } from './secret';

/** A table as formats/text/find.ts has it. */
const ANCHORS = memory.data<u8>([1, 0, 0, 0, 0, 0x25, 0x26, 0, 0, 0, 0, 0, 0x5c, 0x3d, 0, 0x2f], 16);

/** The next place that the scan gives, or the text's end. */
let literal: usize = 0;
/** A name with an open end may end at any place before this one. */
let openUntil: usize = 0;

/** Such a name may be all of a string, and so goes on to the next quote at most. */
function openName(search: SecretSearch, at: usize): void {
  if (maskerOf(search).hasOpenEnds)
    openUntil = findAny(at, min(search.end, at + LONGEST_NAME), Byte.QUOTE, Byte.LF, Byte.CR) + 1;
}

/** Where a rule has applied and masks nothing, the search goes on after what it has passed. */
function foundSecret(search: SecretSearch, start: usize): Found {
  found.start = start;
  found.stop = search.pairsFrom = secret.next;
  const isPassed = secret.end <= secret.start && !secret.faults;
  // A placeholder may have a URL as its default.
  if (isPassed && !search.list && holdsUrl(search.at, secret.next)) return Found.PASSED;
  search.at = max(search.at, secret.next);
  if (isPassed) return Found.PASSED;
  search.at = search.urlsFrom = search.foundUpTo = secret.next;
  return Found.OTHER;
}

/** Moves the scan over the URL that was last found. Its cell is NOTED if it may hold a look. */
function passUrl(search: SecretSearch, tables: usize): void {
  let buckets = 0;
  for (; literal < found.stop; literal = nextLiteral(tables, literal + 1, search.end))
    buckets |= inline.always(bucketsAt(tables, literal));
  if (buckets & OF_LOOKS) found.flags |= CellFlag.NOTED;
  search.foundUpTo = found.stop;
}

/** The rules for text find more in any other link than those for URLs do. */
function isLinkWithQuery(search: SecretSearch, sign: usize): bool {
  const isLink = inline.always(findLink(search, sign)) && find(found.start, found.end, Byte.QUESTION) < found.end;
  found.start = sign;
  return isLink;
}

/** Sees what starts at an anchor or a literal, and moves the search on. */
function tryAt(search: SecretSearch, at: usize, tables: usize): Found {
  const byte = byteAt(at);
  found.start = at;
  search.at = at + 1;
  if (at == literal || at < openUntil) {
    const buckets = at == literal ? inline.always(bucketsAt(tables, at)) : 0;
    if (buckets & OF_NAMES) openName(search, at);
    if (findSecret(search, at, buckets | (at < openUntil ? OF_NAMES : 0)))
      return foundSecret(search, min(at, secret.start));
    if (byteAt(ANCHORS + (byte & 15)) != byte) return Found.NO_ANCHOR;
  }
  let point = byte;
  if (byte == Byte.PERCENT) {
    point = readNested(at, search.end, DEEPEST_NESTING);
    search.at = after;
    // An escape may hide a name from the scan.
    if (level) openName(search, at);
    if (isLetter(point) && findAfterEscapedName(search, after)) return foundSecret(search, at);
  } else if (byte != Byte.SLASH) {
    point = readCharacter(at);
    search.at = characterEnd;
  }
  if (point == Byte.EQUALS && findPair(search, at, search.at, byte == Byte.PERCENT ? level : 0))
    return foundSecret(search, at);
  if (byte == Byte.PERCENT || (point == Byte.EQUALS && !isLinkWithQuery(search, at))) return Found.NOTHING;
  const kind = point == Byte.EQUALS ? tryLink(search, at) : inline.always(tryUrl(search, at));
  if (kind == Found.URL) inline.always(passUrl(search, tables));
  return kind;
}

function tryNext(search: SecretSearch): Found {
  found.isJoined = search.list != 0;
  if (found.isJoined) return findNextOfList(search) ? foundSecret(search, search.listFrom) : Found.NOTHING;
  const tables = maskerOf(search).tables;
  const from = search.at;
  if (literal < from) literal = nextLiteral(tables, from, search.end);
  const limit = from < openUntil ? min(literal, findOutside(from, v128.load(NAME_BYTES))) : literal;
  const at = (search.at = inline.always(findAnchor(from, limit, v128.load(ANCHORS))));
  if (at >= search.end) return Found.END;
  const kind = inline.always(tryAt(search, at, tables));
  found.isJoined = found.isJoined || found.start < search.queryEnd;
  return kind;
}

/** A secret at a piece's start may belong to a name in the text before it. So that is searched again, if it ends at a cut. */
function begin(search: SecretSearch): usize {
  const start = search.at;
  if (!search.urlsFrom && (isLineEnd(byteAt(start - 1)) || isBreak(start))) search.at = search.first;
  search.urlsFrom = max(search.urlsFrom, search.at);
  startScan(search.at);
  openUntil = 0;
  if (search.at > search.first) openName(search, search.at);
  literal = nextLiteral(maskerOf(search).tables, search.at, search.end);
  return start;
}

/** Gives a cell to the next URL or secret that starts from `start` on. False if there is none. */
function findNext(search: SecretSearch, start: usize, cell: Cell): bool {
  let kind: Found;
  do kind = inline.always(tryNext(search));
  while (kind != Found.END && (kind < Found.URL || (kind == Found.URL ? found.start : secret.start) < start));
  if (kind == Found.URL) inline.always(takeUrl(search, cell));
  else if (kind == Found.OTHER) takeSecret(search, cell);
  return kind != Found.END;
}

/** In place of `findCells`, for the format `text`. */
export function findSecrets(search: SecretSearch, cells: usize, most: usize): usize {
  const start = begin(search);
  let count: usize = 0;
  forgetSources();
  while (count < most && findNext(search, start, cellAt(cells, count))) count++;
  return count;
}

/** In place of `settledText`. */
export function settledSecrets(search: SecretSearch): usize {
  return settledBy(search, begin(search), (search) => tryNext(changetype<SecretSearch>(search)));
}

/** In place of `textContext`. */
export function secretContext(search: SecretSearch): usize {
  // A piece that is only the rest of a line end has not been searched.
  if (!search.urlsFrom) {
    search.at = search.end;
    findSecrets(search, search.scratch, 1);
  }
  return contextFrom(search, openSecretStart(search));
}

const NEXT_CELL = changetype<Cell>(memory.data(offsetof<Cell>(), 4));

/** Derives the cells of a value of another format. With the `name` of its column, all of it is a secret. */
export function findInValue(parent: Cell, masker: usize, name: Span | null): void {
  const search = changetype<SecretSearch>(searchValue(latestText(parent), latestEnd(parent), 0));
  search.fields = masker;
  if (name) {
    search.nameAt = name.at;
    search.nameLength = name.length;
    setSecret(search.first, search.end, search.end);
    takeSecret(search, NEXT_CELL);
    addCopy(parent, NEXT_CELL);
  } else for (const start = begin(search); findNext(search, start, NEXT_CELL);) addCopy(parent, NEXT_CELL);
  endValue(search);
}
