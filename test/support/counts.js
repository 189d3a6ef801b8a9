// Drives the table of `count` without a job.
import { crc32 } from 'node:zlib';

/** As the kernel frames rows, but for the hash. */
export function framesOf(rows) {
  return Buffer.concat(
    rows.flatMap((row) => [Buffer.from(Uint32Array.of(row.length, crc32(row)).buffer), Buffer.from(row)]),
  );
}

export function sortedText(counts) {
  let text = '';
  for (const rounds = counts.rounds(Infinity); !rounds.next().done;)
    for (let share; (share = counts.nextShare(Infinity));)
      for (const bytes of share) text += Buffer.from(bytes).toString();
  return text;
}
