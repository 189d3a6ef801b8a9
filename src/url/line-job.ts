// The jobs that take a URL a line, and the handler of each.

import { type InputJob, UTF8 } from '../job/job.js';
import type { OptionReader } from '../job/option-reader.js';
import type { Plugins } from '../job/plugins.js';
import { readCharset } from '../job/read-charset.js';
import { INPUT_OPTIONS, readInputJob } from '../job/read-input.js';
import type { Kernel } from '../kernel/kernel.js';
import { Checker } from './check.js';
import { codersFor, componentDecoder } from './components.js';
import { EDIT_OPTIONS, queryEditor, type QueryEdits, readEdits } from './edit.js';
import type { LineHandler } from './line-driver.js';
import { NOT_A_URL, toUrl, urlParser } from './parse.js';
import { pairsOf, readSeparators } from './query.js';
import { escapeStrays } from './stray-bytes.js';

export const LINE_OPTIONS = [...INPUT_OPTIONS, ...EDIT_OPTIONS, 'base', 'form', 'charset'] as const;

type Task =
  | { kind: 'normalize'; base: string | undefined }
  | { kind: 'query'; edits: QueryEdits }
  | { kind: 'parse'; form: boolean; separators: string; charset: string }
  | { kind: 'check' };

export type LineJob = InputJob & Task;

export function readLineJob(
  kind: LineJob['kind'],
  reader: OptionReader<(typeof LINE_OPTIONS)[number]>,
  plugins: Plugins,
): LineJob {
  const input = readInputJob(reader, plugins);
  switch (kind) {
    case 'normalize':
      return { ...input, kind, base: reader.string('base', 'an absolute URL', (base) => toUrl(base) !== undefined) };
    case 'query':
      return { ...input, kind, edits: readEdits(reader) };
    case 'parse': {
      const charset = readCharset(reader, 'charset', plugins) ?? UTF8;
      return {
        ...input,
        kind,
        charset,
        form: reader.boolean('form') ?? false,
        separators: readSeparators(reader, 'separators'),
      };
    }
    case 'check':
      return { ...input, kind };
  }
}

function parseHandler(
  { form, separators, charset, strict }: LineJob & { kind: 'parse' },
  plugins: Plugins,
): LineHandler['handle'] {
  const coders = codersFor(plugins);
  const decode = componentDecoder(coders, true, charset);
  if (form) return (line) => `${JSON.stringify({ query: pairsOf(escapeStrays(line), separators, decode) })}\n`;
  const parse = urlParser(coders, separators, charset);
  return (line) => {
    const url = escapeStrays(line);
    const parsed = parse(url);
    if (!parsed) return strict ? undefined : `${JSON.stringify({ url, error: NOT_A_URL })}\n`;
    return `${JSON.stringify(parsed)}\n`;
  };
}

export function lineHandler(job: LineJob, kernel: Kernel, plugins: Plugins): LineHandler {
  switch (job.kind) {
    case 'normalize':
      return { style: 'edits', handle: (line) => toUrl(escapeStrays(line), job.base)?.href };
    case 'query':
      return { style: 'edits', handle: queryEditor(job.edits, codersFor(plugins)) };
    case 'parse':
      return { style: 'reports', handle: parseHandler(job, plugins) };
    case 'check': {
      const checker = new Checker(kernel, plugins);
      const handle = (line: string, number: number, source: string): string => {
        let report = '';
        for (const { index, kind, detail } of checker.findings(line))
          report += `${source}:${number}:${index + 1}: ${kind}: ${detail}\n`;
        return report;
      };
      return { style: 'reports', takesAnyBytes: true, isQuiet: (piece) => checker.isClean(piece), handle };
    }
  }
}
