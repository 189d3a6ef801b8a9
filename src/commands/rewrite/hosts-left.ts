// In text: finds the old hosts that stand where no URL's host was found, and so cannot be moved.
import { Byte, CellFlag } from '../../../assembly/contract.js';
import type { PieceWork } from '../../formats/step.js';
import { unicodeHost } from '../../items/hosts.js';
import { fromLatin1, toUtf8 } from '../../kernel/bytes.js';

const REASON =
  'the old host stands here and stays: it may be bare, lie in a value, or lack a scheme, which only a prefix such as //host matches';
/** More than a host and what shows its start. */
const REACH = 512;
/** A letter or digit that ends an escape, such as `%2F` or `\n`, is no part of a name. */
const STARTS_NAME = /(?:^|[^\w.@-]|%(?:25)*[\da-f]{2}|\\[nrt]|\\u[\da-f]{4}|\\x[\da-f]{2}|\/\/[^\s/@]*@)$/i;
const IN_MAIL_ADDRESS = /(?<!%2F[^\s/@]*)%(?:25)*40$/i;
/** A URL up to its host, in any spelling of a slash. */
const BEFORE_HOST = /^[a-z\d+.:-]*(?:\\*(?:\/|u002f|x2f)|&#(?:47|x2f);)+(?:[^/?#]*@)?$/i;

/** Gives what gets ready for a piece, and then gives what is done each time that cells have been found. */
export function hostsLeftFinder(hosts: readonly string[]): (work: PieceWork) => () => void {
  const spellings = new Set(
    hosts.flatMap((host) => [host, unicodeHost(host)]).flatMap((host) => [fromLatin1(toUtf8(host)), encodeURI(host)]),
  );
  const names = [...spellings].map((host) => host.replace(/[^\w\x80-\xff]/g, '\\$&'));
  const pattern = new RegExp(`(?:${names.join('|')})(?![\\w-]|\\.[a-z\\d])`, 'gi');
  return ({ piece, context, cells }) => {
    if (!context.wants('host-left')) return () => undefined;
    const before = (context.state.before ?? '').slice(-REACH);
    const text = before + fromLatin1(piece);
    const matches = text.matchAll(pattern);
    let match = matches.next().value;
    return () => {
      for (let cell = 0; match && match.index - before.length < cells.search.to; match = matches.next().value) {
        const index = match.index - before.length;
        const lead = text.slice(Math.max(0, match.index - 64), match.index);
        if (index + match[0].length <= 0 || !STARTS_NAME.test(lead) || IN_MAIL_ADDRESS.test(lead)) continue;
        while (cell + 1 < cells.count && cells.start(cell + 1) <= index) cell++;
        const start = cell < cells.count ? cells.start(cell) : Infinity;
        const isHost =
          start <= index && index - start < REACH && BEFORE_HOST.test(text.slice(before.length + start, match.index));
        // A link without a scheme is not moved by a prefix that has one.
        const isLeft = !isHost || (!(cells.flags(cell) & CellFlag.CHANGED) && cells.value(cell)[0] === Byte.SLASH);
        if (isLeft) context.report('host-left', Math.max(0, index), REASON, 1, 'value');
      }
    };
  };
}
