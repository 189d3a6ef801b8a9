// Time and memory as input grows, and on input that is hard on them.

import { binaryOf, bytesOf } from '../../test/support/reference.js';
import type { Contests } from '../contest.js';
import { MIB } from '../corpora.js';
import type { Input } from '../inputs.js';
import type { Entrant } from '../processes.js';
import { inGbk } from './charsets.js';
import { coded, contest, type Setting, urlmill } from './setting.js';

export function scaleContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;

  function entrants(): Entrant[] {
    const [gbk, block] = inGbk(corpus('cjk'));
    const right = coded(block, 'encode');
    const job = (name: string, args: string, input: Input, output: Buffer): Entrant =>
      urlmill(name, `${args} -j 2`, input, output);
    const atTwoSizes = (name: string, args: string, input: Omit<Input, 'bytes'>, output: Buffer): Entrant[] =>
      [bytes / 32, bytes / 4].map((size) => job(name, args, { ...input, bytes: size }, output));
    const line = bytesOf(binaryOf(block).replaceAll('\n', ' '));
    const only = (unit: string): Input => ({ block: Buffer.from(unit.repeat(MIB)), bytes: bytes / 10 });
    const long = { block: Buffer.from(`${'a&'.repeat(8 * MIB - 1)}a\n`), bytes: 0 };
    const parsed = `{"query":[["a",""]${',["a",""]'.repeat(8 * MIB - 1)}]}\n`;
    return [
      ...atTwoSizes(
        'UTF-16',
        'encode',
        { block: Buffer.from(block.toString(), 'utf16le'), start: bytesOf('\xff\xfe') },
        right,
      ),
      ...atTwoSizes('--input-encoding gbk', 'encode --input-encoding gbk', { block: gbk }, right),
      job('one line', 'encode', { block: line, bytes }, coded(line, 'encode')),
      job('only %25, decode -r auto', 'decode -r auto', only('%25'), only('%').block),
      job('only ;, --region', 'encode --region --keepdelim', only(';;;;;;'), only(';;;;;;').block),
      job(
        'encode -r 100',
        'encode -r 100',
        { block: corpus('urls'), bytes: bytes / 10 },
        coded(corpus('urls'), 'encode', { rounds: 100 }),
      ),
      job('a&a&..., parse', 'parse --form', long, Buffer.from(parsed)),
      job('a&a&..., query --sort', 'query --form --sort', long, long.block),
    ];
  }

  return {
    scale: contest(setting, 'Time and memory as input grows, on two threads', entrants, [], 1),
  };
}
