// Moves URLs: by a map, or else by a prefix, and then by setting their parts. Every other byte is copied.

import { Byte, Cell, CellFlag, Span } from '../../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../../formats/cell';
import { hasTwoSpellings } from '../../items/hosts';
import { putConverted } from '../../simd/callbacks';
import { byteAt, copy, find, findAny, isSame, put, putSpan, putText, spanAt, startsInAnyCase } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { Table } from '../../tables/contract';
import { hashOf } from '../../tables/hash';
import { lookUpRow } from '../../tables/rows';
import { lastPartFaults } from '../../urls/last-value';
import { hasQuery, NO_SCHEME, portEnd, queryEnd, splitUrl, startsWithSlashes, url } from '../../urls/split';
import { KeyForm, Rewrite } from '../contract';
import { keyStart, putKey } from './key';

/** That of the call in progress. */
let hostMapper = 0;

/** Any scheme will do to say that a value may start with a host. */
const SOME_SCHEME = changetype<Span>(memory.data(offsetof<Span>(), 4));
SOME_SCHEME.length = 1;

function formOf(key: usize, end: usize): i32 {
  return byteAt(key) != Byte.SLASH
    ? KeyForm.FROM_SCHEME
    : startsWithSlashes(key, end)
      ? KeyForm.FROM_HOST
      : KeyForm.FROM_PATH;
}

/** Writes the scheme, user and host that a target from `at` to `end` has, or else those of the URL. Then its own path. */
function putFront(target: usize, cell: Cell, at: usize, end: usize, rest: usize): usize {
  const form = formOf(at, end);
  const host = at == end || form == KeyForm.FROM_PATH ? at : find(at, end, Byte.SLASH) + 2;
  const path = host == at ? at : find(host, end, Byte.SLASH);
  const hasScheme = url.schemeEnd > url.start;
  if (host == at) target = copy(target, url.start, url.path);
  else {
    if (form == KeyForm.FROM_HOST && hasScheme) target = copy(target, url.start, url.schemeEnd + 1);
    // A value that starts with its host gets no slashes before that.
    if (form != KeyForm.FROM_HOST || url.authority != url.start) target = copy(target, at, host);
    if (url.authority && find(host, path, Byte.AT_SIGN) == path) target = copy(target, url.authority, url.host);
    target = copy(target, host, path);
  }
  const start = target;
  // Two slashes at its start would make a host of the path's first segment.
  if (
    host == at &&
    !url.authority &&
    path == end &&
    startsWithSlashes(rest, url.front) &&
    !(cell.flags & CellFlag.TARGET)
  )
    target = putText(target, '/.');
  target = copy(copy(target, path, end), rest, url.front);
  return target == start && url.front > url.path ? put(target, Byte.SLASH) : target;
}

/** The place in the URL's path after as many segments as a key has. Their spellings may differ in length. */
function afterSegments(key: usize, end: usize): usize {
  const form = formOf(key, end);
  let at = find(key, end, Byte.SLASH);
  if (form != KeyForm.FROM_PATH && startsWithSlashes(at, end)) at = find(at + 2, end, Byte.SLASH);
  let rest = url.path;
  while ((at = find(at + 1, end, Byte.SLASH)) < end) rest = find(rest + 1, url.front, Byte.SLASH);
  return min(rest, url.front);
}

function putByPrefix(target: usize, cell: Cell, rewrite: Rewrite, keyEnd: usize): usize {
  for (let index: usize = 0; index < rewrite.prefixCount; index++) {
    const key = spanAt(rewrite.prefixes, 2 * index);
    const start = keyStart(formOf(key.at, key.at + key.length));
    if (!start || start + key.length > keyEnd || !isSame(start, key.at, key.length)) continue;
    const to = spanAt(rewrite.prefixes, 2 * index + 1);
    const rest = afterSegments(key.at, key.at + key.length);
    return copy(putFront(target, cell, to.at, to.at + to.length, rest), url.front, latestEnd(cell));
  }
  return 0;
}

/** The form of the entry that `findTarget` last found. */
let foundForm = 0;

/** The start of the URL's target in the map, or 0. The entry that says most of the URL wins. The key goes on after `keyEnd`. */
function findTarget(rewrite: Rewrite, keyEnd: usize, hash: usize): usize {
  const map = changetype<Table>(rewrite.map);
  for (let tail = KeyForm.WITH_QUERY | KeyForm.WITH_FRAGMENT; tail >= 0; tail -= KeyForm.WITH_FRAGMENT) {
    const isMissing =
      (tail & KeyForm.WITH_QUERY && hash == url.front) || (tail & KeyForm.WITH_FRAGMENT && hash == url.end);
    if (isMissing || !((rewrite.mapForms >> tail) & 7)) continue;
    const end = copy(
      keyEnd,
      tail & KeyForm.WITH_QUERY ? url.front : hash,
      tail & KeyForm.WITH_FRAGMENT ? url.end : hash,
    );
    for (let form = 0; form <= KeyForm.FROM_PATH; form++) {
      const start = keyStart(form);
      if (!start || !((rewrite.mapForms >> (foundForm = tail | form)) & 1) || formOf(start, keyEnd) != form) continue;
      const row = lookUpRow(map, hashOf(map.key, start, end), start, end);
      if (row) return row + (end - start) + 2;
    }
  }
  return 0;
}

