// Looks at the start of an input before a run, and leaves it for the run to read.

import { DECODE } from '../../commands/encode-decode/command.js';
import { toUtf8 } from '../../kernel/bytes.js';
import { fullModule } from '../../kernel/full-module.js';
import { OptionReader } from '../../options/reader.js';
import { ChunkStream } from '../../streams/chunk-stream.js';
import { platform } from '../platform/platform.js';
import { isTerminal } from '../system/standard-streams.js';
import { loadPlugins } from '../threads/load-plugins.js';
import { headOf } from './head.js';
import { type Source, sourceStatus } from './source.js';

const START_BYTES = 64 * 1024;
/** What is looked at of those bytes once they are unpacked. */
const MOST_UNITS = 1024 * 1024;

async function startOf(source: Source): Promise<Uint8Array | undefined> {
  if ('text' in source) return toUtf8(source.text);
  if ('stdin' in source) {
    if (sourceStatus(source)) return headOf(source.stdin, new Uint8Array(START_BYTES));
    if (isTerminal(source.stdin)) return undefined;
    return (await platform.borrowInput(source.stdin).stream?.peek(START_BYTES))?.subarray(0, START_BYTES);
  }
  return sourceStatus(source) && headOf(source.path, new Uint8Array(START_BYTES));
}

/** The start of the text with its escapes decoded. It ends early at any fault, which the run will report. */
export async function decodedStart(source: Source | undefined, inputEncoding: unknown): Promise<string> {
  // Node.js's streams take long to load, and few runs come here.
  const { CodingTransform } = await import('../transform.js');
  const { finished } = process.getBuiltinModule('node:stream/promises');
  let text = '';
  try {
    const options = { format: 'lines', plus: true, inputEncoding };
    const plugins = await loadPlugins(options, fullModule);
    const bytes = source && (await startOf(source));
    const decoding = new CodingTransform(new ChunkStream(DECODE, new OptionReader(options, DECODE.options), plugins));
    decoding.setEncoding('utf8').on('data', (more: string) => {
      if ((text += more).length > MOST_UNITS) decoding.destroy();
    });
    await finished(decoding.end(bytes));
  } catch {
    // Packed data is cut short here as a rule.
  }
  return text;
}
