// Plainly: go through a query's pairs, leave out or replace those that a rule names, append, and sort.
//
// For speed:
// - A set of first bytes passes over most pairs without a look at the rest of their names.
// - Nothing is copied until a pair changes, and then all that came before it is copied at once.

import { Byte, Cell, CellFault, CellFlag, NOT_FOUND, Span } from '../contract';
import { cellAt, isUrl, latestEnd, latestText, setResult } from '../formats/cell';
import { startsAsUrl } from '../formats/shape';
import { isIn } from '../simd/lanes';
import {
  afterLast,
  byteAt,
  copy,
  find,
  findAny,
  isSame,
  put,
  putSpan,
  spanAt,
  startsInAnyCase,
  structAt,
} from '../simd/scan';
import { KEEP, REMOVE, REMOVE_UNLESS_UNSUBSCRIBING, Rule } from '../urls/contract';
import { lastPairFaults } from '../urls/last-value';
import { candidateRules, nextRule } from '../urls/name-sieve';
import { name, nameLength, nameMatches, readName } from '../urls/names';
import { endsQuery, nextPairOf, pairEnd, prepareSeparators } from '../urls/pairs';
import { frontEnd, hasQuery, queryEnd } from '../urls/split';
import { Edits } from './contract';
import { putSorted, sortQuery } from './sort';
import { unsubscribes, wrapsLink } from './tracking';

export const UNTOUCHED: usize = 0;
export const REMOVED: usize = 1;
const REMOVED_UNLESS_UNSUBSCRIBING: usize = 2;

/** One of the above, or the rule that replaces the pair whose name was last read. */
export function fateOf(edits: Edits): usize {
  let kept = !edits.keepsOnly;
  const sieve = edits.sieve;
  const candidates = inline.always(candidateRules(sieve, name, name + nameLength));
  for (
    let index: usize = 0;
    candidates && (index = inline.always(nextRule(candidates, index))) < edits.ruleCount;
    index++
  ) {
    const rule = structAt<Rule>(edits.rules, index);
    const texts = rule.texts;
    const count = rule.textCount;
    if (!inline.always(nameMatches(texts, count))) continue;
    if (rule.kind == REMOVE) return REMOVED;
    if (rule.kind == REMOVE_UNLESS_UNSUBSCRIBING) return REMOVED_UNLESS_UNSUBSCRIBING;
    if (rule.kind != KEEP)
      return kept && rule.valueCount && rule.replacedIn != edits.urls ? changetype<usize>(rule) : REMOVED;
    kept = true;
  }
  return kept ? UNTOUCHED : REMOVED;
}

function putReplacement(target: usize, rule: Rule, pair: usize, nameEnd: usize, joint: i32): usize {
  for (let index: usize = 0; index < rule.valueCount; index++) {
    target = put(copy(index ? put(target, joint) : target, pair, nameEnd), Byte.EQUALS);
    target = putSpan(target, spanAt(rule.values, index));
  }
  return target;
}

/** The end of the query that `rewrite` last went through. */
let hash: usize = 0;

/** Writes the URL up to its query's end, and returns the output's end; 0 if nothing would change. */
function rewrite(edits: Edits, cell: Cell, output: usize, start: usize, first: usize, end: usize): usize {
  const firsts = v128.load(edits.firstBytes);
  const ignoresCase = edits.ignoresCase != 0;
  let target = output;
  let copied = start;
  /** It is looked for once at most. */
  let forUnsubscribing = NOT_FOUND;
  let at = inline.always(nextPairOf(firsts, first, end));
  while (!endsQuery(at, end)) {
    const stop = inline.always(pairEnd(at, end));
    const isLast = endsQuery(stop, end);
    const next = stop + <usize>!isLast;
    const nameEnd = inline.always(readName(at, stop, target, ignoresCase));
    let fate = stop > at ? inline.always(fateOf(edits)) : UNTOUCHED;
    if (fate == REMOVED_UNLESS_UNSUBSCRIBING) {
      if (forUnsubscribing < 0) forUnsubscribing = <i32>unsubscribes(start, end);
      fate = forUnsubscribing ? UNTOUCHED : REMOVED;
    }
    if (fate == REMOVED && edits.areTrackers && copied == start && first > start && wrapsLink(start, first)) return 0;
    if (fate != UNTOUCHED && isLast) cell.faults |= lastPairFaults(cell, at, stop);
    if (fate == REMOVED) {
      // A pair goes with the separator before it, or if it is now the first with the one after it.
      const isFirst = target - output + (at - copied) == first - start;
      target = inline.always(copy(target, copied, at - <usize>!isFirst));
      copied = select(next, stop, isFirst);
    } else if (fate != UNTOUCHED) {
      changetype<Rule>(fate).replacedIn = edits.urls;
      target = putReplacement(copy(target, copied, at), changetype<Rule>(fate), at, nameEnd, edits.joint);
      copied = stop;
    }
    // Pairs that go together mostly stand together.
    at = isLast || byteAt(next) == byteAt(at) ? next : nextPairOf(firsts, next, end);
  }
  hash = at;
  return copied == start ? 0 : inline.always(copy(target, copied, at));
}

function hasPair(at: usize, end: usize, separators: v128): bool {
  while (at < end && inline.always(isIn(separators, byteAt(at)))) at++;
  return at < end;
}

