import { type SetName, setNames } from '../../coding/sets.js';

/** What `inspect` tells about a text. */
export interface Inspection {
  /** The text encoded in each set. */
  sets: Record<SetName, string>;
  /** Its UTF-8 in Base64. */
  base64: string;
  /** Its UTF-8 in Base64url, without padding. */
  base64url: string;
  /** Its UTF-8 as lower-case hex digits, two a byte. */
  hex: string;
  /** The text decoded once, twice and so on, for as long as it changes. Empty if it has no escape. */
  layers: string[];
  /** What the text says if it is Base64 or Base64url of UTF-8; otherwise null. */
  base64Decoded: string | null;
}

export type Row = [label: string, value: string];

/** An inspection as the command and the page show it. */
export function inspectionRows(inspection: Inspection): { decoded: Row[]; encoded: Row[]; bytes: Row[] } {
  const { sets, base64, base64url, hex, layers, base64Decoded } = inspection;
  const decoded = layers.map((layer, i): Row => [`round ${i + 1}`, layer]);
  if (base64Decoded) decoded.push(['from Base64', base64Decoded]);
  return {
    decoded,
    encoded: setNames().map((name) => [name, sets[name]]),
    bytes: [
      ['Base64', base64],
      ['Base64url', base64url],
      ['hex', hex.replace(/..(?!$)/g, '$& ')],
    ],
  };
}
