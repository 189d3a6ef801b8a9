// What the next piece of a text has to know of this one.
import { LANES } from '../../simd/lanes';
import { Reading, Search } from '../contract';
import { knownStart, REACH } from './breaks';
import { findInText } from './find';
import { commentStart, OUTSIDE_TAGS, placeAmongTags, RIGHT_AFTER_TAG, tagStart } from './markup';
import { openSecretStart } from './secrets/find';
import { hasRules } from './secrets/secret';
import { serializedStart } from './serialized';

/** How many of the last bytes up to the text's end the finder has to see again, before whatever follows. */
export function textContext(search: Search): usize {
  const first = search.first;
  const end = search.end;
  const place = placeAmongTags(first, end);
  const mindsTag =
    place != OUTSIDE_TAGS && (place != RIGHT_AFTER_TAG || (search.reading & Reading.MAKES_AMPERSANDS) != 0);
  // A piece that is only the rest of a line end has not been searched.
  if (hasRules(search) && !search.urlsFrom) {
    search.at = end;
    findInText(search, search.scratch, 1);
  }
  const from = hasRules(search) ? openSecretStart(search) : end;
  const start = knownStart(first, from);
  // With a little more than the reach, the next piece does not take the first byte for the start of the text.
  const line = start ? end - start : min(end - first, end - from + REACH + LANES);
  const mark = serializedStart(first, end);
  // With the byte before the mark, which shows that it is one.
  const open = min(commentStart(first, end), mark < end ? max(first, mark - 1) : end);
  return max(max(line, mindsTag ? end - tagStart : 0), end - open);
}
