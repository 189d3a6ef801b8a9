// Prints the seconds that a new process takes for its first call: node first-call.js built-in|many encode|decode < lines

import { readFileSync } from 'node:fs';
import { createDecoder, createEncoder } from '../../dist/index.js';

const [way, direction] = process.argv.slice(2);
const strings = readFileSync(0, 'utf8')
  .split('\n')
  .map((line) => Buffer.from(line).toString());
const start = performance.now();
if (way === 'built-in') strings.map(direction === 'encode' ? encodeURIComponent : decodeURIComponent);
else (direction === 'encode' ? createEncoder : createDecoder)({ set: 'component' }).many(strings);
console.log((performance.now() - start) / 1000);
