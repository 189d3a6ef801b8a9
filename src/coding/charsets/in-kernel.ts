// Has the kernel convert to and from a charset that has no state, and answers its questions from the library.

import { Conversion } from '../../../assembly/coding/contract.js';
import { Byte, NOT_FOUND } from '../../../assembly/contract.js';
import { withArena } from '../../kernel/arena.js';
import { toUtf8 } from '../../kernel/bytes.js';
import { addCharsetTable, type CharsetTable } from '../../kernel/charset-tables.js';
import { placesIn } from '../../kernel/struct.js';
import { type Charsets, decoderOf, type KernelCharset, LATIN1, STATEFUL_CHARSET } from '../../options/charsets.js';

const STREAMING = { stream: true };
/** The encoders take some characters that no decoder gives: a few signs, and some for private use. */
const ONLY_ENCODED = /[\xa5\u203e\u2212\ue000-\uf8ff]/;
const ROOM_BYTES = 8 * 1024 * 1024;
const CONVERSION = /* @__PURE__ */ placesIn(Conversion);

const wordOf = (bytes: Uint8Array): number => bytes.reduceRight((word, byte) => (word << 8) | byte, 0);

/** The code points of all that one or two bytes can stand for. */
function decodable(name: string, library: Charsets): Set<number> {
  const bytes = new Uint8Array(3 * 0x8000);
  // A line end after each keeps it apart from the next.
  for (let pair = 0x8000; pair <= 0xffff; pair++) bytes.set([pair >> 8, pair & 0xff, Byte.LF], 3 * (pair - 0x8000));
  return new Set(Array.from(decoderOf(name, library).decode(bytes), (char) => char.codePointAt(0) ?? 0));
}

function tableOf(name: string, library: Charsets): CharsetTable {
  const decoder = decoderOf(name, library);
  let encode: ((text: string) => Uint8Array) | undefined;
  let points: Set<number> | undefined;
  return {
    bytesOfPoint(point) {
      // The library throws for what a charset lacks, and that is slow. So after the first, it is asked only what may work.
      if (points?.has(point) === false && !ONLY_ENCODED.test(String.fromCodePoint(point))) return 0;
      try {
        return wordOf((encode ??= library.encoder(name))(String.fromCodePoint(point)));
      } catch {
        // GB18030 has four bytes for nearly all else.
        if (name !== 'gb18030') points ??= decodable(name, library);
        return 0;
      }
    },
    textOfBytes(bytes, count) {
      const text = decoder.decode(Uint8Array.of(bytes, bytes >> 8).subarray(0, count), STREAMING);
      const isCutShort = decoder.decode() !== '';
      // A last NUL would not count as one of the word's bytes.
      return isCutShort || text.endsWith('\0') ? 0 : wordOf(toUtf8(text));
    },
  };
}

const numbers = new Map<string, number>();

export function kernelCharset(name: string, library: Charsets): KernelCharset | undefined {
  if (name === STATEFUL_CHARSET || name === LATIN1 || name.startsWith('utf-')) return undefined;
  const charset = numbers.get(name) ?? addCharsetTable(tableOf(name, library));
  numbers.set(name, charset);
  return {
    convertTo: (piece, marks, settings, { module }, use) =>
      withArena(module, (arena) => {
        const room = Math.min(ROOM_BYTES, (3 * settings.rounds + 5) * (piece.length + 4));
        if (piece.length > room) return undefined;
        const [source, marksAt] = [arena.store(piece), marks ? arena.store(marks) : 0];
        const [target, targetMarks] = [arena.allot(room), arena.allot(room)];
        const at = arena.storeStructs(Conversion, [{ ...settings, charset, target, marks: targetMarks, room }]);
        const length = arena.wasm.toCharset(source, piece.length, marksAt, at);
        const field = (key: keyof Conversion): number => arena.wordAt(at + 4 * CONVERSION[key]);
        if (length === NOT_FOUND) return undefined;
        return use(
          arena.view(target, target + length),
          field('needsMarks') ? arena.view(targetMarks, targetMarks + length) : undefined,
          field('lackingAt') ? field('lackingAt') - source : undefined,
        );
      }),
    convertFrom: (bytes, kernel, mustBeValid) => kernel.fromCharset(bytes, charset, mustBeValid),
  };
}
