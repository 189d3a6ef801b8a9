// `get`: a row of items for each record. The rules themselves are in assembly/urls/get.ts.

import {
  BLANK,
  DEFERRED,
  GET_FRAGMENT,
  GET_HOST,
  GET_PARAM,
  GET_PATH,
  GET_SCHEME,
  IF_NOT_UTF8,
  PATH,
  SPACE_IS_PLUS,
} from '../../assembly/contract.js';
import { STRUCTURE } from '../codec/decoder.js';
import { passWords } from '../codec/value-pass.js';
import { controls } from '../job/sets.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { ESCAPE_LENGTH } from '../kernel/boundaries.js';
import type { PieceWork, Task } from '../records/task.js';
import { reportTabbed, tabbedFlag } from './cell-text.js';
import type { Getting, Item } from './items.js';
import { firstBytesOf } from './query.js';
import type { UrlInputJob } from './url-job.js';

/** The escapes that stay in each item that is decoded, beside those of controls, and its flags. */
function decodingOf(kind: number): [kept: string, flags: number] | undefined {
  if (kind === GET_PARAM) return ['', SPACE_IS_PLUS];
  if (kind === GET_PATH) return [STRUCTURE[PATH] ?? '', 0];
  return kind === GET_FRAGMENT ? ['', 0] : undefined;
}

export function getTask(job: UrlInputJob & Getting): Task {
  const { items, decodes, defaultScheme = '' } = job;
  const notUtf8 = 'the decoded bytes are not UTF-8; use --no-decode, and then decode with --charset';

  /** As `Item` has them. */
  function itemWords({ cells, context }: PieceWork, { kind, name }: Item): number[] {
    const [kept, flags] = (decodes && decodingOf(kind)) || [];
    const pass = { kept: asciiSet(controls() + (kept ?? '')), flags: flags ?? 0, rounds: 1 };
    const passAt =
      kept === undefined
        ? 0
        : cells.storeWords(passWords(pass, 'decode', context.wants('invalid-utf8') ? IF_NOT_UTF8 : 0));
    const sets = cells.storeWords([...firstBytesOf([name]), ...asciiSet('&')]);
    return [
      ...cells.storeTexts([name]),
      sets,
      kind,
      passAt,
      Number(decodes && (kind === GET_SCHEME || kind === GET_HOST)),
    ];
  }

  return {
    style: 'reports',
    growth: 1,
    begin(work) {
      const { cells, context, piece, out, cellsARecord } = work;
      const words = items.flatMap((item) => itemWords(work, item));
      const itemsAt = cells.storeWords(words);
      // As `Getting` has them.
      const getting = cells.storeWords([
        ...cells.storeTexts([defaultScheme]),
        ...[itemsAt, itemsAt + 4 * words.length, cellsARecord, BLANK | tabbedFlag(job), cells.allot(piece.length)],
      ]);
      return () => {
        out.append(
          cells.run(
            cells.wasm.getCells,
            ESCAPE_LENGTH * items.length,
            (defaultScheme.length + 1) * items.length,
            getting,
          ),
        );
        const invalid = cells.next(DEFERRED);
        if (invalid < cells.count) context.report('invalid-utf8', cells.start(invalid), notUtf8);
        reportTabbed(work, job);
      };
    },
  };
}
