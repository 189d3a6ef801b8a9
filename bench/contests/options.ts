// The jobs that leave some lines to JavaScript, each beside its plain neighbour on the same input.

import { isUtf8 } from 'node:buffer';
import { binaryOf, bytesOf, reference } from '../../test/support/reference.js';
import { referenceItem } from '../../test/support/url-reference.js';
import type { Contest, Contests } from '../contest.js';
import type { Corpus } from '../corpora.js';
import { URL_TASKS } from '../drivers/url-tasks.js';
import type { Entrant } from '../processes.js';
import { contest, eachLine, type Setting, urlmill } from './setting.js';

/** Arguments, and what they make of a line. Both lines are binary strings. */
type Job = [args: string, change: (line: string) => string];

/** 400 MiB at the default size. */
const SHARE = 400 / 2048;
const ITEMS = ['host', 'path', 'query'];
const COLUMN = 'decode --format csv --field 3';

const asText =
  (change: (text: string) => string) =>
  (line: string): string =>
    binaryOf(Buffer.from(change(bytesOf(line).toString())));
const encoded = (line: string): string => reference('encode', line);
const decoded = (line: string): string => reference('decode', line);

function decodedOrLatin1(line: string): string {
  const result = decoded(line);
  return isUtf8(bytesOf(result)) ? result : binaryOf(Buffer.from(result));
}

/** Enough for text whose only escapes are those of spaces and of letters. */
const readable = asText((text) => text.replace(/(?:%[89A-F][\dA-F])+/g, decodeURIComponent));

export function optionContests(setting: Setting): Contests {
  function beside(name: Corpus, job: Job, neighbour: Job): Contest {
    const entrants = (): Entrant[] => {
      const input = { block: setting.corpus(name), bytes: SHARE * setting.bytes };
      return [job, neighbour].map(([args, change]) => urlmill(args, args, input, eachLine(input.block, change)));
    };
    return contest(setting, `${job[0]}, on the corpus "${name}"`, entrants, [[job[0], neighbour[0]]]);
  }

  const [encode, decode]: [Job, Job] = [
    ['encode', encoded],
    ['decode', decoded],
  ];
  const get: Job = [`get ${ITEMS.join()}`, (url) => ITEMS.map((item) => referenceItem(url, item, true)).join('\t')];
  return {
    iri: beside('queries', ['decode --iri', readable], decode),
    'iri-escaped': beside('escaped', ['decode --iri', readable], decode),
    fallback: beside('mixed', ['decode --fallback-charset latin1', decodedOrLatin1], decode),
    nfc: beside('composed', ['encode --nfc', (line) => encoded(asText((text) => text.normalize())(line))], encode),
    'normalize-typed': beside('typed', ['normalize', asText(URL_TASKS.normalize)], encode),
    // Only values have escapes there.
    'csv-values': beside('links', [`${COLUMN} --part values`, decoded], [COLUMN, decoded]),
    'parse-get': beside('queries', ['parse', URL_TASKS.parse], get),
  };
}
