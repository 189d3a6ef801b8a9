// Takes whole parts out of a URL, each with its delimiter.
//
//   https://user:password@example.com/a;id=1/b?q=1#top
//           '- userinfo -'              '---'  '--''--'
//                                 path-params  query fragment

import { Byte, Cell, CellFault } from '../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../formats/cell';
import { zeros } from '../simd/lanes';
import { copy, find, findAny, isSame, startsWith } from '../simd/scan';
import { lastPairFaults, lastPartFaults } from '../urls/last-value';
import { frontEnd, hasQuery, isSpecialScheme, NO_SCHEME, queryEnd, splitFront, splitUrl, url } from '../urls/split';
import { afterDigits, mayBePort, password, prepareUserinfo, readUserinfo, userinfoEnd } from '../urls/userinfo';
import { UrlPart } from './contract';

// The result so far ends at `target`, and has all that it should of the URL before `copied`.
let target: usize = 0;
let copied: usize = 0;

function leaveOut(from: usize, to: usize): void {
  target = copy(target, copied, from);
  copied = to;
}

/** Leaves out each `;name=value` of the path, which ends at `front`. */
function dropPathParameters(cell: Cell, path: usize, front: usize, end: usize): void {
  for (let at = find(path, front, Byte.SEMICOLON); at < front;) {
    const stop = findAny(at + 1, front, Byte.SEMICOLON, Byte.SLASH, Byte.SLASH);
    const sign = find(at, stop, Byte.EQUALS);
    if (sign > at + 1 && sign < stop) {
      if (stop == end) cell.faults |= lastPairFaults(cell, at + 1, end);
      leaveOut(at, stop);
    }
    at = find(stop, front, Byte.SEMICOLON);
  }
}

/** Whether a browser goes to the host that was found, and would go to another if the authority started at `rest`. */
function changesHost(rest: usize, end: usize): bool {
  const host = url.host;
  const length = url.hostEnd - host;
  if (rest == host || afterDigits(url.hostEnd + 1) < url.path) return false;
  splitFront(
    rest,
    findAny(rest, end, Byte.QUESTION, Byte.HASH, Byte.HASH),
    true,
    isSpecialScheme(url.start, url.schemeEnd),
  );
  return url.hostEnd - url.host != length || !isSame(url.host, host, length);
}

/** Returns where the rest of the URL starts. A password may hold a `?`, so this goes first. */
function dropUserinfo(cell: Cell, start: usize, end: usize): usize {
  const authority = url.authority;
  prepareUserinfo(end, 0, zeros());
  readUserinfo(authority, url.schemeEnd > start && !startsWith(start, 'file:'));
  if (!userinfoEnd) return url.path;
  if (password < userinfoEnd && mayBePort(password)) cell.faults |= CellFault.DOUBTFUL_END;
  if (changesHost(userinfoEnd + 1, end)) cell.faults |= CellFault.HOST_CHANGED;
  leaveOut(authority, userinfoEnd + 1);
  return findAny(copied, end, Byte.SLASH, Byte.QUESTION, Byte.HASH);
}

function dropParts(cell: Cell, start: usize, end: usize, parts: i32): void {
  splitUrl(cell, start, end, NO_SCHEME, false);
  const path = url.authority && parts & UrlPart.USERINFO ? dropUserinfo(cell, start, end) : url.path;
  const front = frontEnd(cell, path, end);
  const hash = hasQuery(start, front, end) ? queryEnd(front, end) : front;
  if (parts & UrlPart.PATH_PARAMS && front > start) dropPathParameters(cell, path, front, end);
  if (parts & UrlPart.QUERY && hash > front) {
    if (hash == end) cell.faults |= lastPartFaults(cell, front, end);
    leaveOut(max(start, front), hash);
  }
  if (parts & UrlPart.FRAGMENT && hash < end) {
    cell.faults |= lastPartFaults(cell, hash, end);
    leaveOut(hash, end);
  }
}

/** `parts` points at a word of the flags of `UrlPart`. Returns the results' end. */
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
