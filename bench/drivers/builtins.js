// Node.js's own functions on blocks of whole lines: faster than a call for each line.

import { readSync, writeFileSync } from 'node:fs';

const code =
  process.argv[2] === 'decode' ? decodeURIComponent : (text) => encodeURIComponent(text).replaceAll('%0A', '\n');
const buffer = Buffer.alloc(2 ** 26);
for (let held = 0, size; (size = readSync(0, buffer, held, 64 * 1024)) > 0;) {
  const whole = buffer.lastIndexOf('\n', held + size - 1) + 1;
  writeFileSync(1, code(buffer.toString('utf8', 0, whole)));
  held = buffer.copy(buffer, 0, whole, held + size);
}
