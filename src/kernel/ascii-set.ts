/** ASCII bytes as the kernel takes them: of 16 bytes, byte `code & 15` has bit `code >> 4` on. */
export type AsciiSet = readonly [number, number, number, number];

export const NO_BYTES: AsciiSet = [0, 0, 0, 0];

const wordOf = (code: number): 0 | 1 | 2 | 3 => ((code >> 2) & 3) as 0 | 1 | 2 | 3;
const bitOf = (code: number): number => 1 << (8 * (code & 3) + (code >> 4));

export function asciiSet(added: string, removed = '', base = NO_BYTES): AsciiSet {
  const words: [number, number, number, number] = [...base];
  for (let i = 0; i < added.length; i++) words[wordOf(added.charCodeAt(i))] |= bitOf(added.charCodeAt(i));
  for (let i = 0; i < removed.length; i++) words[wordOf(removed.charCodeAt(i))] &= ~bitOf(removed.charCodeAt(i));
  return words;
}

export function has(set: AsciiSet, code: number): boolean {
  return code < 0x80 && (set[wordOf(code)] & bitOf(code)) !== 0;
}