/** The output has no query if it ends before `query`, the place of the first pair. */
function append(target: usize, query: usize, pairs: Span, separators: v128, joint: i32): usize {
  if (!pairs.length) return target;
  if (target < query) target = put(target, Byte.QUESTION);
  else if (target > query && !isIn(separators, byteAt(target - 1))) target = put(target, joint);
  return putSpan(target, pairs);
}

function rebuild(edits: Edits, cell: Cell, target: usize, query: usize, separators: v128): usize {
  const last = target > query ? afterLast(query, target, edits.joint, edits.joint) : target;
  const lastLength = target - last;
  for (let index: usize = 0; index < edits.ruleCount; index++) {
    const rule = structAt<Rule>(edits.rules, index);
    if (!rule.valueCount || rule.replacedIn == edits.urls) continue;
    target = append(target, query, spanAt(rule.values, rule.valueCount), separators, edits.joint);
  }
  target = append(target, query, spanAt(edits.additions, 0), separators, edits.joint);
  if (!edits.sorts || target <= query) return target;
  // Text that follows the URL would go with its last pair, if that is sorted to another place.
  const doubts = lastPairFaults(cell, last, last + lastLength) & CellFault.DOUBTFUL_END;
  target = sortQuery(query, target, separators, edits.joint);
  if (doubts && !isSame(target - lastLength, hash - lastLength, lastLength)) cell.faults |= doubts;
  return target > query ? target : query - 1;
}

/** What `editCell` would do, without its copies. Most queries are in order already. */
function sortCell(edits: Edits, cell: Cell, result: usize, front: usize, separators: v128): usize {
  const end = latestEnd(cell);
  const joint = edits.joint;
  hash = inline.always(queryEnd(front, end));
  const start = latestText(cell);
  const output = result + <usize>((cell.flags & CellFlag.BARE_QUERY) != 0);
  const query = inline.always(copy(output, start, front + 1));
  const target = putSorted(query, front + 1, hash, separators, joint);
  if (!target) return result;
  const last = afterLast(front + 1, hash, joint, joint);
  const doubts = inline.always(lastPairFaults(cell, last, hash)) & CellFault.DOUBTFUL_END;
  if (doubts && !isSame(target - (hash - last), last, hash - last)) cell.faults |= doubts;
  const sortedEnd = target > query ? target : max(query - 1, output);
  return inline.always(setResult(cell, output, hash < end ? copy(sortedEnd, hash, end) : sortedEnd));
}

/** A comment or a title, as a list may have among its URLs. */
function isTitle(start: usize, end: usize): bool {
  if (start == end || byteAt(start) == Byte.HASH) return start < end;
  if (findAny(start, end, Byte.SLASH, Byte.QUESTION, Byte.QUESTION) < end) return false;
  return find(start, end, Byte.SPACE) < end || findAny(start, end, Byte.DOT, Byte.COLON, Byte.COLON) == end;
}

/** For a value that does not start as most URLs do. */
function takesPairs(cell: Cell, start: usize, end: usize): bool {
  if (cell.flags & (CellFlag.BARE_QUERY | CellFlag.TARGET)) return true;
  const hasScheme = find(start, end, Byte.COLON) < end;
  if (!hasScheme || (!startsInAnyCase(start, 'data:') && !startsInAnyCase(start, 'javascript:')))
    return (cell.flags & CellFlag.IN_TEXT) != 0 || !isTitle(start, end);
  cell.faults |= CellFault.HAS_NO_QUERY;
  return false;
}

function editCell(edits: Edits, cell: Cell, result: usize, separators: v128): usize {
  const start = latestText(cell);
  const end = latestEnd(cell);
  const front = inline.always(frontEnd(cell, start, end));
  const isQuery = hasQuery(start, front, end);
  if (!isQuery && !edits.rebuilds) return result;
  if (edits.adds && (end - start < 8 || !inline.always(startsAsUrl(start))) && !takesPairs(cell, start, end))
    return result;
  // A URL that ends at a placeholder goes on in that.
  const next = cell.flags & CellFlag.TEMPLATE ? byteAt(cell.end) : 0;
  if (edits.adds && (next == Byte.OPEN_BRACE || next == Byte.DOLLAR)) cell.faults |= CellFault.DOUBTFUL_END;
  if (edits.onlySorts) return isQuery ? sortCell(edits, cell, result, front, separators) : result;
  hash = front;
  // A bare query is given the byte for its `?` too, before the result.
  result += <usize>((cell.flags & CellFlag.BARE_QUERY) != 0);
  const query = result + (front + 1 - start);

  edits.urls++;
  let target = isQuery ? inline.always(rewrite(edits, cell, result, start, front + 1, end)) : 0;
  if (!target) {
    if (!edits.rebuilds) return result;
    target = copy(result, start, hash);
  } else if (!inline.always(hasPair(query, target, separators))) {
    // The `?` goes with the last pair.
    target = query - 1;
  }
  if (edits.rebuilds) target = rebuild(edits, cell, target, query, separators);
  target = max(target, result);
  return inline.always(setResult(cell, result, hash < end ? copy(target, hash, end) : target));
}

/** Edits the query of each cell, and returns the results' end. */
export function editCells(cells: usize, count: usize, target: usize, edits: Edits): usize {
  const separators = v128.load(edits.separators);
  prepareSeparators(separators);
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if (inline.always(isUrl(cell))) target = inline.always(editCell(edits, cell, target, separators));
  }
  return target;
}
