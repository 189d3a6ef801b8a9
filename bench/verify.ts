// Checks a process's output before it is timed.

export interface Expected {
  /** The output is one of these, once for each copy of the input. */
  blocks: Buffer[];
  /** What comes before them. */
  start?: Buffer;
  /**
   * For a database, which gives rows in any order and in its own spelling. Its output must have as many lines, and
   * its first must nearly all be among the right ones, once this has tidied both.
   */
  tidy?: (line: string) => string;
  /** Exactly the lines of the first block, once for each copy, in any order. */
  inAnyOrder?: boolean;
}

const LOOSELY_CHECKED_BYTES = 32 * 2 ** 20;
const LEAST_AGREEMENT = 0.999;
const LF = 0x0a;

function agrees(block: Buffer, chunk: Buffer, position: number): boolean {
  for (let done = 0; done < chunk.length;) {
    const start = (position + done) % block.length;
    const size = Math.min(chunk.length - done, block.length - start);
    if (!(size > 0) || chunk.compare(block, start, start + size, done, (done += size)) !== 0) return false;
  }
  return true;
}

async function isExact(
  output: AsyncIterable<Buffer>,
  { blocks, start = Buffer.alloc(0) }: Expected,
  copies: number,
): Promise<boolean> {
  let length = -start.length;
  for await (const chunk of output) {
    const lead = chunk.subarray(0, Math.max(0, -length));
    if (!agrees(start, lead, start.length + length)) blocks = [];
    blocks = blocks.filter((block) => agrees(block, chunk.subarray(lead.length), length + lead.length));
    length += chunk.length;
  }
  return blocks.some((block) => block.length * copies === length);
}

async function isNear(
  output: AsyncIterable<Buffer>,
  block: Buffer,
  tidy: (line: string) => string,
  copies: number,
): Promise<boolean> {
  const linesOf = (text: Buffer): string[] => text.toString('latin1').split('\n').slice(0, -1).map(tidy);
  const first: Buffer[] = [];
  let [length, lines] = [0, 0];
  for await (const chunk of output) {
    if ((length += chunk.length) <= LOOSELY_CHECKED_BYTES) first.push(chunk);
    for (let at = chunk.indexOf(LF); at >= 0; at = chunk.indexOf(LF, at + 1)) lines++;
  }
  const right = linesOf(block);
  const known = new Set(right);
  const sample = linesOf(Buffer.concat(first));
  // An output of one right line over and over is not right.
  const isVaried = new Set(sample).size >= Math.min(known.size, sample.length) / 4;
  return (
    lines === right.length * copies &&
    isVaried &&
    sample.filter((line) => known.has(line)).length >= LEAST_AGREEMENT * sample.length
  );
}

/** The sum of the lines' FNV-1a hashes. */
async function sumOfLines(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<number> {
  const start = 0x811c9dc5 | 0;
  let [sum, hash] = [0, start];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++) {
      hash = Math.imul(hash ^ (chunk[at] as number), 0x01000193);
      if (chunk[at] !== LF) continue;
      sum = (sum + hash) | 0;
      hash = start;
    }
  }
  return (sum + hash - start) | 0;
}

export async function isRight(output: AsyncIterable<Buffer>, expected: Expected, copies: number): Promise<boolean> {
  const { blocks, tidy, inAnyOrder } = expected;
  if (inAnyOrder) return (await sumOfLines(output)) === Math.imul(copies, await sumOfLines(blocks.slice(0, 1)));
  return tidy ? isNear(output, blocks[0] as Buffer, tidy, copies) : isExact(output, expected, copies);
}
