// Takes whole parts out of a URL, each with its delimiter.
//
//   https://user:password@example.com/a;id=1/b?q=1#top
//           '- userinfo -'              '---'  '--''--'
//                                 path-params  query fragment

import {
  BARE_QUERY,
  Cell,
  DOUBTFUL_END,
  DROP_FRAGMENT,
  DROP_PATH_PARAMS,
  DROP_QUERY,
  DROP_USERINFO,
  EQUALS,
  SEMICOLON,
  SLASH,
} from '../../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../../formats/cell';
import { zeros } from '../../simd/lanes';
import { copy, find, findAny, startsWith } from '../../simd/scan';
import { lastPairFlags, lastPartFlags } from '../../urls/last-value';
import { frontEnd, hasQuery, isDoubledPath, queryEnd, schemeEnd, startsWithSlashes } from '../../urls/split';
import { mayBePort, password, prepareUserinfo, readUserinfo, userinfoEnd } from '../../urls/userinfo';

// The result so far ends at `target`, and has all that it should of the URL before `copied`.
let target: usize = 0;
let copied: usize = 0;

function leaveOut(from: usize, to: usize): void {
  target = copy(target, copied, from);
  copied = to;
}

/** Where the authority starts; 0 if the URL has none. */
function authorityOf(start: usize, front: usize): usize {
  const colon = schemeEnd(start, front);
  const slashes = colon ? colon + 1 : start;
  return startsWithSlashes(slashes, front) ? slashes + 2 : 0;
}

/** Leaves out each `;name=value` of the path, which ends at `front`. */
function dropPathParameters(cell: Cell, path: usize, front: usize, end: usize): void {
  for (let at = find(path, front, SEMICOLON); at < front;) {
    const stop = findAny(at + 1, front, SEMICOLON, SLASH, SLASH);
    const sign = find(at, stop, EQUALS);
    if (sign > at + 1 && sign < stop) {
      if (stop == end) cell.flags |= lastPairFlags(cell, at + 1, end);
      leaveOut(at, stop);
    }
    at = find(stop, front, SEMICOLON);
  }
}

/** Returns where the host starts; 0 if there is none. A password may hold a `?`, so this goes first. */
function dropUserinfo(cell: Cell, start: usize, end: usize, parts: i32): usize {
  const hasNone = (cell.flags & BARE_QUERY) != 0 || isDoubledPath(cell, start, end);
  const authority: usize = hasNone ? 0 : authorityOf(start, frontEnd(cell, start, end));
  if (!authority || !(parts & DROP_USERINFO)) return authority;
  prepareUserinfo(end, 0, zeros());
  readUserinfo(authority, authority > start + 2 && !startsWith(start, 'file:'));
  if (!userinfoEnd) return authority;
  if (password < userinfoEnd && mayBePort(password)) cell.flags |= DOUBTFUL_END;
  leaveOut(authority, userinfoEnd + 1);
  return userinfoEnd + 1;
}

function dropParts(cell: Cell, start: usize, end: usize, parts: i32): void {
  const host = dropUserinfo(cell, start, end, parts);
  const front = frontEnd(cell, max(start, host), end);
  const hash = hasQuery(start, front, end) ? queryEnd(front, end) : front;
  if (parts & DROP_PATH_PARAMS && front > start)
    dropPathParameters(cell, host ? find(host, front, SLASH) : start, front, end);
  if (parts & DROP_QUERY && hash > front) {
    if (hash == end) cell.flags |= lastPartFlags(cell, front, end);
    leaveOut(max(start, front), hash);
  }
  if (parts & DROP_FRAGMENT && hash < end) {
    cell.flags |= lastPartFlags(cell, hash, end);
    leaveOut(hash, end);
  }
}

/** `parts` points at a word of the flags DROP_USERINFO and so on. Returns the results' end. */
export function dropCells(cells: usize, count: usize, result: usize, parts: usize): usize {
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (!isUrl(cell)) continue;
    const start = (copied = latestText(cell));
    const end = latestEnd(cell);
    target = result;
    dropParts(cell, start, end, load<i32>(parts));
    if (copied > start) result = setResult(cell, result, copy(target, copied, end));
  }
  return result;
}
