// Moves URLs: by a map, or else by a prefix, and then by setting their parts. Every other byte is copied.

import { Byte } from '../../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../../formats/cell';
import { Cell, CellFlag } from '../../formats/contract';
import { AS_MAPPED } from '../../items/contract';
import { hasTwoSpellings } from '../../items/hosts';
import { putConverted } from '../../simd/callbacks';
import { byteAt, copy, find, findAny, isSame, isSpace, put, putSpan, putText, spanAt } from '../../simd/scan';
import { WORD } from '../../simd/words';
import { Table } from '../../tables/contract';
import { hashOf } from '../../tables/hash';
import { lookUpRow } from '../../tables/rows';
import { lastPartFaults } from '../../urls/last-value';
import { hasQuery, NO_SCHEME, queryEnd, splitUrl, startsWithSlashes, url } from '../../urls/split';
import { KeyForm, Rewrite } from '../contract';
import { keyStart, putKey } from './key';

/** That of the call in progress. */
let hostMapper = 0;

/** Splits a cell's latest text, without the spaces around it. Returns `target` after those before it. */
function split(cell: Cell, target: usize): usize {
  const first = latestText(cell);
  let start = first;
  let end = latestEnd(cell);
  while (start < end && isSpace(byteAt(start))) start++;
  while (start < end && isSpace(byteAt(end - 1))) end--;
  inline.always(splitUrl(cell, start, end, NO_SCHEME, true));
  return start > first ? copy(target, first, start) : target;
}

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
    target = copy(target, at, host);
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

function putByPrefix(target: usize, cell: Cell, rewrite: Rewrite, keyEnd: usize): usize {
  for (let index: usize = 0; index < rewrite.prefixCount; index++) {
    const key = spanAt(rewrite.prefixes, 2 * index);
    const start = keyStart(formOf(key.at, key.at + key.length));
    if (!start || start + key.length > keyEnd || !isSame(start, key.at, key.length)) continue;
    const to = spanAt(rewrite.prefixes, 2 * index + 1);
    const rest = url.path + (start + key.length - 1 - keyStart(KeyForm.FROM_PATH));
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
  split(cell, free);
  const isPath = url.path < url.front && byteAt(url.path) == Byte.SLASH && url.schemeEnd == url.start;
  if ((url.hostEnd == url.host && !isPath) || cell.flags & (CellFlag.AUTHORITY | CellFlag.BARE_QUERY)) return free;
  const keyEnd = inline.always(putKey(free, cell, hostMapper));
  const hash = rewrite.map && hasQuery(url.start, url.front, url.end) ? queryEnd(url.front, url.end) : url.front;
  const mapped: usize = rewrite.map ? findTarget(rewrite, keyEnd, hash) : 0;
  const start = keyEnd + WORD;
  const target = copy(start, latestText(cell), url.start);
  const end = mapped ? putMapped(target, cell, mapped, hash) : putByPrefix(target, cell, rewrite, keyEnd);
  return end ? setResult(cell, start, end) + WORD : free;
}

function setParts(cell: Cell, start: usize, rewrite: Rewrite): usize {
  let target = inline.always(split(cell, start));
  if (url.hostEnd == url.host) return start;
  const scheme = spanAt(rewrite.parts, 0);
  const host = spanAt(rewrite.parts, 1);
  let copied = url.start;
  if (scheme.length && url.authority > url.start) {
    target = inline.always(putSpan(target, scheme));
    copied = url.schemeEnd;
    if (copied == url.start) target = put(target, Byte.COLON);
  }
  if (host.length || (rewrite.hostSpelling != AS_MAPPED && hasTwoSpellings())) {
    target = copy(target, copied, url.host);
    const end = host.length
      ? putSpan(target, host)
      : putConverted(target, hostMapper + rewrite.hostSpelling, url.host, url.hostEnd, cell);
    copied = end ? url.hostEnd : url.host;
    target = max(target, end);
  }
  if (rewrite.setsPort) {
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
