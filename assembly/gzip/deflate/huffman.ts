// Makes a Huffman code from the counts of its symbols.
//
// The two rarest nodes are joined again and again. Leaves are sorted, and joined nodes come out sorted, so two queues
// serve for a heap. Leaves that end up too deep are then lifted, and others are pushed down to make room for them.

import { LONGEST_CODE, reversed } from '../format';

const MOST_SYMBOLS: usize = 288;
const SYMBOL_BITS: u32 = 9;
/** Ciura's gaps for Shell sort. */
const GAPS = memory.data<u8>([57, 23, 10, 4, 1, 0]);

/** The symbols that occur, rarest first. Each word is a count, and then SYMBOL_BITS for the symbol. */
const LEAVES = memory.data(4 * MOST_SYMBOLS, 4);
/** For the leaves and then the joined nodes: their weights, and their parents, which later become their depths. */
const WEIGHTS = memory.data(8 * MOST_SYMBOLS, 4);
const PARENTS = memory.data(8 * MOST_SYMBOLS, 4);
/** For each length, how many codes have it, and later the next code of that length. */
const BY_LENGTH = memory.data(4 * (LONGEST_CODE + 1), 4);

export function wordAt(words: usize, index: u32): u32 {
  return load<u32>(words + 4 * index);
}

export function setWord(words: usize, index: u32, value: u32): void {
  store<u32>(words + 4 * index, value);
}

export function addTo(words: usize, index: u32, amount: u32): void {
  setWord(words, index, wordAt(words, index) + amount);
}

/** Returns their number, which is at least two: some readers refuse a code of fewer. */
function listLeaves(counts: usize, symbols: u32): u32 {
  let leaves: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++)
    if (wordAt(counts, symbol)) setWord(LEAVES, leaves++, (wordAt(counts, symbol) << SYMBOL_BITS) | symbol);
  for (let symbol: u32 = 0; leaves < 2; symbol++) if (!wordAt(counts, symbol)) setWord(LEAVES, leaves++, symbol);
  for (let step: usize = 0, gap: u32; (gap = load<u8>(GAPS + step)); step++) {
    for (let index = gap; index < leaves; index++) {
      const leaf = wordAt(LEAVES, index);
      let place = index;
      for (; place >= gap && wordAt(LEAVES, place - gap) > leaf; place -= gap)
        setWord(LEAVES, place, wordAt(LEAVES, place - gap));
      setWord(LEAVES, place, leaf);
    }
  }
  return leaves;
}

/** Leaves each leaf's depth in PARENTS. */
function growTree(leaves: u32): void {
  for (let leaf: u32 = 0; leaf < leaves; leaf++) setWord(WEIGHTS, leaf, wordAt(LEAVES, leaf) >> SYMBOL_BITS);
  const root: u32 = 2 * leaves - 2;
  for (let node = leaves, leaf: u32 = 0, joined = leaves; node <= root; node++) {
    setWord(WEIGHTS, node, 0);
    for (let side = 0; side < 2; side++) {
      const takesLeaf = leaf < leaves && (joined == node || wordAt(WEIGHTS, leaf) <= wordAt(WEIGHTS, joined));
      const child = takesLeaf ? leaf++ : joined++;
      addTo(WEIGHTS, node, wordAt(WEIGHTS, child));
      setWord(PARENTS, child, node);
    }
  }
  setWord(PARENTS, root, 0);
  for (let node = root; node-- > 0;) setWord(PARENTS, node, wordAt(PARENTS, wordAt(PARENTS, node)) + 1);
}

/** Counts the leaves of each depth into BY_LENGTH, such that none is deeper than `longest` and the code is complete. */
function limitDepths(leaves: u32, longest: u32): void {
  memory.fill(BY_LENGTH, 0, 4 * (LONGEST_CODE + 1));
  // It is counted in codes of the longest length.
  let excess = -(1 << longest);
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    const length = min(wordAt(PARENTS, leaf), longest);
    addTo(BY_LENGTH, length, 1);
    excess += 1 << (longest - length);
  }
  // One leaf moves down a level, and one of the deepest becomes its sibling.
  for (; excess > 0; excess--) {
    let length = longest - 1;
    while (!wordAt(BY_LENGTH, length)) length--;
    addTo(BY_LENGTH, length, -1);
    addTo(BY_LENGTH, length + 1, 2);
    addTo(BY_LENGTH, longest, -1);
  }
}

/** Gives each symbol a byte in `lengths`, which is 0 if it has no code, and a word in `codes` with its code, ready to write. */
export function makeCode(counts: usize, symbols: u32, longest: u32, lengths: usize, codes: usize): void {
  const leaves = listLeaves(counts, symbols);
  growTree(leaves);
  limitDepths(leaves, longest);
  memory.fill(lengths, 0, symbols);
  for (let length: u32 = 1, leaf = leaves, code: u32 = 0; length <= longest; length++) {
    const count = wordAt(BY_LENGTH, length);
    for (let left = count; left > 0; left--)
      store<u8>(lengths + (wordAt(LEAVES, --leaf) & ((1 << SYMBOL_BITS) - 1)), length);
    setWord(BY_LENGTH, length, code);
    code = (code + count) << 1;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    setWord(codes, symbol, length ? reversed(wordAt(BY_LENGTH, length), length) : 0);
    addTo(BY_LENGTH, length, 1);
  }
}
