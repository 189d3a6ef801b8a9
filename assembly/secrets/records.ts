// What `mask` searches as text in a format that has records: the chosen values, and what the format has left UNREAD.
import { Cell, CellFlag, Span } from '../contract';
import { CELL_BYTES, cellAt, latestEnd, latestText, nextCell, nextRecord, recordStart } from '../formats/cell';
import { JSONL, Link, Reading, Search, SEARCH_BYTES } from '../formats/contract';
import { deriveBy, free, keepUpTo } from '../formats/derive';
import { startsAsUrl } from '../formats/shape';
import { spliceText } from '../formats/splice';
import { PLAIN_IN_URLS } from '../formats/text/ends';
import { byteAt, copy, findInSet, isLineEnd, isSame, spanAt } from '../simd/scan';
import { WORD } from '../simd/words';
import { MaskedRecords } from './contract';
import { findInValue } from './find';
import { isChosenWord, LONGEST_NAME } from './names';
import { SecretSearch } from './secret';
import { isPlainWord } from './words';

/** A search would find nothing in such a value, or nothing more than masking it as a URL has. */
function needsNoSearch(cell: Cell): bool {
  const start = latestText(cell);
  const end = latestEnd(cell);
  return (
    (cell.flags & CellFlag.TARGET) != 0 ||
    isPlainWord(start, end) ||
    (inline.always(startsAsUrl(start)) &&
      inline.always(findInSet(start, end, v128.not(v128.load(PLAIN_IN_URLS)))) == end)
  );
}

/** A whole record has to be searched with the results that its fields have got, since its own result replaces those. */
function takeResults(link: Link, cell: Cell, cells: usize, count: usize): void {
  const search = changetype<Search>(link.search);
  // A derivation starts again when its cells need more room, and they then lie where the last try put its results.
  if (cell.flags & CellFlag.CHANGED && cell.result < link.cells) return;
  cell.flags &= ~CellFlag.CHANGED;
  if (search.format == JSONL || nextCell(cells, 0, count, CellFlag.CHANGED, 0) == count) return;
  // Splicing puts cells out of order, so it gets a copy.
  const start = copy(free, cells, cells + count * CELL_BYTES) + WORD;
  const end = spliceText(search, cell.start, cell.end, free, count, start);
  cell.result = start;
  cell.resultLength = end - start;
  cell.flags |= CellFlag.CHANGED;
  keepUpTo(end);
}

const NAME_SEARCH = changetype<SecretSearch>(memory.data(SEARCH_BYTES, 16));

/** Empties the name of each column that holds no secrets. */
function chooseColumns(settings: MaskedRecords): void {
  NAME_SEARCH.fields = settings.masker;
  for (let column: usize = 1; column <= settings.columns; column++) {
    const name = spanAt(settings.names, column);
    if (name.length > LONGEST_NAME || !isChosenWord(NAME_SEARCH, name.at, name.at + name.length, false))
      name.length = 0;
  }
}

/** The name of a cell's column, if that is a secret's. The record that has the names may not have passed for a header. */
function secretColumn(settings: MaskedRecords, cell: Cell, record: usize): Span | null {
  if (cell.earlier - 1 >= settings.columns || cell.flags & (CellFlag.BLANK | CellFlag.UNREAD)) return null;
  const name = spanAt(settings.names, cell.earlier);
  const names = spanAt(settings.names, 0);
  return name.length && !(isSame(record, names.at, names.length) && isLineEnd(byteAt(record + names.length)))
    ? name
    : null;
}

function findInRecords(cells: usize, count: usize, link: Link): void {
  const search = changetype<Search>(link.search);
  const wanted = link.reading & Reading.SKIPS_NOTHING ? CellFlag.UNREAD : CellFlag.HAS_VALUE;
  const settings = changetype<MaskedRecords>(link.settings);
  chooseColumns(settings);
  for (let first: usize = 0, next: usize = 0; first < count; first = next) {
    next = inline.always(nextRecord(search, first));
    for (let index = first; index < next && !(cellAt(cells, first).flags & CellFlag.DROPPED); index++) {
      const cell = cellAt(cells, index);
      if (!(cell.flags & wanted)) continue;
      if (wanted == CellFlag.UNREAD) takeResults(link, cell, cells + first * CELL_BYTES, next - first);
      const name = secretColumn(settings, cell, recordStart(search, first));
      if (name || wanted == CellFlag.UNREAD || !inline.always(needsNoSearch(cell)))
        findInValue(cell, settings.masker, name);
    }
  }
}

/** In place of `deriveCells`. A link that SKIPS_NOTHING gets the cells of what is UNREAD, and any other those of the values. */
export function deriveSecrets(cells: usize, count: usize, target: usize, link: Link): usize {
  return deriveBy(findInRecords, 1, cells, count, target, link);
}
