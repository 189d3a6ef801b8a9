import { setNames } from '../job/sets.js';
import type { Inspection } from './inspection.js';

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
