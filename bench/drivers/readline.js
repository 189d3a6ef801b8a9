// The obvious script, with its writes batched.

import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { URL_TASKS } from './url-tasks.js';

const task = URL_TASKS[process.argv[2]];
let output = '';
createInterface({ input: process.stdin, crlfDelay: Infinity })
  .on('line', (line) => {
    output += `${task(line)}\n`;
    if (output.length < 64 * 1024) return;
    writeFileSync(1, output);
    output = '';
  })
  .on('close', () => writeFileSync(1, output));
