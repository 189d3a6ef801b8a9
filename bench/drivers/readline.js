// The obvious script that normalises URLs, with its writes batched.

import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

let output = '';
createInterface({ input: process.stdin, crlfDelay: Infinity })
  .on('line', (line) => {
    output += `${URL.parse(line)?.href ?? line}\n`;
    if (output.length < 64 * 1024) return;
    writeFileSync(1, output);
    output = '';
  })
  .on('close', () => writeFileSync(1, output));
