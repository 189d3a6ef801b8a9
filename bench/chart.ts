// A bar chart of some contests' rates, as SVG.

import { type Reported, whole } from './report.js';

const WIDTH = 720;
const LABELS = 170;
const ROW = 22;
const escaped = (text: string): string => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);

export function chartOf(contests: Reported[]): string {
  // Copying is no peer, and so much faster that it would flatten the rest.
  const shown = contests.map(({ title, rows }) => ({
    title,
    rows: rows.filter(({ name }) => !/^(?:cat|cp)\b/.test(name)),
  }));
  const fastest = Math.max(...shown.flatMap(({ rows }) => rows.map(({ rate }) => rate)));
  const parts: string[] = [];
  let y = 4;
  for (const { title, rows } of shown) {
    parts.push(`<text x="12" y="${(y += ROW + 6)}" font-weight="bold">${escaped(title)}, MB/s of input</text>`);
    for (const { name, rate } of rows.toSorted((a, b) => b.rate - a.rate)) {
      const length = Math.max(1, Math.round(((WIDTH - LABELS - 60) * rate) / fastest));
      y += ROW;
      parts.push(
        `<text x="${LABELS - 8}" y="${y}" text-anchor="end">${escaped(name)}</text>`,
        `<rect x="${LABELS}" y="${y - 13}" width="${length}" height="16" fill="${name.startsWith('urlmill') ? '#0b62c4' : '#9aa4af'}"/>`,
        `<text x="${LABELS + length + 6}" y="${y}">${whole(rate)}</text>`,
      );
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 16}" font-family="sans-serif" font-size="13" fill="#1c2128" role="img">`,
    '<title>Speed of urlmill and other encoders</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    '</svg>\n',
  ].join('\n');
}
