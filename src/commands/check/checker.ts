// Audits lines that should be percent-encoded.

import { DOUBLE_ENCODED, MALFORMED_ESCAPE, UNESCAPED } from '../../../assembly/coding/contract.js';
import { NOT_FOUND, TEXT_ENDS } from '../../../assembly/contract.js';
import { EVERY_ESCAPE } from '../../coding/decoder.js';
import { SETS } from '../../coding/sets.js';
import { sourceOfLast } from '../../coding/trace.js';
import { validUtf8Length } from '../../coding/utf8-check.js';
import type { Plugins } from '../../engine/codec.js';
import { quote } from '../../errors/quote.js';
import { asciiSet } from '../../kernel/ascii-set.js';
import { END_CHARACTERS, ESCAPE_LENGTH, escapeOf, LONGEST_CHARACTER } from '../../kernel/boundaries.js';
import { fromUtf8 } from '../../kernel/bytes.js';
import type { Kernel } from '../../kernel/kernel.js';

export interface Finding {
  kind: 'malformed-escape' | 'double-encoded' | 'unescaped' | 'invalid-utf8';
  /** In bytes, from 0. */
  index: number;
  detail: string;
}

/** Up to `count` characters from an index on. */
function charactersAt(line: Uint8Array, index: number, count: number): string {
  return Array.from(fromUtf8(line.subarray(index, index + count * LONGEST_CHARACTER)))
    .slice(0, count)
    .join('');
}

export function describeMalformed(line: Uint8Array, index: number): string {
  return `${quote(charactersAt(line, index, ESCAPE_LENGTH))} is not an escape`;
}

export class Checker {
  /** The bytes that need no escape. */
  readonly allowed = asciiSet(`${SETS.url.kept}%`);
  private readonly allowedInLines = asciiSet(END_CHARACTERS[TEXT_ENDS], '', this.allowed);

  constructor(
    private readonly window: Kernel,
    private readonly plugins: Plugins,
  ) {}

  /** The decoded bytes from the first that is not UTF-8 on. */
  private invalidTail(text: Uint8Array, kernel: Kernel): Uint8Array {
    const decoded = kernel.decode(text, EVERY_ESCAPE);
    return decoded.subarray(validUtf8Length(decoded, kernel, this.plugins));
  }

  /** For a text of whole lines. */
  isClean(text: Uint8Array): boolean {
    const kernel = this.window.fitting(text.length);
    return (
      kernel.scan('findFlaw', text, MALFORMED_ESCAPE | DOUBLE_ENCODED | UNESCAPED, ...this.allowedInLines) ===
        NOT_FOUND && this.invalidTail(text, kernel).length === 0
    );
  }

  /** The first finding of each kind, from left to right. */
  findings(line: Uint8Array): Finding[] {
    const kernel = this.window.fitting(line.length);
    const findings: Finding[] = [];
    const find = (flaw: number, kind: Finding['kind'], describe: (index: number) => string): void => {
      const index = kernel.scan('findFlaw', line, flaw, ...this.allowed);
      if (index !== NOT_FOUND) findings.push({ kind, index, detail: describe(index) });
    };
    const hex = (byte = 0): string => escapeOf(byte).slice(1);

    find(MALFORMED_ESCAPE, 'malformed-escape', (at) => describeMalformed(line, at));
    find(DOUBLE_ENCODED, 'double-encoded', (at) => {
      const digits = charactersAt(line, at + ESCAPE_LENGTH, 2);
      return `"%25${digits}" is "%${digits}" encoded again`;
    });
    find(
      UNESCAPED,
      'unescaped',
      (at) => `${quote(charactersAt(line, at, 1))} (byte 0x${hex(line[at])}) needs escaping`,
    );
    const invalid = this.invalidTail(line, kernel);
    if (invalid.length > 0) {
      const detail = `byte 0x${hex(invalid[0])} starts no valid UTF-8 character`;
      findings.push({ kind: 'invalid-utf8', index: sourceOfLast(invalid.length, line, 1), detail });
    }
    return findings.sort((a, b) => a.index - b.index);
  }
}
