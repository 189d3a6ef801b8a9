// Masking a folder of logs in place.
import type { Contest, Contests } from '../contest.js';
import { MIB } from '../corpora.js';
import { ours } from '../peers.js';
import type { Entrant } from '../processes.js';
import { contest, eachLine, entrant, has, type Setting, US } from './setting.js';

const IN_FOLDER = {
  prepare: (files: string): string => `cp -r ${files.replace('/*', '')} output`,
  print: 'find output -type f -exec cat {} +',
};

const OURS = `ulimit -n 256; ${ours('urlmill')} mask --only token --in-place output 2> /dev/null`;
const SED = String.raw`LC_ALL=C find output -type f -exec sed -i -E 's/([?&]token=)[^&#" ]*/\1REDACTED/g' {} +`;

export function folderContests(setting: Setting): Contests {
  function inPlace(title: string, files: number, fileBytes: number): Contest {
    function entrants(): Entrant[] {
      const log = setting.corpus('access');
      const block = log.subarray(0, log.lastIndexOf('\n', fileBytes - 1) + 1);
      const input = { block, bytes: files * block.length, apart: true } as const;
      const right = eachLine(block, (line) => line.replace(/&token=\w+/, '&token=REDACTED'));
      const commands = Object.entries({ [US]: OURS, ...(has(setting, 'sed') && { 'sed -i': SED }) });
      return commands.map(([name, command]) => ({
        ...entrant(name, () => command, input, right),
        inFolder: IN_FOLDER,
      }));
    }
    return contest(setting, `Mask ${title} in place`, entrants, [[US, 'sed -i']]);
  }

  return {
    folder: inPlace('200 logs of 2 MiB', 200, 2 * MIB),
    'folder-small': inPlace('5,000 logs of 4 KiB', 5000, 4096),
  };
}
