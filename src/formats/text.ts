// The format `text`: URLs wherever they stand. The finder is assembly/formats/text/find.ts.

import { CellFlag, NOT_FOUND } from '../../assembly/contract.js';
import { Reading, RowGuard, TEXT } from '../../assembly/formats/contract.js';
import { controls } from '../coding/sets.js';
import type { Context, Layout } from '../engine/codec.js';
import { LONGEST_LINE } from '../engine/feeder.js';
import { isLineEnd } from '../kernel/boundaries.js';
import { fromLatin1 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import { UTF8 } from '../options/charsets.js';
import type { InputJob } from '../options/input.js';
import { type Format, type Head, numberedLayout, openAtLine, type Opening } from './format.js';
import type { CellWarning } from './step.js';
import { contradiction, declaredEncoding, isXml } from './xml.js';

/** With what must follow a URL for its end to be certain. */
const LONGEST_URL = LONGEST_LINE + 4096;
/** More than the finder looks back from a URL or a secret. A string of PHP may be spelled with six times its length. */
const CONTEXT_BYTES = 512 * 1024;

/** For each guard, the separator of the row that a URL stands in. Decoding one would add a column. */
const ROW_SEPARATORS: Record<number, string> = {
  [RowGuard.COMMA]: ',',
  [RowGuard.SEMICOLON]: ';',
  [RowGuard.BAR]: '|',
};

const QUOTED_PRINTABLE =
  'this part of the mail is in quoted-printable, which breaks URLs over lines and spells = as =3D; decode it first';

const countBeyondAscii = (bytes: Uint8Array): number => bytes.reduce((count, byte) => count + (byte >> 7), 0);

export const guardedInText = (guard: number): string => `${controls()} "<>\`\\&'()[]{}${ROW_SEPARATORS[guard] ?? ''}`;

export function textFormat(job: InputJob, kernel: Kernel): Format {
  const rewrites = job.output === undefined;
  const isConverted = (job.inputEncoding ?? UTF8) !== UTF8;

  function inspect(piece: Uint8Array, context: Context): void {
    const { before = '\n', layout } = context.state;
    const mail = kernel.fitting(piece.length);
    const text = mail.stage(piece);
    for (let at = -1; (at = mail.scan('findQuotedPrintable', text, at + 1)) !== NOT_FOUND;) {
      const startsLine = isLineEnd(at > 0 ? text[at - 1] : before.charCodeAt(before.length - 1));
      if (startsLine) context.report('quoted-printable', at, QUOTED_PRINTABLE, 1);
    }
    const converted = layout?.declaredEncoding && isConverted ? kernel.scan('asciiLength', piece) : piece.length;
    if (converted < piece.length)
      context.report('converted-xml', converted, contradiction(layout?.declaredEncoding ?? ''));
  }

  function open(head: Head): Opening | undefined {
    const isXmlText = head.reading & Reading.MAKES_AMPERSANDS ? isXml(head) : false;
    const encoding = rewrites ? declaredEncoding(head) : '';
    if (isXmlText === undefined || encoding === undefined) return undefined;
    // Such a file has been converted whole, so not even its ASCII is as declared.
    const isWide = /^(?:utf-?(?:16|32)|ucs|unicode)/i.test(encoding);
    const layout = { ...numberedLayout([]), isXml: isXmlText, declaredEncoding: (!isWide && encoding) || undefined };
    const opening = openAtLine(head, job, layout);
    if (opening && isWide) head.context.report('converted-xml', 0, contradiction(encoding));
    return opening;
  }

  function warningsFor({ declaredEncoding: encoding }: Layout): CellWarning[] {
    if (encoding === undefined || job.masks === 'only') return [];
    const applies: CellWarning['applies'] = (cell, { cells }) =>
      countBeyondAscii(cells.result(cell)) > countBeyondAscii(cells.value(cell));
    return [
      {
        flag: CellFlag.CHANGED,
        code: 'declared-encoding',
        unit: 'value',
        reverts: true,
        applies,
        reason: () => `the URL stays, since ${contradiction(encoding).replace(' is ', ' would be ')}`,
      },
    ];
  }

  return {
    id: TEXT,
    recordName: 'the URL',
    guarded: guardedInText,
    leads: '',
    open,
    recordEnd: (text) => kernel.scan('textBreak', text),
    lookingBack: {
      stateAt: (offset, text, state) => ({
        ...state,
        before: fromLatin1(text.read(Math.max(text.first, offset - CONTEXT_BYTES), offset)) || undefined,
      }),
    },
    withinRecord: {
      longest: LONGEST_URL,
      settled: ({ wasm, search }) => wasm.settledText(search.at),
      context: ({ wasm, search }) => wasm.textContext(search.at),
    },
    storeFields: () => 0,
    readingFor: (layout) => (layout.isXml ? Reading.IS_XML : 0),
    inspect,
    warnings: [],
    warningsFor,
    adviceOnMissing: () => '',
  };
}
