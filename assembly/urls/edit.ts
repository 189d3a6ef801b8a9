// Plainly: go through a query's pairs, leave out or replace those that a rule names, append, and sort.
//
// For speed:
// - A set of first bytes passes over most pairs without a look at the rest of their names.
// - Nothing is copied until a pair changes, and then all that came before it is copied at once.

import { BARE_QUERY, EQUALS, HAS_VALUE, KEEP, QUESTION, REMOVE } from '../contract';
import { isIn } from '../lanes';
import { Cell, cellAt, setResult } from '../records/cell';
import { byteAt, copy, put } from '../scan';
import { nameMatches, readName, spanAt } from './names';
import { nextPairOf, pairEnd } from './pairs';
import { sortQuery } from './sort';
import { frontEnd, hasQuery, queryEnd } from './split';

@unmanaged
class Rule {
  /** REMOVE, KEEP or REPLACE, and the rules stand in this order. */
  kind: i32;
  /** The name, as for `nameMatches`. */
  texts: usize;
  textCount: usize;
  /** For REPLACE: spans of its encoded values, and after them of its pairs as they are appended. */
  values: usize;
  valueCount: usize;
  /** The URL in which it last replaced a pair. */
  replacedIn: usize;
}

const RULE_BYTES: usize = 24;

@unmanaged
class Edits {
  /** Words of the set of separators. */
  set0: i32;
  set1: i32;
  set2: i32;
  set3: i32;
  /** The separator that new pairs get. */
  joint: i32;
  rules: usize;
  rulesEnd: usize;
  /** Only the pairs that a KEEP rule matches stay. */
  keepsOnly: i32;
  /** The address of the set of bytes with which a pair can start that a rule applies to. */
  firstBytes: usize;
  /** Pairs to append. */
  additions: usize;
  additionsLength: usize;
  /** Whether a query can gain pairs or change their order. */
  rebuilds: i32;
  sorts: i32;
  /** Flags of the cells that are left alone. */
  skipped: i32;
  /** Room for a name. */
  scratch: usize;
  /** Counts the URLs. */
  urls: usize;
}

const UNTOUCHED: usize = 0;
const DROPPED: usize = 1;

/** UNTOUCHED, DROPPED, or the rule that replaces the pair whose name was last read. */
function fateOf(edits: Edits): usize {
  let kept = !edits.keepsOnly;
  for (let at = edits.rules; at < edits.rulesEnd; at += RULE_BYTES) {
    const rule = changetype<Rule>(at);
    const texts = rule.texts;
    const count = rule.textCount;
    if (!inline.always(nameMatches(texts, count))) continue;
    if (rule.kind == REMOVE) return DROPPED;
    if (rule.kind != KEEP) return kept && rule.valueCount && rule.replacedIn != edits.urls ? at : DROPPED;
    kept = true;
  }
  return kept ? UNTOUCHED : DROPPED;
}

function putReplacement(target: usize, rule: Rule, name: usize, nameEnd: usize, joint: i32): usize {
  for (let index: usize = 0; index < rule.valueCount; index++) {
    const value = spanAt(rule.values, index);
    target = put(copy(index ? put(target, joint) : target, name, nameEnd), EQUALS);
    target = copy(target, value.at, value.at + value.length);
  }
  return target;
}

/** Writes the URL from `start` to the query's `end`, and returns the output's end; 0 if nothing would change. */
function rewrite(edits: Edits, output: usize, start: usize, first: usize, end: usize, separators: v128): usize {
  const firsts = v128.load(edits.firstBytes);
  let target = output;
  let copied = start;
  for (let at = first; at < end && (at = inline.always(nextPairOf(firsts, at, end, separators))) < end;) {
    const stop = inline.always(pairEnd(at, end, separators));
    const scratch = edits.scratch;
    const nameEnd = inline.always(readName(at, stop, scratch));
    const fate = stop > at ? inline.always(fateOf(edits)) : UNTOUCHED;
    if (fate == DROPPED) {
      // A pair goes with the separator before it, or if it is now the first with the one after it.
      const isFirst = target - output + (at - copied) == first - start;
      target = inline.always(copy(target, copied, at - <usize>!isFirst));
      copied = isFirst ? min(stop + 1, end) : stop;
    } else if (fate != UNTOUCHED) {
      changetype<Rule>(fate).replacedIn = edits.urls;
      target = putReplacement(copy(target, copied, at), changetype<Rule>(fate), at, nameEnd, edits.joint);
      copied = stop;
    }
    at = stop + 1;
  }
  return copied == start ? 0 : inline.always(copy(target, copied, end));
}

function hasPair(at: usize, end: usize, separators: v128): bool {
  while (at < end && inline.always(isIn(separators, byteAt(at)))) at++;
  return at < end;
}

/** The output has no query if it ends before `query`, the place of the first pair. */
function append(target: usize, query: usize, pairs: usize, length: usize, separators: v128, joint: i32): usize {
  if (!length) return target;
  if (target < query) target = put(target, QUESTION);
  else if (target > query && !isIn(separators, byteAt(target - 1))) target = put(target, joint);
  return copy(target, pairs, pairs + length);
}

function rebuild(edits: Edits, target: usize, query: usize, separators: v128): usize {
  for (let at = edits.rules; at < edits.rulesEnd; at += RULE_BYTES) {
    const rule = changetype<Rule>(at);
    if (!rule.valueCount || rule.replacedIn == edits.urls) continue;
    const pairs = spanAt(rule.values, rule.valueCount);
    target = append(target, query, pairs.at, pairs.length, separators, edits.joint);
  }
  target = append(target, query, edits.additions, edits.additionsLength, separators, edits.joint);
  if (!edits.sorts || target <= query) return target;
  target = sortQuery(query, target, separators, edits.joint);
  return target > query ? target : query - 1;
}

function editCell(edits: Edits, cell: Cell, result: usize, separators: v128): usize {
  const start = cell.value;
  const end = start + cell.length;
  const front = inline.always(frontEnd(cell));
  const isQuery = hasQuery(cell, front);
  if (!isQuery && !edits.rebuilds) return result;
  const hash = isQuery ? inline.always(queryEnd(front, end)) : front;
  // A bare query is given the byte for its `?` too, before the result.
  result += <usize>((cell.flags & BARE_QUERY) != 0);
  const query = result + (front + 1 - start);

  edits.urls++;
  let target = isQuery ? inline.always(rewrite(edits, result, start, front + 1, hash, separators)) : 0;
  if (!target) {
    if (!edits.rebuilds) return result;
    target = copy(result, start, hash);
  } else if (!inline.always(hasPair(query, target, separators))) {
    // The `?` goes with the last pair.
    target = query - 1;
  }
  if (edits.rebuilds) target = rebuild(edits, target, query, separators);
  target = max(target, result);
  return inline.always(setResult(cell, result, hash < end ? copy(target, hash, end) : target));
}

/** Edits the query of each cell, and returns the results' end. */
export function editCells(cells: usize, count: usize, target: usize, edits: Edits): usize {
  const separators = v128.load(changetype<usize>(edits));
  const skipped = edits.skipped;
  for (let index: usize = 0; index < count; index++) {
    const cell = cellAt(cells, index);
    if ((cell.flags & (HAS_VALUE | skipped)) == HAS_VALUE)
      target = inline.always(editCell(edits, cell, target, separators));
  }
  return target;
}
