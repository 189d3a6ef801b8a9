// A list that does not repeat in blocks, as a crawler writes it. What is right for it is known from how it was made.

import { randomFrom } from './corpora.js';

/** The share of its lines that have not come before. */
const NEW_PERCENT = 68;

export class Crawl {
  readonly text: Buffer;
  /** For each line, the number of its URL. A new one has the next number. */
  private readonly numbers: number[] = [];
  private distinct = 0;

  /** `pages` are URLs without a query. */
  constructor(
    private readonly pages: string[],
    bytes: number,
    seed: number,
  ) {
    const below = randomFrom(seed);
    const text = Buffer.alloc(bytes);
    let length = 0;
    for (;;) {
      const number = this.distinct === 0 || below(100) < NEW_PERCENT ? this.distinct : below(this.distinct);
      const line = `${this.urlOf(number)}\n`;
      if (length + line.length > bytes) break;
      length += text.write(line, length, 'latin1');
      this.numbers.push(number);
      if (number === this.distinct) this.distinct++;
    }
    this.text = text.subarray(0, length);
  }

  private pageOf(number: number): string {
    return this.pages[(Math.imul(number, 0x9e3779b1) >>> 0) % this.pages.length] as string;
  }

  private urlOf(number: number): string {
    return `${this.pageOf(number)}?utm_source=${number % 3 ? 'mail' : 'feeds'}&id=${number}`;
  }

  private joined(numbers: Iterable<number>, lineOf: (number: number) => string): Buffer {
    const text = Buffer.alloc(this.text.length + 4 * this.distinct);
    let length = 0;
    for (const number of numbers) length += text.write(`${lineOf(number)}\n`, length, 'latin1');
    return text.subarray(0, length);
  }

  filtered(keeps: (page: string) => boolean): Buffer {
    const kept = new Set(this.pages.filter(keeps));
    return this.joined(
      this.numbers.filter((number) => kept.has(this.pageOf(number))),
      (number) => this.urlOf(number),
    );
  }

  firsts(): Buffer {
    return this.joined(new Uint8Array(this.distinct).keys(), (number) => this.urlOf(number));
  }

  /** The same for the pages that are kept, without the tracker. */
  cleaned(keeps: (page: string) => boolean): Buffer {
    const kept = new Set(this.pages.filter(keeps));
    const numbers = Array.from({ length: this.distinct }, (_, number) => number).filter((number) =>
      kept.has(this.pageOf(number)),
    );
    return this.joined(numbers, (number) => `${this.pageOf(number)}?id=${number}`);
  }

  /** Each distinct URL after its count, in no order. */
  urlCounts(): Buffer {
    const counts = new Int32Array(this.distinct);
    for (const number of this.numbers) counts[number] = (counts[number] ?? 0) + 1;
    return this.joined(counts.keys(), (number) => `${counts[number] ?? 0}\t${this.urlOf(number)}`);
  }

  /** The most frequent first. */
  counts(itemOf: (page: string) => string): [item: string, count: number][] {
    const items = new Map(this.pages.map((page) => [page, itemOf(page)]));
    const counts = new Map<string, number>();
    for (const number of this.numbers) {
      const item = items.get(this.pageOf(number)) ?? '';
      counts.set(item, (counts.get(item) ?? 0) + 1);
    }
    return [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1));
  }
}