function putMapped(target: usize, cell: Cell, at: usize, hash: usize): usize {
  const end = find(at, usize.MAX_VALUE, Byte.LF);
  const ownFront = findAny(at, end, Byte.QUESTION, Byte.HASH, Byte.HASH);
  const ownHash = find(ownFront, end, Byte.HASH);
  const keepsQuery = ownHash == ownFront && !(foundForm & KeyForm.WITH_QUERY);
  const keepsFragment = ownHash == end && !(foundForm & KeyForm.WITH_FRAGMENT);
  if (hash < url.end ? !keepsFragment : url.front < hash && !keepsQuery)
    cell.faults |= lastPartFaults(cell, hash < url.end ? hash : url.front, url.end);
  target = putFront(target, cell, at, ownFront, url.front);
  target = keepsQuery ? copy(target, url.front, hash) : copy(target, ownFront, ownHash);
  return copy(keepsFragment ? copy(target, hash, url.end) : copy(target, ownHash, end), url.end, latestEnd(cell));
}

/** The key lies at `free`, and the result after it. Returns what is then free. */
function move(cell: Cell, free: usize, rewrite: Rewrite): usize {
  const text = latestText(cell);
  inline.always(splitUrl(cell, text, latestEnd(cell), SOME_SCHEME, true));
  const isPath =
    byteAt(url.path) == Byte.SLASH && url.path < url.front && (url.schemeEnd == text || startsInAnyCase(text, 'file:'));
  if ((url.hostEnd == url.host && !isPath) || cell.flags & (CellFlag.AUTHORITY | CellFlag.BARE_QUERY)) return free;
  const keyEnd = inline.always(putKey(free, cell, hostMapper));
  const hash = rewrite.map && hasQuery(url.start, url.front, url.end) ? queryEnd(url.front, url.end) : url.front;
  const mapped: usize = rewrite.map ? findTarget(rewrite, keyEnd, hash) : 0;
  const start = keyEnd + WORD;
  const end = mapped ? putMapped(start, cell, mapped, hash) : putByPrefix(start, cell, rewrite, keyEnd);
  return end ? setResult(cell, start, end) + WORD : free;
}

function setParts(cell: Cell, start: usize, rewrite: Rewrite): usize {
  let target = start;
  inline.always(splitUrl(cell, latestText(cell), latestEnd(cell), NO_SCHEME, true));
  if (url.hostEnd == url.host) return start;
  const scheme = spanAt(rewrite.parts, 0);
  const host = spanAt(rewrite.parts, 1);
  let copied = url.start;
  if (scheme.length && url.authority > url.start) {
    target = inline.always(putSpan(target, scheme));
    copied = url.schemeEnd;
    if (copied == url.start) target = put(target, Byte.COLON);
  }
  if (host.length || (rewrite.hostSpelling && hasTwoSpellings())) {
    target = copy(target, copied, url.host);
    const end = host.length
      ? putSpan(target, host)
      : putConverted(target, hostMapper + rewrite.hostSpelling, url.host, url.hostEnd, cell);
    copied = end ? url.hostEnd : url.host;
    target = max(target, end);
  }
  // The old scheme's default port would be a wrong one for the new scheme.
  if (rewrite.setsPort || (scheme.length && url.path > url.hostEnd + 1 && portEnd(NO_SCHEME) == url.hostEnd)) {
    target = putSpan(copy(target, copied, url.hostEnd), spanAt(rewrite.parts, 2));
    copied = url.path;
  }
  return inline.always(setResult(cell, start, copy(target, copied, latestEnd(cell))));
}

/** Returns the results' end. */
export function rewriteCells(cells: usize, count: usize, target: usize, rewrite: Rewrite): usize {
  const moves = rewrite.map != 0 || rewrite.prefixCount != 0;
  const setsParts =
    (spanAt(rewrite.parts, 0).length | spanAt(rewrite.parts, 1).length | rewrite.setsPort | rewrite.hostSpelling) != 0;
  hostMapper = rewrite.hostMapper;
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell)) continue;
    if (moves) target = move(cell, target, rewrite);
    if (setsParts) target = inline.always(setParts(cell, target, rewrite));
  }
  return target;
}
