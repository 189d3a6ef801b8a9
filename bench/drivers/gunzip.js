// Unpacks files in turn with node:zlib, in large chunks. It writes their text only if it is asked to, to be checked.

import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';

for (const file of process.argv.slice(2)) {
  const gunzip = createReadStream(file, { highWaterMark: 2 ** 20 }).pipe(createGunzip({ chunkSize: 2 ** 20 }));
  if (process.env.CHECK) gunzip.pipe(process.stdout, { end: false });
  else gunzip.resume();
  await once(gunzip, 'end');
}
