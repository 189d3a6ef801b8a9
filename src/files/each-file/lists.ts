// Learns for many files at a time that they have no access control list. Asking takes a program of its own.
import { dirname } from 'node:path';
import { platform } from '../platform/platform.js';
import { isLink } from '../system/paths.js';
import type { PlannedFile } from './plan.js';

const FILES_AT_ONCE = 2000;

export class ListSurvey {
  private readonly plain = new Set<string>();
  private asked = 0;

  constructor(private readonly files: PlannedFile[]) {}

  /** A new file would inherit its folder's list, so that counts too. Indexes must come in order. */
  lacksLists(index: number): boolean {
    if (index >= this.asked) this.ask(this.files.slice(index, (this.asked = index + FILES_AT_ONCE)));
    const { input } = this.files[index] as PlannedFile;
    return this.plain.has(input) && this.plain.has(dirname(input)) && !isLink(input);
  }

  private ask(files: PlannedFile[]): void {
    // A program cannot be given a name that is not UTF-8.
    const inputs = files.filter(({ status, input }) => status && input.isWellFormed()).map(({ input }) => input);
    const paths = [...new Set([...inputs, ...inputs.map((input) => dirname(input))])];
    const haveLists = paths.length > 0 ? platform.haveAccessLists(paths) : undefined;
    this.plain.clear();
    for (const [i, path] of paths.entries()) if (haveLists?.[i] === false) this.plain.add(path);
  }
}
